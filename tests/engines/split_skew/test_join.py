"""Tests 1 to 3 pass far more than the solutions, so no list would show one that is a little too strict."""

import random

import numpy as np
import pytest

from labs.engines.split_skew import join
from labs.engines.split_skew.lists import MARGIN, Lists
from labs.engines.split_skew.retired import HingeSpace
from labs.engines.split_skew.sieve import HALF_BITS, HALF_MASK
from labs.engines.split_skew.space import SkewSplitSpace
from labs.engines.split_skew.spectra import SPARE_FREQUENCY, UNIT_BITS, WIDTH
from labs.engines.split_skew.tiles import PLACE_BITS, TILE
from labs.problem import Problem
from tests import naive
from tests.engines.searching import good_sequence, search
from tests.engines.split_skew import exact

BOUND = 341


def built(space, lot, bound):
    lists = Lists(space, 0, lot, bound)
    list(lists.build())
    return lists


@pytest.fixture(scope="module")
def lists():
    space = SkewSplitSpace(Problem("skew", 75))
    return built(space, space.sweep(0).lot, BOUND)


def levels(halves, side, keys):
    spins = 1 - 2 * (((keys & HALF_MASK)[:, None] >> np.arange(halves.spins(side))) & 1)
    sizes = np.minimum(np.abs(spins @ np.array(halves.word_basis[side])) // 32, 255)
    return np.pad(sizes, ((0, 0), (0, WIDTH - halves.frequencies)))


def test_every_limit_has_its_margin(lists):
    margin = MARGIN * 38 * (2 * BOUND + 75**2)
    for bound in BOUND, BOUND - 80:
        limits, budget = lists.limits(bound), 2 * 38 * bound
        assert limits.budget - budget == pytest.approx(margin, rel=0.01)
        assert limits.budget_ticks / lists.ticks_per_load - budget == pytest.approx(margin, rel=0.01)
        assert limits.tie_ticks / lists.ticks_per_load == pytest.approx(margin, rel=0.01)


def test_the_bands_hold_every_light_half(lists):
    loads, slack = exact.load(lists.space.halves, 1, lists.lot), 0.3 * MARGIN * lists.scale
    held = set(np.concatenate([band.keys & HALF_MASK for band in lists.bands]).tolist())
    assert len(lists.bands) > 1
    assert set(np.flatnonzero(loads <= 38 * BOUND + slack)) <= held
    assert held <= set(np.flatnonzero(loads <= 38 * BOUND + 2 * slack))


def test_a_patch_has_the_partner_of_its_class_in_any_part_of_a_tile():
    space, chance, lanes = SkewSplitSpace(Problem("skew", 121)), random.Random(0), set()
    for signs in (good_sequence(space.problem, seed) for seed in range(16)):
        owner, patch = space.owner(signs), space.patch(signs, chance)
        partner, searcher = space.halves.of(signs)[1 - space.sweep(owner).side], patch.searcher()
        search(searcher, owner, owner + 1, naive.energy(signs))
        keys = searcher._lists.bands[-1].keys
        places = searcher._lists.tiles.members[: -(-len(keys) // TILE) * TILE] % (1 << PLACE_BITS)
        lanes.update(np.flatnonzero(keys[places] & HALF_MASK == partner) % TILE)
    assert {lane // 64 for lane in lanes} == {0, 1, 2, 3}


def slow_join(lists, keys, peaks, band, limits):
    """The pairs that pass test 3, and the nodes of each key. Only the dealing is the kernel's."""
    halves, clashes = lists.space.halves, lists.work.clashes.reshape(256, 16).astype(int)
    a, ticks = levels(halves, 0, keys), keys >> HALF_BITS
    others = np.where(np.isin(np.arange(WIDTH), peaks), -1, a)
    own_peaks = np.argsort(-others, kind="stable")[:, : join.OWN_PEAKS]
    places = lists.tiles.members[: -(-len(band.keys) // TILE) * TILE] % (1 << PLACE_BITS)
    assert set(places.tolist()) == set(range(len(band.keys)))
    pairs, nodes = set(), np.zeros(len(keys), int)
    for members in band.keys[places].reshape(-1, TILE):
        codes = lists.light_sieve.spectra.codes[levels(halves, 1, members)]
        least = members.min() >> HALF_BITS
        paid = np.minimum(sum(clashes[a[:, t], codes[:, t].min()] for t in peaks), 255)
        slacks = ((limits.budget_ticks - ticks) >> UNIT_BITS) - (least >> UNIT_BITS) - paid
        passes_1 = (least - limits.tie_ticks <= ticks) & (least + ticks <= limits.budget_ticks)
        for i in np.flatnonzero(passes_1 & (slacks >= 0)):
            extra = (members >> (HALF_BITS + UNIT_BITS)) - (least >> UNIT_BITS)
            spent = extra + clashes[a[i, own_peaks[i]], codes[:, own_peaks[i]]].sum(axis=1)
            passed = members[np.minimum(spent, 255) <= slacks[i]]
            nodes[i] += TILE + len(passed)
            pairs |= {(int(keys[i] & HALF_MASK), int(half)) for half in passed & HALF_MASK}
    return pairs, nodes


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "n", "bound"),
    [(SkewSplitSpace, 75, 520), (HingeSpace, 75, 520), (SkewSplitSpace, 161, 2900)],
)
def test_the_join_passes_the_pairs_that_its_slow_twin_passes(kind, n, bound):
    space, chance = kind(Problem("skew", n)), random.Random(0)
    patches = (space.patch(good_sequence(space.problem, seed), chance) for seed in range(20))
    patch = next(patch for patch in patches if patch.positions.start in space.positions(0))
    sweep, lists = space.sweep(patch.positions.start), built(space, patch.partners, bound)
    limits = lists.limits(bound)._replace(budget=np.float32("inf"))
    halves = range(patch.positions.start - sweep.offset, patch.positions.stop - sweep.offset)
    keys = np.sort(lists.streamed(sweep, halves)[:500])
    peaks, band = sweep.peaks or (SPARE_FREQUENCY,) * 2, lists.bands[0]
    spectra = lists.streamed_sieve.spectra, lists.light_sieve.spectra
    join.begin(spectra[0], keys, peaks, limits, lists.work)
    batch = join.Batch(spectra[0], keys, peaks, spectra[1], band, limits)
    tile, found = join.join(batch, lists.tiles, lists.work, 0, 0)
    assert tile * TILE >= len(band.keys) > 4 * TILE

    pairs, nodes = slow_join(lists, keys, peaks, band, limits)
    assert len(keys) > 64 and len(pairs) > 50
    assert lists.work.nodes[: len(keys)].tolist() == nodes.tolist()
    assert set(map(tuple, lists.work.candidates[:found].tolist())) == pairs
