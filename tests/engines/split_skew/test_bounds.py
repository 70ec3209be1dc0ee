"""Each step of docs/split-skew.md, against arithmetic in doubles or whole numbers."""

import random

import numpy as np
import pytest

from labs.engines import LONGEST
from labs.engines.split_skew import join, searcher
from labs.engines.split_skew.space import BASIS_SCALE, SkewSplitSpace
from labs.engines.split_skew.spectra import (
    HALF_BITS,
    HALF_MASK,
    LEVELS_PER_CODE,
    UNIT_BITS,
    make_spectra,
    sieve,
)
from labs.errors import BadInput
from labs.problem import Problem
from tests import naive
from tests.engines.searching import search

LENGTHS = [3, 5, 21, 63, 89, 121, 127, 141]


def space_of(n):
    return SkewSplitSpace(Problem("skew", n))


def power(space, side, half):
    return ((1 - 2 * ((half >> np.arange(space.spins(side))) & 1)) @ np.array(space.basis(side))) ** 2


def load(space, side, half):
    return (np.maximum(power(space, side, half) - space.target, 0) ** 2).sum()


@pytest.mark.parametrize("n", LENGTHS)
def test_the_spectra_give_the_energy(n):
    space, generator = space_of(n), random.Random(n)
    for _ in range(10):
        halves = [generator.randrange(len(space.positions(side))) for side in (0, 1)]
        signs = space.signs(halves)
        assert space.halves(signs) == halves
        squares = ((power(space, 0, halves[0]) + power(space, 1, halves[1]) - space.target) ** 2).sum()
        assert squares == pytest.approx(space.budget(naive.energy(signs)), rel=1e-11)


def test_no_entry_of_the_whole_number_basis_hangs_on_a_library_s_last_digits():
    for n in range(3, 142, 2):
        scaled = np.concatenate([space_of(n).basis(side) for side in (0, 1)]) * BASIS_SCALE
        assert np.abs(scaled % 1 - 0.5).min() > 4e-6


@pytest.mark.slow
@pytest.mark.parametrize("n", LENGTHS)
@pytest.mark.parametrize("side", [0, 1])
def test_the_sieve_keeps_the_halves_within_the_budget_with_loads_inside_the_margin(n, side):
    space = space_of(n)
    budget = space.budget(n * n // 16)
    spectra = make_spectra(space, side, budget)
    halves = range(len(space.positions(side)))[len(space.positions(side)) * 5 // 17 :][:300]
    ticks = float(spectra.ticks_per_load)
    _, keys = sieve(spectra, halves, int(budget * ticks), len(halves))
    loads = {half: load(space, side, half) for half in halves}
    assert (keys & HALF_MASK).tolist() == [half for half in halves if loads[half] <= budget]
    for key in keys.tolist():
        assert abs((key >> HALF_BITS) / ticks - loads[key & HALF_MASK]) <= budget * searcher.MARGIN / 8


def test_the_clash_table_never_exceeds_the_clash():
    space, generator = space_of(121), np.random.default_rng(0)
    spectra, target = make_spectra(space, 0, space.budget(844)), space.target
    u, v = generator.uniform(0, 25, (2, 200_000))
    clash = (
        (u**2 + v**2 - target) ** 2 - np.maximum(u**2 - target, 0) ** 2 - np.maximum(v**2 - target, 0) ** 2
    )
    u_level, v_level = (np.minimum(x * float(spectra.levels_per_amplitude), 255).astype(int) for x in (u, v))
    units = join.clash_table(spectra).reshape(256, 16)[u_level, np.minimum(v_level // LEVELS_PER_CODE, 15)]
    assert units.max() == 255
    assert (units * 2**UNIT_BITS <= clash * float(spectra.ticks_per_load) + 1).all()


@pytest.mark.slow
def test_a_near_tie_is_found_by_its_owner_even_where_the_floats_say_otherwise():
    space, reversed_ties = space_of(71), 0
    even, odd = (make_spectra(space, side, space.budget(3000)) for side in (0, 1))
    left, right = (np.sort(sieve(side, range(1 << 17), 1 << 25, 1 << 17)[1]) for side in (even, odd))
    nearest = right[np.minimum(np.searchsorted(right, left), len(right) - 1)]
    close = np.abs((left >> HALF_BITS) - (nearest >> HALF_BITS)) <= 2
    for keys in zip(left[close].tolist(), nearest[close].tolist(), strict=True):
        signs = naive.canonical(space.signs([key & HALF_MASK for key in keys]))
        side = space.stage(space.owner(signs))
        if (keys[side] >> HALF_BITS) < (keys[1 - side] >> HALF_BITS) and naive.energy(signs) <= 3000:
            reversed_ties += 1
            owner, partner = space.owner(signs), space.halves(signs)[1 - side]
            alone = searcher.SkewSearcher(space, range(partner, partner + 1))
            assert search(alone, owner, owner + 1, 3000) == [signs]
    assert reversed_ties >= 5


def test_a_light_list_that_would_not_fit_is_refused_at_once():
    with pytest.raises(BadInput, match="needs a list of about"):
        search(space_of(131).searcher(), 0, 1, 3000)


def test_the_margin_covers_the_worst_case_of_the_error_analysis():
    """Real errors are far smaller, so no search would miss a margin that is a little too thin."""
    n = LONGEST["split", "skew"]
    power_error = 27 * n**0.5
    load_error, sum_error = 2 * (power_error + 20) + 80 + 240, 2 * (2 * power_error + 20) + 80
    # A near-tie compares two loads.
    assert 2 * max(2 * load_error, sum_error) * 2.0**-24 <= searcher.MARGIN
