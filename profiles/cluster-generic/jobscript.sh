#!/bin/sh
# properties = {properties}

# SLURM sends its early SIGTERM to job steps alone, so this script runs itself as one.
[ "$1" = step ] || exec srun --ntasks=1 "$0" step

# Outlive SIGTERM: once this shell ends, the scheduler kills a worker that is still saving.
trap : TERM
{exec_job}
