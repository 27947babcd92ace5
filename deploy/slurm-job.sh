#!/bin/sh
# One job on a cluster, with no server:  sbatch slurm-job.sh JOB.json RESULT_FOLDER
# Both paths must be on a file system that every node sees. If it stops, the same command resumes it.
#SBATCH --job-name=undular
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=8
#SBATCH --time=12:00:00
#SBATCH --requeue
# Two minutes before the time limit, stop at a checkpoint.
#SBATCH --signal=USR1@120

exec srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    undular-mpi run "$1" --out "$2" --threads "$SLURM_CPUS_PER_TASK" --resume
