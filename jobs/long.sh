#!/bin/bash
# A solve that outlasts the time limit: it saves itself, goes back into the queue and continues.
# It also continues from its last checkpoint when SLURM requeues it after preemption or a lost node.
#   sbatch [-n RANKS] [-t TIME] jobs/long.sh PROBLEM [OPTION ...]
#SBATCH --job-name=long
#SBATCH --ntasks=5
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --output=outputs/%x-%j.log
set -e
source "${SITE:-jobs/site.env}"
[ $# -gt 0 ] || set -- inputs/schedule.toml

# The run file keeps the problem, the solver's options and what is left of the limits. Only the
# options for the output must be given to `resume` again.
words=("$@") kept=() output=
while [ $# -gt 0 ]; do
    case $1 in
        --json | --competition | --quiet | --force) kept+=("$1") ;;
        --core-output=* | --solution-output=* | --checkpoint-every=*) kept+=("$1") ;;
        --core-output | --solution-output | --checkpoint-every) kept+=("${@:1:2}") ;;
        -o | --output) output=${2-} ;;
        -o=* | --output=*) output=${1#*=} ;;
        -o*) output=${1#-o} ;;
        --) break ;;
    esac
    shift
done
run=${output:-${RUN:-outputs/long-$SLURM_JOB_ID.h5}} # a requeued job keeps its id

# Sets four variables from the saved run. They are empty if there is none.
read_saved() {
    local code='import sys, mpi_discsp
run = mpi_discsp.load_run(sys.argv[1])
print(run.provenance.slurm_job_id, run.status, run.stopped_by, run.resumable, sep=":")'
    IFS=: read -r writer verdict stopped_by resumable \
        <<< "$([ ! -e "$run" ] || python -c "$code" "$run" 2> /dev/null)"
}

read_saved
every=(--checkpoint-every "${CHECKPOINT_EVERY:-300}") # It comes first, so that the user's wins.
if [ "$writer" = "$SLURM_JOB_ID" ]; then
    # If this job was stopped after a verdict, it replaces the cores or the solution that it wrote.
    [ "$verdict" = unknown ] || kept+=(--force)
    set -- resume "$run" "${every[@]}" "${kept[@]}"
elif [[ -e $run && -z $output ]]; then
    set -- resume "$run" "${every[@]}" "${kept[@]}"
else
    set -- solve -o "$run" "${every[@]}" --copies auto "${words[@]}"
fi

# Only this shell is warned of the time limit, so it can tell that stop from any other.
warned=false
trap 'warned=true; kill -USR1 $! || true' USR1
trap 'warned=false' TERM
$LAUNCH mpi-discsp "$@" &
while kill -0 $! 2> /dev/null; do wait $! || true; done # a trap interrupts `wait`
wait $! && status=0 || status=$?

# A run that reached a limit of its own is finished, since `resume` would lift that limit. One that
# was shrinking a core is not, although its status is 0. Above 128, the warning came so early that
# it killed a launcher or a rank that was still starting.
is_unfinished() {
    read_saved
    case $stopped_by:$resumable in
        signal:True | checkpoint:True) [[ $status -eq 0 || $status -eq 3 || $status -gt 128 ]] ;;
        :) [[ $status -eq 3 || $status -gt 128 ]] ;;
        *) false ;;
    esac
}

# The job may be cancelled while the run file is being read, so `warned` is tested again.
if $warned && is_unfinished && $warned; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
