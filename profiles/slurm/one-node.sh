#!/usr/bin/env bash
# Runs a command beside a one-node SLURM on loopback, to try the profile without a cluster:
#
#   profiles/slurm/one-node.sh snakemake --profile profiles/slurm --config scale=smoke
#
# It needs root, and Debian's slurmctld, slurmd, slurm-client and munge. Its state is in a
# temporary folder, and its daemons end with the command.
set -euo pipefail

[ $# -gt 0 ] || { echo "Give the command to run, as in: $0 sinfo" >&2; exit 2; }
[ "$(id -u)" = 0 ] || { echo "slurmd needs root. Use sudo." >&2; exit 2; }
PATH=$PATH:/usr/sbin
hash munged mungekey slurmctld slurmd sbatch 2>/dev/null ||
    { echo "SLURM is missing: apt-get install slurmctld slurmd slurm-client munge" >&2; exit 2; }

state=$(mktemp -d)
stop() {
    scancel --full --signal KILL --user root 2>/dev/null || true
    scancel --user root 2>/dev/null || true
    for _ in $(seq 20); do  # a job that outlives the controller would keep slurmd waiting
        [ -n "$(squeue --noheader 2>/dev/null)" ] || break
        sleep 1
    done
    kill $(jobs -p) 2>/dev/null || true
    wait
    rm -rf "$state"
}
trap stop EXIT
chmod 755 "$state"
export SLURM_CONF=$state/slurm.conf
node=$(hostname -s)
cat >"$SLURM_CONF" <<CONF
ClusterName=one-node
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=86400
NodeName=$node NodeAddr=127.0.0.1 CPUs=${CPUS:-$(nproc)} RealMemory=$(free -m | awk '/^Mem/ {print $2}')
PartitionName=local Nodes=ALL Default=YES State=UP
CONF

# Snakemake clears SLURM's variables, and without this one a client would search the network.
mkdir "$state/bin"
for client in sacct sacctmgr sbatch scancel scontrol sinfo squeue srun sshare; do
    printf '#!/bin/sh\nSLURM_CONF=%q exec %q "$@"\n' "$SLURM_CONF" "$(command -v $client)" >"$state/bin/$client"
    chmod +x "$state/bin/$client"
done
export PATH=$state/bin:$PATH

# Both daemons listen on the address of the host's name, which must therefore be a loopback one.
getent ahostsv4 "$node" | grep -q '^127\.' ||
    { echo "$node is not a loopback name. Add '127.0.0.1 $node' to /etc/hosts." >&2; exit 2; }

mungekey --create --keyfile "$state/munge.key"
munged --foreground --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munge.pid" --seed-file "$state/munge.seed" >"$state/munge.log" 2>&1 &
sleep 1
slurmctld -D >"$state/slurmctld.log" 2>&1 &
slurmd -D -N "$node" >"$state/slurmd.log" 2>&1 &
for _ in $(seq 30); do
    if [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ]; then
        "$@"
        exit
    fi
    sleep 1
done
tail "$state"/*.log >&2
echo "SLURM did not start. Its logs are above." >&2
exit 1
