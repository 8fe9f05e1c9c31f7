#!/usr/bin/env bash
# Start Slurm and run the demo on it. run.sh calls this inside fresh namespaces.
set -euo pipefail
[ $$ = 1 ] || { echo "Use make test-slurm, which isolates this script." >&2; exit 1; }
state=$PWD/slurm
mkdir -p "$state"/{etc,state,spool}
ip link set lo up
ip addr add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, Slurm's address lookups find nothing

cat >"$state/etc/slurm.conf" <<CONF
ClusterName=sse
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
StateSaveLocation=$state/state
SlurmdSpoolDir=$state/spool
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$state/jobs.log
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
mount --bind "$state/etc" /etc/slurm # job steps do not inherit SLURM_CONF

mungekey --create --keyfile "$state/munge.key"
munged --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munge.pid" --log-file "$state/munge.log" --seed-file "$state/munge.seed"
slurmctld
slurmd -N localhost
for _ in $(seq 30); do
    [ "$(sinfo --noheader --format %t)" = idle ] && break
    sleep 1
done
[ "$(sinfo --noheader --format %t)" = idle ] || { tail "$state"/*.log >&2; exit 1; }

sse demo --out cluster --profile slurm --cores 2 \
    --slurm-no-account --slurm-status-command squeue \
    --slurm-init-seconds-before-status-checks 8 --seconds-between-status-checks 8 \
    --default-resources slurm_partition=main
