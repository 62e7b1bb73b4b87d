#!/bin/bash
# The coordinator as a job, for sites that forbid daemons. Arguments go to sextantd.
#
#   sbatch --partition=long --time=48:00:00 coordinator.sbatch
#
# Shortly before its wall time it submits its successor, with the same partition, account, QOS and
# time; other options belong in the lines below. Simulations run on in between. The chain ends with
# `sextant stop` or scancel, or once no campaign has run for an hour.
#
#SBATCH --job-name=sextantd
#SBATCH --output=sextantd-%j.log
#SBATCH --open-mode=append
#SBATCH --time=24:00:00
#SBATCH --ntasks=1
#SBATCH --mem=1G
#SBATCH --requeue
#SBATCH --signal=B:USR1@300

submit_successor() {
  local limit
  limit=$(squeue --noheader --jobs="$SLURM_JOB_ID" --format=%l) || return
  sbatch --dependency="afterany:$SLURM_JOB_ID" --time="$limit" --partition="$SLURM_JOB_PARTITION" \
    ${SLURM_JOB_ACCOUNT:+--account="$SLURM_JOB_ACCOUNT"} ${SLURM_JOB_QOS:+--qos="$SLURM_JOB_QOS"} \
    "$0" "$@"
}

time_is_short=false
trap 'time_is_short=true' USR1
sextantd --listen 0.0.0.0 --idle-timeout "${SEXTANT_IDLE_TIMEOUT:-1h}" "$@" &
coordinator=$!
wait "$coordinator"
status=$?
"$time_is_short" || exit "$status"

until submit_successor "$@"; do sleep 10; done
kill -TERM "$coordinator"
wait "$coordinator"
