"""Each step of docs/math/split-ordinary.md, against arithmetic in doubles or whole numbers."""

import itertools
import random

import numba
import numpy as np
import pytest

from labs.engines.split_ordinary.forms import ROOTS
from labs.engines.split_ordinary.lattice import pair_floor
from labs.engines.split_ordinary.space import TIERS, OrdinarySplitSpace
from labs.engines.split_ordinary.walk import flip_index
from labs.problem import Problem
from labs.vector.lanes import store
from tests import naive
from tests.engines.searching import LONGEST, good_sequence
from tests.engines.split_ordinary.roots import Root

LENGTHS = [7, 8, 33, 50, 67, 68, 95, 96]


def roots_of(n):
    """The most regular roots, random ones and those of good sequences, in each tier in turn."""
    space = OrdinarySplitSpace(Problem("ordinary", n))
    some = [0, space.size - 1, 0x555555555555 % space.size, *random.Random(n).choices(range(space.size), k=4)]
    some += [space.owner(good_sequence(space.problem, seed)) for seed in range(3)]
    return [Root(n, u, tier=tier) for u, tier in zip(some, itertools.cycle(TIERS))]


@pytest.mark.parametrize("n", LENGTHS)
def test_the_energy_is_the_constant_plus_the_squares_within_half_the_margin(n):
    generator = np.random.default_rng(n)
    for root in roots_of(n):
        for empty in [0, 1] * 5:
            choice = generator.choice([-1, 1], root.slots)
            choice[-empty] *= 1 - root.gap
            signs = root.signs(choice)
            residuals = np.array(naive.autocorrelation(signs)[1::2]) - root.multipliers[1:]
            squares = ((root.factor @ root.by_depth(choice)) ** 2).sum() + (residuals**2).sum()
            error = root.constant + root.gap_costs[empty] + squares - naive.energy(signs)
            assert abs(error) <= root.margins.floats * (root.factor**2).sum() / 2


@pytest.mark.parametrize("n", LENGTHS)
def test_the_worst_rounding_of_each_square_stays_within_the_word_margin(n):
    for root in roots_of(n):
        scaled = root.factor * root.scale
        worst = np.abs(scaled - np.rint(scaled)).sum(axis=1)
        assert (np.sqrt(np.cumsum(worst**2)) <= root.margins.words).all()
        for depth in range(2 * (len(root.limits) - 1)):
            for k in range(root.gap, depth):
                error = root.walk.flips[flip_index.py_func(depth, k, 0)] + 2 * scaled[depth, k]
                assert abs((error + 2**15) % 2**16 - 2**15) < 1.02


@pytest.mark.parametrize("length", [3, 57, LONGEST["split", "ordinary"]])
def test_the_margins_cover_the_worst_case_of_the_error_analysis(length):
    """Real errors are far smaller, so no search would miss a margin that is a little too thin."""
    root = Root(length, 0)
    n, margins = root.slots, root.margins
    assert margins.floats >= 2 * ((n + 3) * n + (3 * n + 12) + 2 * n + 12) * 2.0**-24
    assert (margins.words >= [np.linalg.norm(np.arange(1, depth + 2) / 2) + 0.5 for depth in range(n)]).all()
    assert n * 2 * n + sum(48 * (2 * a + 48) for a in range(1, n - 1)) + 48**2 < 2**18  # so K is exact


@numba.njit
def _store_floors(forms, floors):
    for k in range(1, len(floors)):
        store(floors, (k, 0), pair_floor(forms, k))


def floors_of(root):
    floors = np.zeros((root.v_spins // 2 + 1, ROOTS), np.float32)
    _store_floors(root.forms, floors)
    return floors


@pytest.mark.parametrize("n", [23, 24, 25, 26])
def test_a_floor_is_the_least_that_its_pair_of_lags_can_add(n):
    root = Root(n, 0)
    forms, spins, generator = root.forms, root.v_spins, np.random.default_rng(n)
    halves = np.array(list(itertools.product([1, -1], repeat=spins)))
    b = np.array([(halves[:, j:] * halves[:, : spins - j]).sum(axis=1) for j in range(spins)])
    for _ in range(5):
        forms.multipliers[:] = (
            forms.u_autocorrelation + generator.integers(-16, 17, forms.u_autocorrelation.shape) / 8
        )
        squares = (b[..., None] + (forms.u_autocorrelation - forms.multipliers)[:spins, None]) ** 2
        for k, floors in enumerate(floors_of(root)[1:], 1):
            least = sum(squares[j] for j in {k, spins - k}).min(axis=0)
            # The shortest sums take too few values to come near every λ.
            assert (floors == least).all() if k >= 4 else (floors <= least).all()


def good_roots(n, **options):
    space = OrdinarySplitSpace(Problem("ordinary", n))
    for seed, tier in enumerate(TIERS):
        signs = good_sequence(space.problem, seed)
        yield Root(n, space.owner(signs), naive.energy(signs), tier, **options), naive.energy(signs)


def right_sides(root, bound):
    """B_k of each level, with no margin."""
    floors, budget = floors_of(root)[:, 0], bound - root.constant - root.gap_costs.min()
    return [budget - floors[level + 1 - root.gap :].sum() for level in range(len(root.limits))]


@pytest.mark.slow
@pytest.mark.parametrize("n", LENGTHS)
def test_each_limit_allows_for_the_later_floors_and_the_word_margin(n):
    for root, bound in good_roots(n):
        assert root.scale % 8 == 0
        for level, budget in list(enumerate(right_sides(root, bound)))[1:]:
            radius = root.scale * np.sqrt(budget) + root.margins.words[2 * level - 1] - 1
            assert radius**2 // 2**16 <= root.limits[level] < 12_000


def slow_walk(root, bound, margin):
    """The nodes above the last level that pass (2) in doubles, with this much added to its right side."""
    n, a = root.v_spins, root.forms.u_autocorrelation[:, 0]
    choices, nodes, budgets = np.zeros((2, root.slots)), 1, right_sides(root, bound)
    choices[:, [0, -1]] = [[0, 1], [1, 0]] if root.gap else [[1, 1], [1, -1]]
    sums = root.gap_costs - root.gap_costs.min()
    for level in range(1, len(budgets) - 1):
        if level > 1:
            choices, sums = np.repeat(choices, 4, axis=0), np.repeat(sums, 4)
            choices[:, [level - 1, -level]] = np.resize([[1, 1], [1, -1], [-1, 1], [-1, -1]], (len(sums), 2))
        sums = sums + ((root.by_depth(choices) @ root.factor[2 * level - 2 : 2 * level].T) ** 2).sum(axis=1)
        if k := level - root.gap:
            b = (choices[:, :level] * choices[:, -level:]).sum(axis=1)
            low = a[k] + (n - b) - root.multipliers[k]
            sums = sums + (a[n - k] + b - root.multipliers[n - k]) ** 2 + ((low + 2) % 4 - 2) ** 2
        alive = sums <= budgets[level] + margin
        if root.gap and level == 3:
            alive &= [u_has_the_higher_head(root, choice) for choice in choices]
        choices, sums, nodes = choices[alive], sums[alive], nodes + alive.sum()
    return nodes


def u_has_the_higher_head(root, choice):
    signs = root.signs(choice + np.pad(choice[1:-1] == 0, 1))
    from_u = signs[::-1] if choice[0] else signs
    return root.space._head(from_u[::2]) >= root.space._head(from_u[::-2])


@pytest.mark.slow
@pytest.mark.parametrize("n", [21, 22, 23, 24, 50, 67, 68, 72])
def test_the_walk_expands_the_nodes_that_its_slow_twin_expands(n):
    for root, bound in good_roots(n, is_walked=True):
        # What the margins and the roundings can add to a budget.
        loose = (
            root.margins.floats * (root.factor**2).sum()
            + (n * 2**16 + 4 * 26_000 * root.margins.words[-1]) / root.scale**2
        )
        assert slow_walk(root, bound, 0) <= root.nodes <= slow_walk(root, bound, loose)
