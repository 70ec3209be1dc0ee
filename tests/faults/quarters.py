"""A quick proof in four shards, for faults that need no time to strike."""

import json
from itertools import pairwise

from labs import published
from labs.engines import space_for
from labs.ledger.layout import Shard
from labs.problem import Problem
from tests.processes import LABS

PROBLEM = Problem("ordinary", 24)
SPACE = space_for(PROBLEM, "tree")
SHARDS = [Shard(SPACE, *edges) for edges in pairwise(range(0, SPACE.size + 1, SPACE.size // 4))]
SOLVE = (*LABS, "solve", PROBLEM.n, "--engine", "tree", "--json")


def assert_solved(output, problem=PROBLEM):
    result = json.loads(output[output.index("{\n") :])
    assert (result["status"], tuple(result["sequences"])) == ("proved", published.known(problem).sequences)
