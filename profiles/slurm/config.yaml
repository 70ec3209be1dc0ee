# labs run --profile profiles/slurm
# Each job declares its own memory and run time. docs/clusters.md says how to change them.
executor: labs
jobs: 200 # queued or running at once
local-cores: 2 # for the short jobs that stay beside the controller
latency-wait: 120 # seconds for a file written on one node to show on another

# A job that is stopped saves its position, and its next attempt goes on from there.
# Only attempts that save nothing new count. A job that is given up ends the run once the others finish.
retries: 5
keep-going: true

default-resources:
  # slurm_account: my-account
  # slurm_partition: my-partition
  # slurm_extra: "'--qos=long --constraint=avx512'"
