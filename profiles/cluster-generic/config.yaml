# labs run --profile profiles/cluster-generic
# Written for SLURM. For another scheduler, change the submit command, status.sh and cancel.sh.
executor: labs
jobs: 200 # queued or running at once
local-cores: 2 # for the short jobs that stay beside the controller
latency-wait: 120 # seconds for a file written on one node to show on another
seconds-between-status-checks: 30 # each check starts a process for each job

# A job that is stopped saves its position, and its next attempt goes on from there.
# Only attempts that save nothing new count. A job that is given up ends the run once the others finish.
retries: 5
keep-going: true

# It is given a script, and prints the job's id. SIGTERM comes 70 to 100 seconds before the time limit.
labs-submit-cmd: >-
  mkdir -p .snakemake/cluster_logs &&
  sbatch --parsable --no-requeue --signal=B:TERM@70
  --job-name=labs-{rule} --output=.snakemake/cluster_logs/%j.log
  --mem={resources.mem_mb} --time={resources.runtime}
labs-status-cmd: status.sh
labs-cancel-cmd: cancel.sh
