"""Each step of docs/split-ordinary.md, against arithmetic in doubles or whole numbers."""

import itertools
import random
from types import SimpleNamespace

import numba
import numpy as np
import pytest

from labs.engines import LONGEST, space_for
from labs.engines.split_ordinary import kernel
from labs.engines.split_ordinary.forms import ROOTS
from labs.engines.split_ordinary.lattice import pair_floor
from labs.engines.split_ordinary.multipliers import is_costly
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.engines.split_ordinary.walk import DEAD, LEFT, RIGHT, SUMS, node_index
from labs.problem import Problem
from labs.vector.lanes import store
from tests import naive
from tests.engines.searching import good_sequence, search, whole_list

LENGTHS = [7, 8, 33, 50, 67, 79, 80]


def factored(n, u, bound=0):
    """The workspace with root u in lane 0. No effort is left for a second root."""
    space = OrdinarySplitSpace(Problem("ordinary", n))
    work = kernel.make_workspace(space, 10**5)
    kernel.search(work, u, u + 1, bound, 1)
    assert work.forms.roots[0] == u
    return space, SimpleNamespace(**work._asdict(), walk=work.walks[_is_costly(n, u, bound)])


@numba.njit
def _is_costly(n, u, bound):
    return is_costly(n, u, bound)


def cases(n):
    """Roots with bounds: the most regular and some random ones, which are cheap, and then costly ones."""
    space = OrdinarySplitSpace(Problem("ordinary", n))
    some = [0, space.size - 1, 0x5555555555 % space.size, *random.Random(n).choices(range(space.size), k=4)]
    yield from ((space.owner(space.signs(u, 0)) if n % 2 else u, 0) for u in some)
    for seed in range(3):
        u = space.owner(good_sequence(space.problem, seed))
        yield u, next(bound for bound in itertools.count() if _is_costly(n, u, bound))


def factor_of(work):
    n = len(work.forms.pivots)
    return np.tril(work.forms.rows[:n, :n, 0].astype(float), -1) + np.diag(
        work.forms.pivots[:, 0].astype(float)
    )


def constant_of(work):
    """K − S."""
    n = len(work.forms.pivots)
    a, multipliers, h = (
        x[:, 0].astype(float)
        for x in (work.forms.u_autocorrelation, work.forms.multipliers, work.forms.u_convolution)
    )
    return (a[0] + h[: 2 * n : 2] + (multipliers * (2 * a - multipliers))[:n]).sum() - (
        factor_of(work) ** 2
    ).sum()


@pytest.mark.parametrize("n", LENGTHS)
def test_the_energy_is_the_constant_plus_the_squares_within_half_the_margin(n):
    generator = random.Random(n)
    for u, bound in cases(n):
        space, work = factored(n, u, bound)
        factor, constant = factor_of(work), constant_of(work)
        multipliers, diagonal = work.forms.multipliers[: space.v_spins, 0], (factor**2).sum()
        for v in (generator.getrandbits(space.v_spins) for _ in range(10)):
            signs = space.signs(u, v)
            spins = 1 - 2 * ((v >> np.array(space.walk_order)) & 1)
            residuals = np.array(naive.autocorrelation(signs)[1::2]) - multipliers[1:]
            total = constant + ((factor @ spins) ** 2).sum() + (residuals**2).sum()
            assert abs(total - naive.energy(signs)) <= work.margins.floats * diagonal / 2


@pytest.mark.parametrize("n", LENGTHS)
def test_the_worst_rounding_of_each_square_stays_within_the_word_margin(n):
    for u, bound in cases(n):
        _, work = factored(n, u, bound)
        scaled = factor_of(work) * int(work.walk.slopes[0]) / 2
        worst = np.abs(scaled - np.rint(scaled)).sum(axis=1)
        assert (np.sqrt(np.cumsum(worst**2)) <= work.margins.words).all()
        walked = slice(2 * (len(work.walk.counts) - 1))
        errors = work.walk.flips[walked, walked, 0] + 2 * np.tril(scaled, -1)[walked, walked]
        assert np.abs((errors + 2**15) % 2**16 - 2**15).max() < 1.02


def test_the_margins_cover_the_worst_case_of_the_error_analysis():
    """Real errors are far smaller, so no search would miss a margin that is a little too thin."""
    space, work = factored(LONGEST["split", "ordinary"], 0)
    n, margins = space.v_spins, work.margins
    assert margins.floats >= ((n + 3) * n + 60 + 2 * n + 3 * 2) * 2.0**-24
    assert (margins.words >= [np.linalg.norm(np.arange(1, depth + 2) / 2) + 0.5 for depth in range(n)]).all()


@numba.njit
def _store_floors(forms, floors):
    for k in range(1, len(floors)):
        store(floors, (k, 0), pair_floor(forms, k))


def floors_of(forms):
    floors = np.zeros((len(forms.pivots) // 2 + 1, ROOTS), np.float32)
    _store_floors(forms, floors)
    return floors


@pytest.mark.parametrize("n", [23, 24, 25, 26])
def test_a_floor_is_the_least_that_its_pair_of_lags_can_add(n):
    space, work = factored(n, 0)
    forms, spins, generator = work.forms, space.v_spins, np.random.default_rng(n)
    halves = np.array(list(itertools.product([1, -1], repeat=spins)))
    b = np.array([(halves[:, j:] * halves[:, : spins - j]).sum(axis=1) for j in range(spins)])
    for _ in range(5):
        forms.multipliers[:] = (
            forms.u_autocorrelation + generator.integers(-16, 17, forms.u_autocorrelation.shape) / 8
        )
        squares = (b[..., None] + (forms.u_autocorrelation - forms.multipliers)[:spins, None]) ** 2
        for k, floors in enumerate(floors_of(forms)[1:], 1):
            least = sum(squares[j] for j in {k, spins - k}).min(axis=0)
            # The shortest sums take too few values to come near every λ.
            assert (floors == least).all() if k >= 4 else (floors <= least).all()


@pytest.mark.slow
@pytest.mark.parametrize("n", LENGTHS)
def test_each_limit_allows_for_the_later_floors_and_the_word_margin(n):
    space = OrdinarySplitSpace(Problem("ordinary", n))
    for seed in range(3):
        signs = good_sequence(space.problem, seed)
        u, bound = space.owner(signs), naive.energy(signs)
        _, work = factored(n, u, bound)
        limits, scale = work.walk.limits[:, 0], int(work.walk.slopes[0]) / 2
        budget, floors = bound - constant_of(work), floors_of(work.forms)[:, 0]
        assert scale % 8 == 0
        for k in range(1, len(limits)):
            radius = scale * np.sqrt(budget - floors[k + 1 :].sum()) + work.margins.words[2 * k - 1] - 1
            assert radius**2 // 2**16 <= limits[k] < DEAD


@pytest.mark.parametrize("n", [21, 22, 23, 24, 50, 67])
def test_a_leaf_holds_the_left_side_of_the_test_for_its_spins(n):
    space = OrdinarySplitSpace(Problem("ordinary", n))
    signs = good_sequence(space.problem, 0)
    u, spins, work = (
        space.owner(signs),
        space.v_spins,
        factored(n, space.owner(signs), naive.energy(signs))[1],
    )
    walk, level, multipliers = work.walk, len(work.walk.counts) - 1, work.forms.multipliers[1:spins, 0]
    total, left, right = (
        int(walk.nodes[node_index.py_func(level, row, 0)]) % 2**16 for row in (SUMS, LEFT, RIGHT)
    )
    v = left | (right << (spins - level))
    z = (factor_of(work) @ (1 - 2 * ((v >> np.array(space.walk_order)) & 1)))[: 2 * level]
    residuals = np.array(naive.autocorrelation(space.signs(u, v))[1::2]) - multipliers
    terms = np.concatenate([z, residuals[-level:], (residuals[:level] + 2) % 4 - 2])
    length, margin = np.linalg.norm(terms) * int(walk.slopes[0]) / 2, work.margins.words[2 * level - 1]
    assert (length - margin) ** 2 / 2**16 - len(terms) <= total <= (length + margin) ** 2 / 2**16


@pytest.mark.slow
@pytest.mark.parametrize(("n", "bound"), [(31, 91), (32, 96)])
def test_cheap_and_costly_roots_keep_their_lanes_however_the_range_is_cut(monkeypatch, n, bound):
    space = OrdinarySplitSpace(Problem("ordinary", n))
    expected = whole_list(space_for(space.problem, "tree"), bound)
    costly = sum(_is_costly(n, space.owner(signs), bound) for signs in expected)
    assert min(costly, len(expected) - costly) > 20
    for nodes in 5_000, 10**9:
        monkeypatch.setattr("labs.engines.split_ordinary.searcher._NODES_PER_STEP", nodes)
        assert search(space.searcher(), 0, space.size, bound) == expected


@pytest.mark.slow
def test_a_range_longer_than_the_table_of_tiers_is_searched_in_parts():
    space = OrdinarySplitSpace(Problem("ordinary", 39))
    assert space.size > len(kernel.make_workspace(space, 1).tiers)
    expected = whole_list(space_for(space.problem, "tree"), 107)
    assert whole_list(space, 107) == expected != []
