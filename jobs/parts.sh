#!/bin/bash
# One solve in which each rank reads only its own part, and writes only its own run file.
#   sbatch [-n PARTS] [-t TIME] jobs/parts.sh 'FOLDER/{rank}.toml' [OPTION ...]
#SBATCH --job-name=parts
#SBATCH --ntasks=3
#SBATCH --time=00:30:00
#SBATCH --signal=USR1@60
#SBATCH --output=outputs/%x-%j.log
set -e
source "${SITE:-jobs/site.env}"
[ $# -gt 0 ] || set -- 'inputs/firms/{rank}.toml'

# When the job is cancelled, stay until the run files are written.
trap : TERM
$LAUNCH mpi-discsp solve -o "outputs/parts-$SLURM_JOB_ID-{rank}.h5" --own "$@"
