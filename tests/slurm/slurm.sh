#!/usr/bin/env bash
# Usage: slurm.sh UNDULAR     The real daemon against a real one-node Slurm. It needs root.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../deploy/common.sh"
source "$(dirname "$0")/cluster.sh"
UNDULAR=$(realpath "$1")
# A path that a shell or sbatch's file patterns would mangle.
DATA="$SCRATCH/data %j \$(x) 'a'"

serve() {
    start_daemon "$UNDULAR" serve --data "$DATA" --listen 127.0.0.1:0 --cores 1 --slurm-min-cells 1000 \
        --slurm-poll-seconds 0.3 "$@"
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
ENDLESS='.time.end = 50000 | .output = {interval: 1, fields: ["h"], gauges: [{x: 1}], gauge_interval: 0.5}'

# same_as_by_hand ID FRAME: the job's frame and gauges so far equal those of an undisturbed local run.
same_as_by_hand() {
    local out=$SCRATCH/by-hand-$1
    api "jobs/$1/job.json" | jq ".resources = {threads: 1} | if .output.interval then .time.end = $2 else . end" >"$out.json"
    "$UNDULAR" run "$out.json" --out "$out" --quiet && "$UNDULAR" export "$out" "$out.csv" --frame "$2" >/dev/null &&
        api "jobs/$1/export.csv?frame=$2" | cmp - "$out.csv" &&
        api "jobs/$1/gauges.csv" -o "$out.gauges" && cmp -n "$(wc -c <"$out/gauges.csv")" "$out.gauges" "$out/gauges.csv"
}

test_routing() {
    local id
    # shellcheck disable=SC2016 # the name must stay text
    id=$(submit '.name = "$(touch hacked); `touch hacked`"')
    check "a large job succeeds in Slurm" becomes "$id" '.status == "succeeded" and .backend == "slurm"'
    check "it was submitted once" submissions_are "$id" 1
    check "its result is that of a local run" same_as_by_hand "$id" 10
    id=$(submit '.grid.x.cells = 999')
    check "a small job stays local" becomes "$id" '.status == "succeeded" and .backend == "local"'
    check "Slurm never saw it" submissions_are "$id" 0
    id=$(submit '.resources = {ranks: 2, threads: 1}')
    check "two ranks succeed through srun" becomes "$id" '.status == "succeeded" and .summary.ranks == 2'
    check "their result is that of a local run" same_as_by_hand "$id" 10
    id=$(submit '.resources = {ranks: 3, threads: 1}')
    check "a job too large for the cluster fails" becomes "$id" '.status == "failed" and (.error | test("3 ranks"))'
    check "and leaves the queue" eventually queue_is_empty
}

test_pending() {
    local kept dropped
    scontrol update NodeName=localhost State=drain Reason=test
    kept=$(submit) dropped=$(submit)
    check "a pending job says why" becomes "$kept" '.status == "queued" and (.waiting_for // "" | test("nodes that are down"))'
    eventually submissions_are "$dropped" 1
    cancel "$dropped"
    check "a pending job can be cancelled" becomes "$dropped" '.status == "cancelled"'
    kill_daemon
    scontrol update NodeName=localhost State=resume
    check "a job runs while the daemon is down" wait_for queue_is_empty
    serve
    check "the next daemon finds its result" becomes "$kept" '.status == "succeeded"'
    check "without submitting it again" submissions_are "$kept" 1
}

frames_of() { api "jobs/$1" | jq .frames; }
gains_frames() { becomes "$1" ".status == \"running\" and .frames > $(frames_of "$1") + 2"; }

test_disturbances() {
    local id frame
    id=$(submit "$ENDLESS")
    check "progress and frames show while it runs" becomes "$id" '.status == "running" and .progress > 0 and .frames > 2'
    kill_daemon
    serve
    check "it carries on after kill -9 of the daemon" gains_frames "$id"
    stop_all
    check "a clean stop leaves it running" running_in_slurm "$id"
    serve
    check "it carries on after that too" gains_frames "$id"
    check "as the same Slurm job" submissions_are "$id" 1

    scancel "$(slurm_ids "$id")"
    check "after scancel from outside it is submitted again" eventually submissions_are "$id" 2
    eventually running_in_slurm "$id"
    check "and goes on" gains_frames "$id"
    frame=$(($(frames_of "$id") - 1))
    cancel "$id"
    check "a running job can be cancelled" becomes "$id" '.status == "cancelled"'
    check "which frees the node" eventually queue_is_empty
    check "its frames and gauges are an undisturbed run's" same_as_by_hand "$id" "$frame"
    check "Slurm's messages are in its log" matches 'JOB [0-9]+ ON .* CANCELLED' api "jobs/$id/log"
}

test_outage() {
    local id
    stop_controller
    id=$(submit)
    check "a job waits while the controller is down" becomes "$id" '.status == "queued" and (.waiting_for // "" | test("does not answer"))'
    start_controller
    check "and runs when it is back" becomes "$id" '.status == "succeeded"'
    stop_all
    serve --slurm-partition nowhere
    id=$(submit)
    check "sbatch's refusal fails the job" becomes "$id" '.status == "failed" and (.error | test("[Ii]nvalid partition"))'
}

test_batch_example() {
    job_file >"$SCRATCH/batch.json"
    PATH=$(dirname "$UNDULAR"):$PATH sbatch --quiet --ntasks=2 --cpus-per-task=1 --mem=500 \
        --output="$SCRATCH/batch.log" "$REPOSITORY/deploy/slurm-job.sh" "$SCRATCH/batch.json" "$SCRATCH/batch"
    wait_for queue_is_empty
    check "deploy/slurm-job.sh runs a job on two ranks" \
        matches '^succeeded 2$' jq -r '"\(.status) \(.ranks)"' "$SCRATCH/batch/summary.json"
}

trap 'status=$?; stop_all; stop_cluster; (exit $status) && finish || finish' EXIT
start_cluster "$SCRATCH"
check "the cluster starts" wait_for node_is_idle
TOKEN=$("$UNDULAR" user add tester --data "$DATA")
serve
test_routing
test_batch_example
test_pending
test_disturbances
test_outage
