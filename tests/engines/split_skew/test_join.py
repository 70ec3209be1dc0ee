"""Tests 1 to 3 pass far more than the solutions, so no list would show one that is a little too strict."""

import random

import numba
import numpy as np
import pytest

from labs.engines.split_skew import join
from labs.engines.split_skew.searcher import MARGIN, SkewSearcher
from labs.engines.split_skew.space import SkewSplitSpace
from labs.engines.split_skew.spectra import (
    HALF_BITS,
    HALF_MASK,
    LEVELS_PER_CODE,
    UNIT_BITS,
    WIDTH,
    sieve,
)
from labs.engines.split_skew.tiles import _measure
from labs.problem import Problem
from tests import naive
from tests.engines.searching import good_sequence, search

SPACE, BOUND = SkewSplitSpace(Problem("skew", 75)), 341


@pytest.fixture(scope="module")
def searcher():
    searcher = SkewSearcher(SPACE)
    while searcher.advance(0, 1, BOUND).stop == 0:
        pass
    return searcher


def levels(spectra, keys):
    out = np.zeros((len(keys), WIDTH), np.uint8)
    _measure(spectra, keys, out)
    return out.astype(int)


@numba.njit
def admit(tiles, tile, count, work):
    return join._admit(tiles, tile, 0, count, work)


def test_every_limit_has_its_margin(searcher):
    spectra = searcher._partners.streamed
    for bound in BOUND, BOUND - 80:
        limits, budget = searcher._limits(spectra, bound), SPACE.budget(bound)
        ticks = budget * float(spectra.ticks_per_load)
        assert limits.budget / budget - 1 == pytest.approx(MARGIN, rel=0.01)
        assert limits.budget_ticks / ticks - 1 == pytest.approx(MARGIN, rel=0.01)
        assert limits.tie_ticks / ticks == pytest.approx(MARGIN, rel=0.01)


def test_the_tiles_hold_every_light_half(searcher):
    partners = searcher._partners
    half_budget = int(SPACE.budget(BOUND) * float(partners.light.ticks_per_load) * (1 + MARGIN)) // 2
    _, keys = sieve(partners.light, range(len(SPACE.positions(1))), half_budget, SPACE.size)
    assert set(partners.tiles.keys.ravel().tolist()) == set(keys.tolist())


def test_a_patch_has_the_partner_of_its_class_in_any_part_of_a_tile():
    space, chance, lanes = SkewSplitSpace(Problem("skew", 121)), random.Random(0), set()
    for signs in (good_sequence(space.problem, seed) for seed in range(16)):
        partner = space.halves(signs)[1 - space.stage(space.owner(signs))]
        patch = space.patch(signs, chance)
        searcher = patch.searcher()
        search(searcher, patch.positions[0], patch.positions[1], naive.energy(signs))
        lanes.add(np.argwhere((searcher._partners.tiles.keys & HALF_MASK) == partner)[0, 1])
    assert {lane // 64 for lane in lanes} == {0, 1, 2, 3}


@pytest.mark.slow
def test_the_join_passes_the_pairs_that_its_slow_twin_passes(searcher):
    partners = searcher._partners
    streamed, light, tiles = partners.streamed, partners.light, partners.tiles
    limits = searcher._limits(streamed, BOUND)._replace(budget=np.float32("inf"))
    keys = np.sort(sieve(streamed, range(30_000, 60_000), limits.budget_ticks, 30_000)[1])
    nodes, found = join.join(streamed, keys, light, tiles, limits, partners.work)

    clashes, ticks, p = join.clash_table(light).reshape(256, 16), keys >> HALF_BITS, levels(streamed, keys)
    own_peaks = np.argsort(-p, kind="stable")[:, :16]
    expected, expected_nodes = set(), np.zeros(len(keys), int)
    for tile, (members, peaks) in enumerate(zip(tiles.keys, tiles.peaks, strict=True)):
        q, least = levels(light, members), members.min() >> HALF_BITS
        shared = peaks[:, 0]
        paid = clashes[q.min(axis=0)[shared], np.minimum(p[:, shared] // LEVELS_PER_CODE, 15)].sum(axis=1)
        codes = np.minimum(q // LEVELS_PER_CODE, 15)
        codes[:, shared] = 0
        slacks = ((limits.budget_ticks - ticks) >> UNIT_BITS) - (least >> UNIT_BITS) - np.minimum(paid, 255)
        admitted = admit(tiles, tile, len(keys), partners.work)
        assert partners.work.admitted[:admitted].tolist() == np.flatnonzero(slacks >= 0).tolist()
        for i in np.flatnonzero((least - limits.tie_ticks <= ticks) & (least + ticks <= limits.budget_ticks)):
            extra = (members >> (HALF_BITS + UNIT_BITS)) - (least >> UNIT_BITS)
            spent = extra + clashes[p[i, own_peaks[i]], codes[:, own_peaks[i]]].sum(axis=1)
            passed = members[np.minimum(spent, 255) <= slacks[i]]
            expected_nodes[i] += len(members) + len(passed)
            expected |= {(int(keys[i] & HALF_MASK), int(half)) for half in passed & HALF_MASK}
    assert len(expected) > 1000
    assert nodes.tolist() == expected_nodes.tolist()
    assert set(map(tuple, partners.work.candidates[:found].tolist())) == expected
