# shellcheck shell=bash
# A daemon that sends jobs to Slurm, and ways to ask after them. The program is the script's first argument.
UNDULAR=$(realpath "$1")
# A path that a shell or sbatch's file patterns would mangle.
DATA="$SCRATCH/data %j \$(x) 'a'"

serve() {
    start_daemon "$UNDULAR" serve --data "$DATA" --listen 127.0.0.1:0 --cores 1 --slurm-min-cells 1000 \
        --slurm-poll-seconds 0.3 "$@"
    # shellcheck disable=SC2154 # from tests/deploy/common.sh
    daemon=${started[-1]}
}

kill_daemon() { kill -KILL "$daemon" && { wait "$daemon" 2>/dev/null || true; }; }

# job_file [JQ_EDIT]: a dam break of 2000 cells that ends in a blink.
job_file() {
    jq -n '{model: {type: "sgn", lambda: 300}, grid: {x: {min: -100, max: 100, cells: 2000}}, time: {end: 1},
            initial: {surface: "1.4 - 0.4 * tanh(x)"}, output: {frames: 10, gauges: [{x: 1}]}} | '"${1:-.}"
}

submit() { job_file "$@" | api jobs -d @- | jq -r .id; }
holds() { api "jobs/$1" | jq -e "$2" >/dev/null; }
becomes() { eventually holds "$@" || { api "jobs/$1" >&2 && false; }; }
slurm_ids() { squeue --noheader --states="${2:-all}" --format='%i %j' | awk -v id="$1" '$2 ~ id { print $1 }'; }
submissions_are() { [[ $(slurm_ids "$1" | wc -l) == "$2" ]]; }
running_in_slurm() { [[ -n $(slurm_ids "$1" running) ]]; }
cancel() { api "jobs/$1/cancel" -X POST >/dev/null; }

# The job never ends, and its frames keep coming however slow the machine.
# shellcheck disable=SC2034 # for the scripts that use this one
ENDLESS='.time.end = 50000 | .output = {interval: 1, fields: ["h"], gauges: [{x: 1}], gauge_interval: 0.5}'

# same_as_by_hand ID FRAME: the job's frame and gauges so far equal those of an undisturbed local run.
same_as_by_hand() {
    local out=$SCRATCH/by-hand-$1
    api "jobs/$1/job.json" | jq ".resources = {threads: 1} | if .output.interval then .time.end = $2 else . end" >"$out.json"
    "$UNDULAR" run "$out.json" --out "$out" --quiet && "$UNDULAR" export "$out" "$out.csv" --frame "$2" >/dev/null &&
        api "jobs/$1/export.csv?frame=$2" | cmp - "$out.csv" &&
        api "jobs/$1/gauges.csv" -o "$out.gauges" && cmp -n "$(wc -c <"$out/gauges.csv")" "$out.gauges" "$out/gauges.csv"
}

frames_of() { api "jobs/$1" | jq .frames; }
gains_frames() { becomes "$1" ".status == \"running\" and .frames > $(frames_of "$1") + 2"; }
