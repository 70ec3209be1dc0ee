"""Each step of docs/split-ordinary.md, against arithmetic in doubles or whole numbers."""

import itertools
import random

import numba
import numpy as np
import pytest

from labs.engines import LONGEST
from labs.engines.split_ordinary import kernel
from labs.engines.split_ordinary.forms import ROOTS
from labs.engines.split_ordinary.multipliers import lattice_gap
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.problem import Problem
from labs.vector.lanes import store
from tests import naive

LENGTHS = [7, 8, 33, 50, 67, 79, 80]


def factored(n, u):
    """The workspace with root u, or the next that owns classes, in lane 0. A bound of 0 leaves no walk."""
    space = OrdinarySplitSpace(Problem("ordinary", n))
    work = kernel.make_workspace(space, 1000)
    kernel.search(work, u, u + 1, 0, 10**6)
    return space, work


def roots(n):
    size = 1 << n // 2 - 1
    return [0, size - 1, 0x5555555555 % size, *random.Random(n).choices(range(size), k=5)]


def factor_of(work):
    n = len(work.forms.order)
    return work.forms.rows[:, :n, 0].astype(float) + np.diag(work.forms.pivots[:, 0].astype(float))


@pytest.mark.parametrize("n", LENGTHS)
def test_the_energy_is_the_constant_plus_the_squares_within_half_the_margin(n):
    generator = random.Random(n)
    for u in roots(n):
        space, work = factored(n, u)
        forms, factor = work.forms, factor_of(work)
        a, multipliers = forms.a[:, 0].astype(float), forms.multipliers[:, 0].astype(float)
        diagonal = (factor**2).sum()
        constant = len(a) * a[0] + forms.h[::2, 0].sum() + multipliers @ (2 * a - multipliers) - diagonal
        for v in (generator.getrandbits(space.v_spins) for _ in range(10)):
            signs = space.signs(u, v)
            spins = 1 - 2 * (v >> forms.order & 1)
            residuals = np.array(naive.autocorrelation(signs)[1::2]) - multipliers[1:]
            total = constant + ((factor @ spins) ** 2).sum() + (residuals**2).sum()
            assert abs(total - naive.energy(signs)) <= work.margins.floats * diagonal / 2


@pytest.mark.parametrize("n", LENGTHS)
def test_the_worst_rounding_of_each_square_stays_within_the_word_margin(n):
    for u in roots(n):
        _, work = factored(n, u)
        scaled = factor_of(work) * int(work.leaves.slopes[0]) / 2
        worst = np.abs(scaled - np.rint(scaled)).sum(axis=1)
        assert (np.sqrt(np.cumsum(worst**2)) <= work.margins.words).all()
        words = work.walk.rows[:, : len(scaled), 0]
        assert np.abs((words - np.tril(scaled, -1) + 2**15) % 2**16 - 2**15).max() < 0.51


def test_the_margins_cover_the_worst_case_of_the_error_analysis():
    """Real errors are far smaller, so no search would miss a margin that is a little too thin."""
    space, work = factored(LONGEST["split", "ordinary"], 0)
    n, margins = space.v_spins, work.margins
    assert margins.floats >= ((n + 3) * n + 60 + 2 * n + 5 * (1 + 128)) * 2.0**-24
    assert (margins.words >= [np.linalg.norm(np.arange(2, depth + 2) / 2) + 0.5 for depth in range(n)]).all()


@numba.njit
def _store_gap(forms, gaps):
    store(gaps, 0, lattice_gap(forms))


@pytest.mark.parametrize("n", [7, 8, 9, 10, 12])
def test_the_lattice_gap_is_the_distance_to_the_nearest_allowed_correlations(n):
    forms, gaps = factored(n, 0)[1].forms, np.zeros(ROOTS, np.float32)
    lags = range(2, n, 2)
    allowed = np.array(
        [
            values
            for values in itertools.product(range(-6 + n % 2, 7, 2), repeat=len(lags))
            if n % 2 or all((x + y - n) % 4 == 0 for x, y in zip(values, reversed(values), strict=True))
        ]
    )
    for signs in map("".join, itertools.product("+-", repeat=n)):
        correlations = np.array(naive.autocorrelation(signs)[1::2])
        assert np.abs(correlations).max() > 5 or (allowed == correlations).all(axis=1).any()
    generator = np.random.default_rng(n)
    for _ in range(10):
        forms.multipliers[1:] = generator.integers(-24, 25, (len(lags), ROOTS)) / 8
        _store_gap(forms, gaps)
        assert gaps.tolist() == [
            ((allowed - lane) ** 2).sum(axis=1).min() for lane in forms.multipliers[1:].T
        ]
