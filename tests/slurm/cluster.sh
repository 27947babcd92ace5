# shellcheck shell=bash
# A real one-node Slurm on loopback, with its own munge key, ports and state. It needs root and tests/deploy/common.sh.

cluster_pids=()
controller=

wait_for() {
    local deadline=$((SECONDS + 120))
    until "$@"; do
        ((SECONDS < deadline)) || return 1
        sleep 0.1
    done
}

start_controller() {
    slurmctld -D -i >>"$(dirname "$SLURM_CONF")/slurmctld.log" 2>&1 &
    controller=$!
}

stop_controller() {
    kill "$controller" 2>/dev/null || true
    wait "$controller" || true
}

# start_cluster FOLDER [COMMAND]: exports SLURM_CONF. COMMAND FOLDER runs before the controller starts.
start_cluster() {
    local dir=$1 controller_port node_port
    controller_port=$(free_port) node_port=$controller_port
    while ((node_port == controller_port)); do node_port=$(free_port); done
    mkdir -p "$dir"/{munge,state,spool}
    mungekey --create --keyfile "$dir/munge/key"
    munged --foreground --force --key-file "$dir/munge/key" --socket "$dir/munge/sock" \
        --pid-file "$dir/munge/pid" --seed-file "$dir/munge/seed" >"$dir/munged.log" 2>&1 &
    cluster_pids+=($!)
    export SLURM_CONF=$dir/slurm.conf
    cat >"$SLURM_CONF" <<END
ClusterName=lab
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$dir/munge/sock
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/ctld.pid
SlurmdPidFile=$dir/d.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
MessageTimeout=5
MailProg=/bin/true
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=2000
KillWait=10
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
PartitionName=main Nodes=ALL Default=YES GraceTime=60
PartitionName=urgent Nodes=ALL PriorityTier=10 PreemptMode=OFF
PartitionName=short Nodes=ALL MaxTime=1
PartitionName=brief Nodes=ALL MaxTime=2
${MORE_SLURM_CONF:-}
END
    wait_for test -S "$dir/munge/sock"
    "${2:-true}" "$dir"
    start_controller
    slurmd -D -N localhost >"$dir/slurmd.log" 2>&1 &
    cluster_pids+=($!)
}

node_is_idle() { [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }

stop_cluster() {
    ((${#cluster_pids[@]})) || return 0
    scancel --me 2>/dev/null || true
    wait_for queue_is_empty || true
    stop_controller
    kill "${cluster_pids[@]}" 2>/dev/null || true
    wait "${cluster_pids[@]}" 2>/dev/null || true
}
