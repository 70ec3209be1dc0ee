"""Each step of docs/math/split-skew.md, against arithmetic in doubles or whole numbers."""

import random
from fractions import Fraction

import numpy as np
import pytest

from labs.engines.split_skew import lists as lists_module
from labs.engines.split_skew.halves import BASIS_SCALE, SMOOTH, WORDS_PER_LEVEL, Halves
from labs.engines.split_skew.lists import MARGIN, Lists
from labs.engines.split_skew.retired import HingeSpace
from labs.engines.split_skew.searcher import SkewSearcher
from labs.engines.split_skew.sieve import HALF_BITS, HALF_MASK, by_peaks, keys_within
from labs.engines.split_skew.space import SkewSplitSpace
from labs.engines.split_skew.spectra import UNIT_BITS, make_spectra, word_error
from labs.errors import BadInput
from labs.problem import Problem
from tests import naive
from tests.engines.searching import LONGEST, search
from tests.engines.split_skew import exact

LENGTHS = [3, 5, 7, 21, 63, 89, 121, 127, 141, 161]
each_space = pytest.mark.parametrize(
    "space",
    [
        kind(Problem("skew", n))
        for kind, longest in ((HingeSpace, 141), (SkewSplitSpace, 161))
        for n in LENGTHS
        if n <= longest
    ],
    ids=lambda space: f"{space.numbering} {space.problem.n}",
)


def space_of(n):
    return SkewSplitSpace(Problem("skew", n))


def lists_of(space):
    return Lists(space, 0, range(1), space.problem.n**2 // 16)


@each_space
def test_the_loads_and_the_clashes_give_the_energy(space):
    halves, generator = space.halves, random.Random(0)
    for _ in range(10):
        pair = [generator.randrange(halves.count(side)) for side in (0, 1)]
        signs = halves.signs(pair)
        assert halves.of(signs) == pair
        a, b = (exact.amplitudes(halves, side, pair[side]) for side in (0, 1))
        clashes = exact.clash(halves, a, b)
        total = exact.load(halves, 0, pair[0]) + exact.load(halves, 1, pair[1]) + clashes.sum()
        assert total == pytest.approx(2 * halves.frequencies * naive.energy(signs), rel=1e-9)
        assert clashes.min() > -1e-6
        if halves.shape == SMOOTH:
            assert clashes == pytest.approx(exact.smooth_clash(a, b, halves.reach), abs=1e-6)


def test_the_smooth_clash_falls_to_zero_on_its_line_and_rises_beyond():
    c, sizes = Fraction(3), np.array([Fraction(i, 8) for i in range(50)])
    clashes = exact.smooth_clash(sizes[:, None], sizes, c)
    for column, b in zip(clashes.T, sizes, strict=True):
        lowest = int(8 * max(c - b, 0))
        assert column[lowest] == 0
        assert (np.diff(column[: lowest + 1]) <= 0).all() and (np.diff(column[lowest:]) >= 0).all()


def test_no_entry_of_the_whole_number_basis_hangs_on_a_library_s_last_digits():
    for n in range(3, LONGEST["split", "skew"] + 1, 2):
        scaled = np.concatenate([Halves(n, SMOOTH).basis(side) for side in (0, 1)]) * BASIS_SCALE
        assert np.abs(scaled % 1 - 0.5).min() > 4e-6


@pytest.mark.slow
@each_space
def test_the_sieve_keeps_the_halves_within_a_load_and_errs_within_the_analysis(space):
    lists, halves = lists_of(space), space.halves
    for side, sieve in enumerate((lists.streamed_sieve, lists.light_sieve)):
        numbers = range(halves.count(side))[halves.count(side) * 5 // 17 :][:300]
        loads = exact.load(halves, side, numbers)
        owners_loads = [halves.exact_load(side, half) / (3 * 100**2 * BASIS_SCALE**4) for half in numbers]
        most = np.median(loads) + 1e-4 * lists.scale
        keys = keys_within(sieve, numbers, int(most * lists.ticks_per_load))
        assert (keys & HALF_MASK).tolist() == np.array(numbers)[loads <= most].tolist()
        allowed = 400 * 2.0**-24 * lists.scale
        assert (keys >> HALF_BITS) / lists.ticks_per_load == pytest.approx(loads[loads <= most], abs=allowed)
        constant = halves.frequencies * halves.constant
        assert owners_loads == pytest.approx(loads - constant, rel=1e-6, abs=allowed / 10)


@pytest.mark.parametrize("n", LENGTHS)
@pytest.mark.parametrize("side", [0, 1])
def test_the_kernel_names_the_peaks_that_the_numbering_names(n, side):
    halves, generator = Halves(n, SMOOTH), np.random.default_rng(n)
    numbers = np.unique([0, halves.count(side) - 1, *generator.integers(halves.count(side), size=300)])
    keys, starts = by_peaks(make_spectra(halves, side), numbers, halves.peak_distance)
    groups = np.searchsorted(starts, np.arange(len(keys)), side="right") - 1
    found = [(divmod(group, halves.frequencies), key) for group, key in zip(groups, keys, strict=True)]
    assert found == sorted((halves.peaks(side, half), half) for half in numbers.tolist())
    assert {peaks for peaks, _ in found} <= set(space_of(n).peak_order)


@each_space
def test_the_clash_table_never_exceeds_the_clash(space):
    """Each word is as far above its amplitude as any can be."""
    lists, halves = lists_of(space), space.halves
    worst = max(
        np.abs(np.array(halves.word_basis[s]) - 256 * np.array(halves.basis(s))).sum(0).max() for s in (0, 1)
    )
    assert worst <= word_error(halves) < worst + 0.01
    words = np.arange(0, 300 * WORDS_PER_LEVEL, 8)
    sizes, levels = np.maximum(words - worst, 0) / 256, np.minimum(words // WORDS_PER_LEVEL, 255)
    units = lists.work.clashes.reshape(256, 16)[levels[:, None], lists.light_sieve.spectra.codes[levels]]
    assert units.max() == 255
    ticks = exact.clash(halves, sizes[:, None], sizes) * lists.ticks_per_load
    assert (units * 2.0**UNIT_BITS <= ticks + 1e-3).all()


@pytest.mark.slow
@pytest.mark.parametrize("kind", [HingeSpace, SkewSplitSpace])
def test_a_near_tie_is_found_by_its_owner_even_where_the_floats_say_otherwise(kind):
    space, bound, ties = kind(Problem("skew", 71)), 1400, 0
    lists = Lists(space, 0, range(1), bound)
    sieves = lists.streamed_sieve, lists.light_sieve
    left, right = (np.sort(keys_within(sieve, range(1 << 17), 1 << 19)) for sieve in sieves)
    nearest = right[np.minimum(np.searchsorted(right, left), len(right) - 1)]
    close = (left >> HALF_BITS) == (nearest >> HALF_BITS)
    for keys in zip(left[close].tolist()[:400], nearest[close].tolist(), strict=False):
        signs = naive.canonical(space.halves.signs([key & HALF_MASK for key in keys]))
        if naive.energy(signs) <= bound and ties < 10:
            ties += 1
            owner = space.owner(signs)
            partner = space.halves.of(signs)[1 - space.sweep(owner).side]
            alone = SkewSearcher(space, range(partner, partner + 1))
            assert search(alone, owner, owner + 1, bound) == [signs]
            alone._lists.light += 100 << HALF_BITS  # two loads can err by 800 εQ, and a tick is 8 εQ
            assert search(alone, owner, owner + 1, bound) == [signs]
    assert ties == 10


@pytest.mark.parametrize("n", [131, 161])
def test_a_light_list_that_would_not_fit_is_refused_at_once(n):
    with pytest.raises(BadInput, match="needs a list of about"):
        search(space_of(n).searcher(), 0, 1, 4000)


def test_no_job_declares_or_may_hold_two_gigabytes():
    for space in map(space_of, range(3, LONGEST["split", "skew"] + 1, 2)):
        assert space.memory_mb <= 500 + space.most_list_mb < 2000


def test_the_margin_covers_the_worst_case_of_the_error_analysis():
    """Real errors are far smaller, so no search would miss a margin that is a little too thin."""
    length = LONGEST["split", "skew"]
    n = (length + 1) // 2
    amplitude_error = 5.4 * n / length**0.5
    load_error = 5.6 * amplitude_error + 30 + 2 * n + 14
    sum_error = 2 * (2 * 2**0.5 * amplitude_error + 6) + 96
    assert 2 * max(2 * load_error, sum_error) * 2.0**-24 <= MARGIN


def test_a_long_list_is_sorted_in_parts(monkeypatch):
    monkeypatch.setattr(lists_module, "PIECE", 10)
    keys = np.random.default_rng(0).integers(-500, 500, size=1001)
    expected = sorted(keys)
    assert len(list(lists_module._sort(keys))) > 10
    assert keys.tolist() == expected
