"""Everything between an engine and a result: shards, the worker, checkpoints, merging and audits."""

import logging

# Silent unless the program that uses the package sets up logging.
logging.getLogger("labs").addHandler(logging.NullHandler())
