#!/bin/bash
# Starts a private one-node Slurm on loopback, runs a two-task array, requeues one task in the
# middle of its search, and checks the merged report. Run it as root, with Debian's slurmctld,
# slurmd, slurm-client and munge installed:
#
#     ops/slurm/test.sh target/release/rocsmith
set -euo pipefail

ROCSMITH=$(realpath "${1:?usage: test.sh PATH-OF-ROCSMITH}")
script=$(dirname "$(realpath "$0")")/campaign.sbatch
programs=${PROGRAMS:-400}
home=$(mktemp -d)
daemons=()
trap 'kill "${daemons[@]}" 2>/dev/null; wait; rm -rf "$home"' EXIT
chmod 755 "$home"
cd "$home"
export ROCSMITH SLURM_CONF=$home/slurm.conf

# Waits up to ten minutes for a command to succeed.
await() {
    for _ in $(seq 1200); do "$@" && return; sleep 0.5; done
    echo "gave up waiting for: $*" >&2
    tail -n 20 ./*.log ./*.out >&2
    return 1
}

node=$(hostname -s)
mkdir state spool
cat > slurm.conf <<EOF
ClusterName=rocsmith
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$home/munge.socket,cred_expire=5
SlurmUser=root
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
EOF
# Nothing here uses cgroups, and this plugin, unlike the one for version 2, needs no systemd.
echo CgroupPlugin=cgroup/v1 > cgroup.conf

mungekey --create --keyfile munge.key
munged --foreground --force --socket "$home/munge.socket" --key-file "$home/munge.key" \
    --pid-file "$home/munge.pid" --seed-file "$home/munge.seed" > munged.log 2>&1 &
daemons+=($!)
await test -S munge.socket
slurmctld -D > slurmctld.log 2>&1 &
daemons+=($!)
slurmd -D > slurmd.log 2>&1 &
daemons+=($!)
node_is_idle() { [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ]; }
await node_is_idle

job=$(sbatch --parsable --array=0-1 "$script" out --programs "$programs" --plant missing-decrement)
await grep -qs '"programs": [1-9]' out/shard-1/campaign.json
scontrol requeue "${job}_1"
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }
await queue_is_empty

grep Resuming "slurm-${job}_1.out"
"$ROCSMITH" report out/shard-* --out out/merged | tee merged.log
tr -d , < merged.log | grep -q "^$((2 * programs)) programs [1-3] finding"
test -s out/merged/report.html
echo "ok: two tasks, one of them requeued, gave one report"
