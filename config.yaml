# Every setting, at its default. For one run, override any with: --config skew=75 ordinary=none

# The lengths to prove: 75-89, 75,77, [75, 77], 75 or none. A skew range means its odd lengths.
skew: 75-89
ordinary: 3-44

# The method of search: tree (branch-and-bound), split, fold, auto (the fastest), or both (two must agree).
engine: auto

# List every class up to this energy, and count them in levels.csv. With none, the optimal ones.
max_energy: none

# The folder for all output, logs and checkpoints.
results: results

# The most work that a crash can cost a job. Fractions are allowed.
checkpoint_seconds: 30

# The least work in one job, in modelled seconds. Changing it keeps all finished work.
shard_seconds: auto

# The most run time that a job asks of a cluster. A job that is stopped goes on in its next attempt.
max_minutes: 240

# A file of sequences to start from, in any notation that `labs check` reads. Each is evaluated again.
start_from: none

# The lengths of each experiment of the `paper` target.
paper:
  ablation: 26-30
  ablation_skew: 47-55
  mertens: 15-36
  prestwich: 15-40
  tree: 15-44
  split: 15-48
  fold: none
  convergence: 39
  skew: 73-89
