"""A planted sequence has its own energy as the bound, so every margin is needed in full."""

import pytest

from labs.engines import space_named
from labs.engines.registry import NUMBERINGS
from labs.problem import Problem
from tests.engines.searching import comes_back, good_sequence

pytestmark = pytest.mark.slow

# Each word, nibble, table and register boundary lies between two of these, and the last is the limit.
LENGTHS = {
    ("tree-1", "ordinary"): [31, 32, 33, 47, 48, 49, 63, 64, 65, 66, 71, 72],
    ("tree-1", "skew"): [61, 63, 65, 95, 97, 125, 127, 129],
    ("split-ordinary-1", "ordinary"): [*range(21, 81)],
    ("split-ordinary-2", "ordinary"): [*range(22, 81, 2), *range(81, 97)],
    ("split-skew-1", "skew"): [43, 63, 65, 95, 97, 127, 129, 139, 141],
    ("split-skew-2", "skew"): [*range(43, 162, 2)],
    # Under a quick walk's energy, the longest would take minutes. The self-test has plants there.
    ("fold-ordinary-1", "ordinary"): [*range(21, 55), *range(56, 71, 2), 74],
    ("fold-skew-1", "skew"): [*range(43, 112, 2), 119, 127, 129, 131, 135, 141, 147, 153, 155, 161],
}


@pytest.mark.parametrize("seed", range(2), ids="seed{}".format)
@pytest.mark.parametrize(
    ("numbering", "kind", "n"), [(e.name, e.kind, n) for e in NUMBERINGS for n in LENGTHS[e.name, e.kind]]
)
def test_a_planted_sequence_comes_back(numbering, kind, n, seed):
    space = space_named(Problem(kind, n), numbering)
    assert comes_back(space, good_sequence(space.problem, seed))
