#!/usr/bin/env bash
# Runs a command beside a one-node Slurm of its own. Private namespaces give the daemons only a
# loopback network, hide their files from the machine, and end them when the command ends.
set -euo pipefail
if [[ $$ != 1 ]]; then
    exec unshare --net --mount --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi

ip link set lo up
# Slurm's address lookup ignores an interface that has only 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
# Job steps read the default path whatever SLURM_CONF says, so the settings must live there.
home=/etc/slurm
mount -t tmpfs -o mode=755 slurm "$home"
mkdir "$home/state" "$home/spool"
node=$(hostname -s)

cat >"$home/slurm.conf" <<SETTINGS
ClusterName=qspcap
SlurmUser=root
SlurmctldHost=$node(127.0.0.1)
AuthInfo=socket=$home/munge.socket
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/controller.pid
SlurmdPidFile=$home/node.pid
SlurmctldLogFile=$home/controller.log
SlurmdLogFile=$home/node.log
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=task=1
JobAcctGatherParams=OverMemoryKill
KillWait=1
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=$node NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=all Nodes=$node Default=YES State=UP
SETTINGS

mungekey --create --keyfile "$home/munge.key"
munged --key-file "$home/munge.key" --socket "$home/munge.socket" --origin 127.0.0.1 \
    --pid-file "$home/munge.pid" --log-file "$home/munge.log" --seed-file "$home/munge.seed"
slurmctld -c
slurmd
for _ in {1..60}; do
    if [[ $(sinfo --noheader --format %T) == idle ]]; then
        "$@"
        exit
    fi
    sleep 0.5
done
echo "Slurm did not start:" >&2
tail "$home"/*.log >&2
exit 1
