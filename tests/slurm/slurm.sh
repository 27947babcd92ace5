#!/usr/bin/env bash
# Usage: slurm.sh UNDULAR     The real daemon against a real one-node Slurm. It needs root.
# PARTS="pending outage" runs only those.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../deploy/common.sh"
source "$(dirname "$0")/cluster.sh"
source "$(dirname "$0")/jobs.sh"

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
    restart
    stop_controller
    id=$(submit)
    check "a job waits while the controller is down" becomes "$id" '.status == "queued" and (.waiting_for // "" | test("does not answer"))'
    start_controller
    check "and runs when it is back" becomes "$id" '.status == "succeeded"'
    restart --slurm-partition nowhere
    id=$(submit)
    check "sbatch's refusal fails the job" becomes "$id" '.status == "failed" and (.error | test("[Ii]nvalid partition"))'
}

restart() { stop_all && serve "$@"; }
is_pending_for() { squeue --noheader --format='%j %r' | grep -q "$1.* $2"; }

# While the node is taken, Slurm gives the short partition's reason for jobs that the other one will run.
test_partition_list() {
    local blocker id ids=()
    blocker=$(sbatch --parsable --ntasks=2 --mem=100 --output=/dev/null --wrap 'sleep 600')
    restart --slurm-partition main,short --slurm-options=--time=10
    for _ in 1 2 3 4 5 6; do ids+=("$(submit)"); done
    check "Slurm blames one partition's time limit" eventually is_pending_for undular PartitionTimeLimit
    sleep 1 # for the daemon to see that
    scancel "$blocker"
    for id in "${ids[@]}"; do
        check "a job that another partition can run succeeds" becomes "$id" '.status == "succeeded" and .starts == 1'
    done
    restart --slurm-partition short,brief --slurm-options=--time=10
    id=$(submit)
    check "a job too long for all of them fails" becomes "$id" '.status == "failed" and (.error | test("more time"))'
}

test_maintenance() {
    local id state
    restart
    for state in State=DRAIN State=INACTIVE State=DOWN Nodes=; do
        scontrol update PartitionName=main "$state"
        id=$(submit)
        check "a job waits for a partition with $state" \
            becomes "$id" '.status == "queued" and (.waiting_for // "" | test("partition"))'
        scontrol update PartitionName=main State=UP Nodes=ALL
        check "and runs afterwards" becomes "$id" '.status == "succeeded" and .starts == 1'
    done
}

test_evictions() {
    local id frame
    restart --max-crashes 1 --max-evictions 2
    id=$(submit "$ENDLESS | .resources = {ranks: 2, threads: 1}")
    becomes "$id" '.status == "running" and .frames > 2'
    sbatch --quiet --partition=urgent --ntasks=2 --mem=100 --output=/dev/null --wrap true
    check "a preempted MPI job is submitted again" eventually submissions_are "$id" 2
    eventually running_in_slurm "$id"
    check "and goes on" gains_frames "$id"
    check "which counts as no crash" matches '^undular_worker_crashes_total 0' api metrics
    frame=$(($(frames_of "$id") - 1))
    cancel "$id"
    check "its frames and gauges are an undisturbed run's" same_as_by_hand "$id" "$frame"

    scontrol update PartitionName=main State=DOWN
    id=$(submit)
    for count in 1 2; do
        eventually submissions_are "$id" "$count"
        scancel "$(slurm_ids "$id" pending)"
    done
    check "evictions with no progress have a limit" becomes "$id" '.status == "failed" and (.error | test("stopped 2 times"))'
    scontrol update PartitionName=main State=UP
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
for part in ${PARTS:-routing batch_example pending disturbances partition_list maintenance evictions outage}; do
    "test_$part"
done
