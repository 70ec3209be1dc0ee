"""Finds the light partners of a batch of streamed halves, by four tests that each pass every solution.

    L(p) + L(q) + Σ_{t∈S} h(p_t, q_t) ≤ R    for any set S of frequencies

This is inequality (2) of docs/split-skew.md, and "The search" there lists the tests. p is the power of the
streamed half and q that of the light one. Tests 1 to 3 take a larger S in turn, and round every term down.
Test 4 is the whole sum (1).
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_skew.spectra import (
    HALF_BITS,
    HALF_MASK,
    LEVELS_PER_CODE,
    TOP_CODE,
    TOP_LEVEL,
    UNIT_BITS,
    WIDTH,
    Spectra,
    amplitudes_of,
    levels_of,
)
from labs.engines.split_skew.tiles import SHARED_PEAKS, TILE, Tiles
from labs.vector.debug import DEBUG
from labs.vector.jit import as_int64, inlined, kernel, subroutine
from labs.vector.lanes import (
    add_saturated,
    convert,
    count_bits,
    full,
    item,
    load,
    lowest_bit,
    minimum,
    store,
    to_bits,
)
from labs.vector.memory import Array, aligned, zeros
from labs.vector.reductions import any_at_most, least, total
from labs.vector.shuffles import TABLE_ENTRIES, look_up_bytes, store_chosen
from labs.vector.values import Vector

MOST_STREAMED = 1 << 15
_OWN_PEAKS = 16
_FIRST_PEAKS = 7
_MORE_PEAKS = 3
_GROUP = 64
_SIFTED = 128
_SATURATED = 255


class Limits(NamedTuple):
    budget: np.float32
    """R, with its margin."""
    budget_ticks: int
    """The same, in ticks."""
    tie_ticks: int
    """How much heavier than the streamed half a partner may seem."""


class Workspace(NamedTuple):
    """An entry is a streamed half that passed test 2 with the present tile. A survivor passed test 3."""

    clashes: Array
    """[level · 16 + code]. The least that h can be, in units."""
    targets: Array
    """[WIDTH]. T at each frequency, and 0 in the spare lanes."""
    lane_numbers: Array
    """[WIDTH]. 0, 1, 2 …"""
    one_half_codes: Array
    """[WIDTH]. Scratch, for reading a vector of codes one lane at a time."""
    streamed_codes: Array
    """[frequency, streamed half]."""
    own_peaks: Array
    """[streamed half, peak, 2], flat. For each peak, its offsets into `tile_codes` and `clashes`."""
    room: Array
    """[streamed half]. The units that its load leaves of the budget."""
    admitted: Array
    """[entry]. Its streamed half."""
    slacks: Array
    """[entry]. The units that it has left after test 2, held at 255."""
    tile_codes: Array
    """[frequency, TILE], flat. The present tile's codes, one to a byte."""
    survivors: Array
    """[survivor]. Its entry."""
    spent: Array
    """[survivor, TILE], flat. The units of the slack that each member of the tile has used."""
    candidates: Array
    """[capacity, 2]. A streamed half and a light one."""
    node_steps: Array
    """[streamed half]. Its nodes, less those of the half before. So two writes count for a row of halves."""


def clash_table(spectra: Spectra) -> Array:
    """h rises with both powers, so its value where a level and a code begin is its least."""
    # A level was rounded to nearest before it was rounded down.
    powers = (np.arange(TOP_LEVEL + 1) * (1 - 2.0**-20) / float(spectra.levels_per_amplitude)) ** 2
    p, q = powers[:, None], powers[::LEVELS_PER_CODE][:TABLE_ENTRIES]
    joint, first, second = (np.maximum(x - float(spectra.target), 0) ** 2 for x in (p + q, p, q))
    units = (joint - first - second) * float(spectra.ticks_per_load) / (1 << UNIT_BITS)
    return np.clip(np.floor(units), 0, _SATURATED).ravel()


def make_workspace(spectra: Spectra, capacity: int) -> Workspace:
    return Workspace(
        clashes=aligned(clash_table(spectra), np.uint8),
        targets=aligned(spectra.target * (np.arange(WIDTH) < spectra.frequencies), np.float32),
        lane_numbers=aligned(np.arange(WIDTH), np.uint16),
        one_half_codes=zeros(WIDTH, np.uint8),
        streamed_codes=zeros((WIDTH, MOST_STREAMED + _GROUP), np.uint8),
        own_peaks=zeros(MOST_STREAMED * _OWN_PEAKS * 2, np.uint16),
        room=zeros(MOST_STREAMED + _GROUP, np.int16),
        admitted=zeros(MOST_STREAMED + _GROUP, np.uint16),
        slacks=zeros(MOST_STREAMED + _GROUP, np.int16),
        tile_codes=zeros(WIDTH * TILE, np.uint8),
        survivors=zeros(_SIFTED, np.int64),
        spent=zeros(_SIFTED * TILE, np.uint8),
        candidates=zeros((capacity, 2), np.int64),
        node_steps=zeros(MOST_STREAMED + 1, np.int64),
    )


@subroutine
def _describe_streamed(spectra: Spectra, keys: Array, limits: Limits, work: Workspace) -> None:
    """Each streamed half's room, its codes, and its highest frequencies, each of them once."""
    for i in range(len(keys)):
        # What is set against the room is whole units, so rounding it down loses nothing.
        work.room[i] = (limits.budget_ticks - (keys[i] >> HALF_BITS)) >> UNIT_BITS
        levels = levels_of(spectra, keys[i] & HALF_MASK)
        store(work.one_half_codes, 0, minimum(levels // LEVELS_PER_CODE, TOP_CODE))
        for t in range(spectra.frequencies):
            store(work.streamed_codes, (t, i), item(work.one_half_codes, t))
        # A rank is lower for a higher level, and has its frequency in the low byte, so no two are equal.
        ranks = ((TOP_LEVEL - convert(levels, np.uint16)) << 8) | load(work.lane_numbers, 0, WIDTH)
        floor = 0
        for peak in range(_OWN_PEAKS):
            # Ranks that were taken wrap around, to above all the others.
            rank = least(ranks - floor) + floor
            store(work.own_peaks, 2 * (i * _OWN_PEAKS + peak), (rank & 255) * TILE)
            store(work.own_peaks, 2 * (i * _OWN_PEAKS + peak) + 1, (TOP_LEVEL - (rank >> 8)) * TABLE_ENTRIES)
            floor = rank + 1


@inlined
def _admit(tiles: Tiles, tile: int, first: int, last: int, work: Workspace) -> int:
    """Test 2: list the streamed halves that can bear the peaks which the whole tile shares.

    No member has less load, or less power at those peaks, so a half that fails has no partner in the tile.
    """
    count, least_units = 0, item(tiles.least_ticks, tile) >> UNIT_BITS
    for group in range(first, last, _GROUP):
        spent = full(0, np.uint8, _GROUP)
        for peak in range(SHARED_PEAKS):
            t, level = item(tiles.peaks, (tile, peak, 0)), item(tiles.peaks, (tile, peak, 1))
            codes = load(work.streamed_codes, (t, group), _GROUP)
            spent = add_saturated(spent, look_up_bytes(work.clashes, level * TABLE_ENTRIES, codes))
        slacks = load(work.room, group, _GROUP) - least_units - convert(spent, np.int16)
        passed = to_bits(slacks >= 0)
        if last - group < _GROUP:  # the lanes past `last` have failed test 1, or are stale
            passed &= ~(-1 << (last - group))
        store_chosen(work.admitted, count, load(work.lane_numbers, 0, _GROUP) + group, passed)
        # Test 3's sums stick at 255 too, so a slack of 255 passes everything, as any higher one must.
        store_chosen(work.slacks, count, minimum(slacks, _SATURATED), passed)
        count += count_bits(passed)
    return count


@inlined
def _unpack(tiles: Tiles, tile: int, work: Workspace) -> None:
    """Fill `tile_codes`."""
    for pair in range(tiles.codes.shape[1]):
        two_codes = load(tiles.codes, (tile, pair, 0), TILE)
        store(work.tile_codes, 2 * pair * TILE, two_codes & 15)
        store(work.tile_codes, (2 * pair + 1) * TILE, two_codes >> 4)
    # Test 2 has paid for these frequencies, so test 3 must not: h is 0 where q is.
    for peak in range(SHARED_PEAKS):
        store(work.tile_codes, item(tiles.peaks, (tile, peak, 0)) * TILE, full(0, np.uint8, TILE))


@inlined
def _try_peaks(work: Workspace, entry: int, spent: Vector, first: int, count: int, kept: int) -> int:
    """Add some of an admitted half's peaks, and keep the entry if a lane is left.

    There is no branch: the entry is written as survivor `kept`, and overwritten unless the count goes up.
    """
    at = item(work.admitted, entry) * 2 * _OWN_PEAKS
    for peak in range(first, first + count):
        codes = load(work.tile_codes, item(work.own_peaks, at + 2 * peak), TILE)
        table = item(work.own_peaks, at + 2 * peak + 1)
        spent = add_saturated(spent, look_up_bytes(work.clashes, table, codes))
    store(work.spent, kept * TILE, spent)
    store(work.survivors, kept, entry)
    return kept + any_at_most(spent, item(work.slacks, entry))


@subroutine
def _sift(extra_units: Array, first: int, last: int, work: Workspace) -> int:
    """Test 3: keep the admitted halves whose own peaks some lane can bear, with each lane's sum.

    h ≥ 0, so a sum that is too large after a few peaks stays so. Returns the number of survivors.
    """
    kept = 0
    for entry in range(first, last):
        kept = _try_peaks(work, entry, load(extra_units, 0, TILE), 0, _FIRST_PEAKS, kept)
    for peak in range(_FIRST_PEAKS, _OWN_PEAKS - _MORE_PEAKS + 1, _MORE_PEAKS):
        left, kept = kept, 0
        for i in range(left):
            spent = load(work.spent, i * TILE, TILE)
            kept = _try_peaks(work, item(work.survivors, i), spent, peak, _MORE_PEAKS, kept)
    return kept


@inlined
def _count_nodes(work: Workspace, first: int, last: int, nodes: int) -> None:
    """Add to the nodes of each of the streamed halves `first … last − 1`."""
    store(work.node_steps, first, item(work.node_steps, first) + nodes)
    store(work.node_steps, last, item(work.node_steps, last) - nodes)


@inlined
def _keep_solutions(
    u: Vector, half: int, light: Spectra, keys: Array, i: int, budget: np.float32, work: Workspace, found: int
) -> int:
    """Test 4, on the lanes that are left of survivor i: the whole sum of (p + q − T)², with p = u²."""
    wanted, entry = load(work.targets, 0, WIDTH) - u * u, item(work.survivors, i)
    streamed = item(work.admitted, entry)
    for group in range(0, TILE, _GROUP):
        left = to_bits(load(work.spent, i * TILE + group, _GROUP) <= item(work.slacks, entry))
        _count_nodes(work, streamed, streamed + 1, count_bits(left))
        while left:
            lane = lowest_bit(left)
            left ^= 1 << lane
            partner = keys[group + lane] & HALF_MASK
            v = amplitudes_of(light, partner)
            if total((v * v - wanted) * (v * v - wanted)) <= budget:
                if found < len(work.candidates):
                    work.candidates[found, 0], work.candidates[found, 1] = half, partner
                found += 1
    return found


@kernel
def join(
    streamed: Spectra, keys: Array, light: Spectra, tiles: Tiles, limits: Limits, work: Workspace
) -> tuple[Array, int]:
    """Join sorted `keys` with the tiles. Returns the nodes of each key, and the number of candidates.

    A pair is a node if it passes test 1, and another if it passes test 3. So the nodes witness every test
    that prunes. It gives up once the candidates overflow.
    """
    if DEBUG:
        assert len(keys) <= MOST_STREAMED, "the number of a streamed half would not fit in a word"
    _describe_streamed(streamed, keys, limits, work)
    work.node_steps[: len(keys)] = 0
    found = as_int64(0)
    for tile in range(len(tiles.keys)):
        # Test 1: the streamed half is the heavier, and both loads fit in the budget. A pair whose light
        # half is clearly the heavier is found when that one is streamed.
        least_ticks = tiles.least_ticks[tile]
        first = np.searchsorted(keys, (least_ticks - limits.tie_ticks) << HALF_BITS)
        last = np.searchsorted(keys, (limits.budget_ticks - least_ticks + 1) << HALF_BITS)
        if first >= last:
            continue
        _count_nodes(work, first, last, TILE)
        admitted = _admit(tiles, tile, first, last, work)
        if admitted:
            _unpack(tiles, tile, work)
        for entry in range(0, admitted, _SIFTED):
            for i in range(_sift(tiles.extra_units[tile], entry, min(entry + _SIFTED, admitted), work)):
                half = keys[work.admitted[work.survivors[i]]] & HALF_MASK
                u = amplitudes_of(streamed, half)
                found = _keep_solutions(u, half, light, tiles.keys[tile], i, limits.budget, work, found)
        if found > len(work.candidates):
            break
    return np.cumsum(work.node_steps[: len(keys)]), found
