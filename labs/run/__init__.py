"""Everything between an engine and a result: shards, the worker, checkpoints, merging and audits."""
