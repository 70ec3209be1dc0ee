"""A planted sequence has its own energy as the bound, so every margin is needed in full."""

import pytest

from labs.engines import space_for
from labs.problem import Problem
from tests import naive
from tests.engines.searching import finds_at_owner, good_sequence

pytestmark = pytest.mark.slow

# Each word, nibble, table and register boundary lies between two of these, and the last is the limit.
LENGTHS = {
    ("tree", "ordinary"): [31, 32, 33, 47, 48, 49, 63, 64, 65, 66, 71, 72],
    ("tree", "skew"): [61, 63, 65, 95, 97, 125, 127, 129],
    ("split", "ordinary"): [*range(21, 81)],
    ("split", "skew"): [*range(43, 142, 2)],
}


@pytest.mark.parametrize(
    ("engine", "kind", "n"), [(*key, n) for key, lengths in LENGTHS.items() for n in lengths]
)
def test_a_planted_sequence_comes_back(engine, kind, n):
    space = space_for(Problem(kind, n), engine)
    for seed in range(3):
        signs = good_sequence(space.problem, seed)
        assert signs in finds_at_owner(space, signs, naive.energy(signs))
