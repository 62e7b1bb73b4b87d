#!/bin/bash
# Workers started by hand, one in each task of a single allocation. Arguments go to sextant-worker.
# Submit it from the folder in which sextantd was started, or set SEXTANT_DIR:
#
#   sbatch --nodes=4 --ntasks-per-node=8 --time=24:00:00 workers-srun.sbatch
#
#SBATCH --job-name=sextant-workers
#SBATCH --output=sextant-workers-%j.log
#SBATCH --no-requeue

# Load here what the simulation needs, such as: module load openfoam

# One worker that dies or leaves must not take the others along. Since version 22.05, srun no
# longer inherits the CPUs of a task, and under SBATCH_EXPORT=NONE it would pass on nothing.
exec srun --export=ALL --kill-on-bad-exit=0 --wait=0 --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}" \
  sextant-worker --idle-timeout "${SEXTANT_IDLE_TIMEOUT:-10m}" "$@"
