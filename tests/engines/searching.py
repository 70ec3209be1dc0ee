"""What the tests of every engine share."""

import pytest

from labs import sequences
from labs.engines.finds import all_finds
from labs.engines.registry import NUMBERINGS
from labs.engines.split_skew.searcher import SkewSearcher
from labs.engines.split_skew.space import SkewSplitSpace
from labs.heuristic import first_incumbent

each_numbering = pytest.mark.parametrize("entry", NUMBERINGS, ids=lambda entry: f"{entry.name} {entry.kind}")


def search(searcher, start, stop, bound):
    return sorted(all_finds(searcher, range(start, stop), bound))


def whole_list(space, bound):
    return search(space.searcher(), 0, space.size, bound)


def good_sequence(problem, seed):
    return sequences.canonical(first_incumbent(problem, 0.01, seed=seed))


def finds_at_owner(space, signs, bound, partners_around=300):
    """Search the one position that owns a class. A whole light list would take minutes to build."""
    owner = space.owner(signs)
    if isinstance(space, SkewSplitSpace):
        partner = space.halves(signs)[1 - space.stage(owner)]
        searcher = SkewSearcher(
            space, range(max(0, partner - partners_around), partner + partners_around + 1)
        )
    else:
        searcher = space.searcher()
    return search(searcher, owner, owner + 1, bound)
