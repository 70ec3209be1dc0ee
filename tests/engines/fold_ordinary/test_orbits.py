"""The leaders and their families, which a proof must have all of."""

import random
from collections import Counter
from itertools import product
from math import gcd

import pytest

from labs.engines.fold_ordinary.family import Family
from labs.engines.fold_ordinary.orbits import Orbits, list_leaders
from labs.engines.fold_ordinary.space import OrdinaryFoldSpace, leader
from labs.engines.folds import STRIDE
from labs.problem import Problem


def leaders(space, positions):
    orbits = Orbits.of(space)
    return [each for at in positions for each in orbits.leaders[: list_leaders(orbits, at)].tolist()]


def affine_maps(n):
    return {tuple((a * i + t) % n for i in range(n)) for a in range(n) if gcd(a, n) == 1 for t in range(n)}


def with_moves_of_a_ring(n):
    moves = [[(c + r * j) % n if j % 2 else j for j in range(n)] for r in (1, -1) for c in range(0, n, 2)]
    return {tuple(each[j] for j in move) for each, move in product(affine_maps(n), moves)}


def cycles(places):
    seen, count = set(), 0
    for i in range(len(places)):
        count += i not in seen
        while i not in seen:
            seen.add(i)
            i = places[i]
    return count


def orbits_by_burnside(group):
    return sum(2 ** cycles(places) for places in group) / len(group)


@pytest.mark.parametrize(
    "n", [*range(2, 23), *(pytest.param(n, marks=pytest.mark.slow) for n in range(23, 29))]
)
def test_there_is_one_leader_for_each_orbit(n):
    """For odd n, no map takes a support to its complement, so swapping the parts halves the orbits."""
    space = OrdinaryFoldSpace(Problem("ordinary", 2 * n))
    expected = (
        orbits_by_burnside(affine_maps(n)) / 2 if n % 2 else orbits_by_burnside(with_moves_of_a_ring(n))
    )
    found = leaders(space, range(space.size))
    assert len(found) == len(set(found)) == expected


@pytest.mark.parametrize("n", range(2, 17, 2))
def test_the_families_have_a_member_in_each_orbit_of_the_images(n):
    space, maps = OrdinaryFoldSpace(Problem("ordinary", 2 * n)), affine_maps(n)
    members = [
        [support >> ((c - j if r else c + j) % n if j % 2 else j) & 1 for j in range(n)]
        for support in leaders(space, range(space.size))
        for r, c in Family.of(n).members.tolist()
    ]
    met = {min(tuple(bits[i] for i in places) for places in maps) for bits in members}
    assert len(met) == orbits_by_burnside(maps)


@pytest.mark.parametrize("n", range(29, 43))
def test_a_long_position_has_the_leaders_that_the_owners_name(n):
    space, chance = OrdinaryFoldSpace(Problem("ordinary", 2 * n)), random.Random(n)
    # Sparse and dense supports have the most symmetry, and the highest heads.
    for density in [0.5] * 12 + [0.1, 0.2, 0.8, 0.9, 0, 1]:
        expected = leader(n, sum((chance.random() < density) << i for i in range(n)))
        found = Counter(leaders(space, [expected * pow(STRIDE, -1, space.size) % space.size]))
        assert found[expected] == 1
        assert all(leader(n, each) == each for each in chance.sample([*found], min(len(found), 3)))
