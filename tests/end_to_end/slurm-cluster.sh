#!/usr/bin/env bash
# slurm-cluster.sh FOLDER start|stop|stop-controller|start-controller
#
# A throw-away SLURM of four nodes, each with four CPUs and two make-believe GPUs, on loopback.
# It takes fixed ports, so it needs a network namespace of its own, whose host name is localhost.
# FOLDER holds sockets, so its path must be short. Commands find it by SLURM_CONF=FOLDER/slurm.conf.
# $MORE_SLURM_CONF is added to that file. With $SLURM_WITH_ACCOUNTING, it has slurmdbd and MariaDB.
set -euo pipefail
folder=$1
nodes=4
export SLURM_CONF=$folder/slurm.conf

configure() {
  cat <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool-%n
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd-%n.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd-%n.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
GresTypes=gpu
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
KillWait=5
CONF
  for node in $(seq "$nodes"); do
    echo "NodeName=n$node NodeHostname=localhost NodeAddr=127.0.0.1 Port=$((6820 + node))" \
      "CPUs=4 RealMemory=2000 Gres=gpu:2"
  done
  echo "PartitionName=debug Nodes=ALL Default=YES MaxTime=30 State=UP"
  echo "${MORE_SLURM_CONF:-}"
}

# Its command line names the folder, which tells it from a later process with the same id.
is_ours() {
  grep -qaF "$folder/" "/proc/$1/cmdline" 2>/dev/null
}

# halt SIGNAL PID_FILE...
halt() {
  local file pid
  for file in "${@:2}"; do
    pid=$(cat "$file" 2>/dev/null) || continue
    ! is_ours "$pid" || kill "-$1" "$pid"
    while is_ours "$pid"; do sleep 0.02; done
  done
}

await() {
  for _ in $(seq 1000); do
    ! "$@" || return 0
    sleep 0.1
  done
  return 1
}

start_accounting() {
  mariadb-install-db --no-defaults --datadir="$folder/mariadb" --skip-test-db >/dev/null
  mariadbd --no-defaults --user="$(id -un)" --datadir="$folder/mariadb" --bind-address=127.0.0.1 \
    --socket="$folder/mariadb.socket" --pid-file="$folder/mariadb.pid" --skip-grant-tables \
    >"$folder/mariadb.log" 2>&1 &
  await test -S "$folder/mariadb.socket"
  (umask 077 && cat >"$folder/slurmdbd.conf") <<CONF
AuthInfo=socket=$folder/munge.socket
DbdHost=localhost
DbdAddr=127.0.0.1
SlurmUser=$(id -un)
PidFile=$folder/slurmdbd.pid
LogFile=$folder/slurmdbd.log
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
CONF
  cat >>"$SLURM_CONF" <<CONF
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePass=$folder/munge.socket
AccountingStorageEnforce=limits,qos
CONF
  # The name is for is_ours.
  (exec -a "$folder/slurmdbd" slurmdbd)
  await sacctmgr --immediate add cluster test >/dev/null 2>&1
}

nodes_are_idle() {
  [[ $(sinfo --noheader --Node --partition=debug --format=%t | grep -cx idle) == "$nodes" ]]
}

queue_is_empty() {
  [[ -z $(squeue --noheader) ]]
}

case $2 in
  start)
    chmod 755 "$folder"
    configure >"$SLURM_CONF"
    printf 'Name=gpu File=%s\n' /dev/null /dev/zero >"$folder/gres.conf"
    (umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
    munged --force --socket="$folder/munge.socket" --key-file="$folder/munge.key" \
      --pid-file="$folder/munged.pid" --log-file="$folder/munged.log" --seed-file="$folder/seed"
    [[ -z ${SLURM_WITH_ACCOUNTING:-} ]] || start_accounting
    slurmctld -c -f "$SLURM_CONF"
    for node in $(seq "$nodes"); do slurmd -f "$SLURM_CONF" -N "n$node"; done
    await nodes_are_idle
    ;;
  stop-controller) halt TERM "$folder/slurmctld.pid" ;;
  start-controller) slurmctld -f "$SLURM_CONF" ;;
  stop)
    if is_ours "$(cat "$folder/slurmctld.pid" 2>/dev/null)"; then
      scancel --full --user="$(id -un)" || true
      await queue_is_empty || true
    fi
    halt KILL "$folder"/*.pid
    ;;
esac
