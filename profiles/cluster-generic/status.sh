#!/bin/sh
# Print running, success or failed for the job id in $1, and then any reason. Fail if the scheduler is silent.
case $1 in *\;*) cluster=--clusters=${1#*;} ;; esac # sbatch prints NUMBER;CLUSTER on some sites
if ! answer=$(squeue --all --states=all --noheader --format='%T %r' $cluster --jobs="${1%%;*}" 2>&1); then
    case $answer in *"Invalid job id"*) answer= ;; *) echo "$answer" >&2 && exit 1 ;; esac
fi
answer=$(echo "$answer" | grep -v '^CLUSTER:')
case ${answer%% *} in
    COMPLETED) echo success ;;
    FAILED | CANCELLED | TIMEOUT | OUT_OF_MEMORY | NODE_FAIL | BOOT_FAIL | DEADLINE | PREEMPTED)
        echo failed "${answer%% *}" ;;
    # SLURM soon forgets a job. If it had finished, the controller finds its marker and does not retry.
    "") echo failed forgotten ;;
    *) echo running "${answer#* }" ;;
esac
