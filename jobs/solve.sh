#!/bin/bash
# One solve. Shortly before the time limit it stops and leaves a run file that can be resumed.
#   sbatch [-n RANKS] [-t TIME] jobs/solve.sh PROBLEM [OPTION ...]
#SBATCH --job-name=solve
#SBATCH --ntasks=5
#SBATCH --time=00:30:00
#SBATCH --signal=USR1@60
#SBATCH --output=outputs/%x-%j.log
set -e
source "${SITE:-jobs/site.env}"
[ $# -gt 0 ] || set -- inputs/schedule.toml

# When the job is cancelled, stay until the run file is written.
trap : TERM
$LAUNCH mpi-discsp solve -o "outputs/solve-$SLURM_JOB_ID.h5" --copies auto "$@"
