#!/usr/bin/env bash
# Runs a command beside a one-node Slurm cluster that lasts as long as the command. It needs root and
# Debian's slurmctld, slurmd, slurm-client, munge and iproute2, and changes no file of the system.
set -euo pipefail

if [ $# = 0 ]; then
  echo "usage: scripts/with-slurm.sh COMMAND [ARGUMENT...]" >&2
  exit 2
fi

# srun listens on every interface, so all runs in a network namespace that has only loopback.
if [ "$1" != --isolated ]; then exec unshare --net "$0" --isolated "$@"; fi
shift
ip link set lo up
# With 127.0.0.1 alone, getaddrinfo takes the machine to have no IPv4.
ip address add 127.0.0.2/8 dev lo

cluster=$(mktemp -d)
daemons=()

stop() {
  timeout 10 scancel --user=root || true
  for ((index = ${#daemons[@]} - 1; index >= 0; index--)); do
    kill "${daemons[index]}" && wait "${daemons[index]}" || true
  done
  rm -rf "$cluster"
}
trap stop EXIT

# In a session of its own, a daemon does not get the Ctrl-C that is meant for the command.
start() {
  setsid "$@" >>"$cluster/log" 2>&1 &
  daemons+=($!)
}

await() {
  for _ in {1..60}; do
    if "$@"; then return; fi
    sleep 0.5
  done
  cat "$cluster/log" >&2
  exit 1
}

is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }

export SLURM_CONF=$cluster/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=trial
SlurmctldHost=$(hostname -s)(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$cluster/munge.socket
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
MpiDefault=none
NodeName=node1 NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=main Nodes=node1 Default=YES
CONF

mungekey --create --keyfile="$cluster/munge.key"
start munged --foreground --force --key-file="$cluster/munge.key" --socket="$cluster/munge.socket" \
  --pid-file="$cluster/munged.pid" --seed-file="$cluster/munged.seed"
await test -S "$cluster/munge.socket"

start slurmctld -D
start slurmd -D -N node1
await is_idle

"$@"
