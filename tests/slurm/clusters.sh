#!/usr/bin/env bash
# Usage: clusters.sh UNDULAR     Jobs sent to another cluster with --clusters, which takes two controllers, slurmdbd and
# its database. It needs root.
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../deploy/common.sh"
source "$(dirname "$0")/cluster.sh"
source "$(dirname "$0")/jobs.sh"

start_accounting() {
    local dir=$1 sql_port
    sql_port=$(free_port)
    mariadb-install-db --no-defaults --user=root --datadir="$dir/sql" --skip-test-db >"$dir/sql.log" 2>&1
    mariadbd --no-defaults --user=root --datadir="$dir/sql" --socket="$dir/sql.sock" --bind-address=127.0.0.1 \
        --port="$sql_port" --skip-grant-tables >>"$dir/sql.log" 2>&1 &
    cluster_pids+=($!)
    (umask 077 && cat >"$dir/slurmdbd.conf") <<END
AuthInfo=socket=$dir/munge/sock
DbdHost=localhost
DbdAddr=127.0.0.1
DbdPort=$ACCOUNTING_PORT
CommunicationParameters=NoInAddrAny
PidFile=$dir/dbd.pid
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort=$sql_port
StorageUser=root
END
    wait_for test -S "$dir/sql.sock"
    slurmdbd -D >"$dir/slurmdbd.log" 2>&1 &
    cluster_pids+=($!)
    wait_for sacctmgr --noheader list cluster 2>/dev/null
}

# A cluster with no partition, as the daemon's own: whatever is asked of it finds no job.
start_home_cluster() {
    mkdir -p "$SCRATCH/home/state"
    sed -e 's/^ClusterName=.*/ClusterName=home/' -e "s/^SlurmctldPort=.*/SlurmctldPort=$(free_port)/" \
        -e "s|^StateSaveLocation=.*|StateSaveLocation=$SCRATCH/home/state|" -e 's/ctld.pid/home.pid/' \
        -e '/^PartitionName/d' "$SLURM_CONF" >"$SCRATCH/home/slurm.conf"
    SLURM_CONF=$SCRATCH/home/slurm.conf slurmctld -D -i >"$SCRATCH/home.log" 2>&1 &
    cluster_pids+=($!)
}

both_are_registered() { [[ $(sacctmgr --noheader --parsable2 list cluster format=ControlPort | grep -c '^[1-9]') == 2 ]]; }
serve_at_home() { SLURM_CONF=$SCRATCH/home/slurm.conf serve "$@"; }

trap 'status=$?; stop_all; stop_cluster; (exit $status) && finish || finish' EXIT
ACCOUNTING_PORT=$(free_port)
MORE_SLURM_CONF="AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePort=$ACCOUNTING_PORT
AccountingStoragePass=$SCRATCH/munge/sock" start_cluster "$SCRATCH" start_accounting
start_home_cluster
check "both clusters start" wait_for both_are_registered
wait_for node_is_idle
TOKEN=$("$UNDULAR" user add tester --data "$DATA")

serve_at_home --slurm-options=--clusters=lab
id=$(submit)
check "a job on another cluster succeeds" becomes "$id" '.status == "succeeded" and .starts == 1'
check "it was submitted once" submissions_are "$id" 1
id=$(submit "$ENDLESS")
becomes "$id" '.status == "running" and .frames > 2'
for options in "-M home,lab" --comment=none; do
    kill_daemon
    serve_at_home --slurm-options="$options"
    check "a daemon with $options finds it there" gains_frames "$id"
    check "as the same Slurm job" submissions_are "$id" 1
done
cancel "$id"
check "it can be cancelled" becomes "$id" '.status == "cancelled"'
check "which frees the node" eventually queue_is_empty
