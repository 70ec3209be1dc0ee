"""What the tests of every engine share."""

import random

import pytest

from labs import sequences
from labs.engines.finds import all_steps, find_plant
from labs.engines.registry import NUMBERINGS
from labs.heuristic import first_incumbent

LONGEST = {(entry.engine, entry.kind): entry.longest for entry in NUMBERINGS if entry.current}
each_numbering = pytest.mark.parametrize("entry", NUMBERINGS, ids=lambda entry: f"{entry.name} {entry.kind}")


def search(searcher, start, stop, bound):
    """A class that is reported twice is listed twice."""
    return sorted(signs for _, step in all_steps(searcher, range(start, stop), bound) for signs in step.finds)


def whole_list(space, bound):
    return search(space.searcher(), 0, space.size, bound)


def good_sequence(problem, seed):
    """At long lengths, the search under a poor one's energy would cost far more than the walk saves."""
    return sequences.canonical(first_incumbent(problem, 0.01 if problem.n < 100 else 0.05, seed=seed))


def comes_back(space, signs):
    patch = space.patch(signs, random.Random(signs))
    return bool(find_plant([patch.searcher()], space, patch.positions, signs))
