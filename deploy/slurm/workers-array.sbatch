#!/bin/bash
# Workers started by hand, one in each task of a job array. Arguments go to sextant-worker.
# Submit it from the folder in which sextantd was started, or set SEXTANT_DIR:
#
#   sbatch --array=1-8 --time=24:00:00 --cpus-per-task=16 workers-array.sbatch
#
#SBATCH --job-name=sextant-workers
#SBATCH --array=1-4
#SBATCH --output=sextant-worker-%A_%a.log
#SBATCH --no-requeue

# Load here what the simulation needs, such as: module load openfoam

# With exec, SLURM's signals reach the worker, which then gives its designs back at no cost.
exec sextant-worker --idle-timeout "${SEXTANT_IDLE_TIMEOUT:-10m}" "$@"
