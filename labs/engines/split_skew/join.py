"""Finds the light partners of a batch of streamed halves, by four tests that each pass every solution.

    L(U) + L(V) + Σ_{t∈S} h₊(|U_t|, |V_t|) ≤ R    for any set S of frequencies

This is inequality (2) of docs/math/split-skew.md, and "The search" there lists the tests. U belongs to the
streamed half and V to the light one. Tests 1 to 3 take a larger S in turn, and round every term down.
Test 4 is the whole sum (1).
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_skew.halves import TOP_LEVEL, Halves
from labs.engines.split_skew.sieve import HALF_BITS, HALF_MASK, next_rank, ranks_of
from labs.engines.split_skew.spectra import MOST_UNITS, UNIT_BITS, WIDTH, Spectra, amplitudes_of, clash_table
from labs.engines.split_skew.tiles import TILE, Band, Tiles, deal, floor_of, lay_out, place_of
from labs.vector.debug import DEBUG
from labs.vector.jit import as_int64, inlined, kernel, subroutine
from labs.vector.lanes import (
    add_saturated,
    convert,
    count_bits,
    item,
    load,
    lowest_bit,
    minimum,
    prefetch,
    store,
    to_bits,
)
from labs.vector.memory import Array, aligned, zeros
from labs.vector.reductions import any_at_most, total
from labs.vector.shuffles import TABLE_ENTRIES, look_up_bytes, store_chosen
from labs.vector.values import Vector

MOST_STREAMED = 1 << 16
"""The number of a streamed half is a word, so any word may index its arrays."""
OWN_PEAKS = 20
_FIRST_PEAKS = 8
_MORE_PEAKS = 4
_GROUP = 64
_SIFTED = 16
_AHEAD = 4
_LANE_NUMBERS = np.arange(_GROUP, dtype=np.uint16)
_MOST_EFFORT = 3_000_000
"""Of one call, in entries and in pairs of test 4."""


class Limits(NamedTuple):
    budget: np.float32
    """R, with its margin."""
    budget_ticks: int
    """The same, in ticks."""
    tie_ticks: int
    """How much heavier than the streamed half a partner may seem."""


class Workspace(NamedTuple):
    """An entry is a streamed half that passed test 2 with the present tile."""

    clashes: Array
    """[level · 16 + code]. The least that h₊ can be, in units."""
    targets: Array
    """[WIDTH]. N at each frequency, and 0 in the spare lanes."""
    ranks: Array
    """[WIDTH]. Scratch, for reading a vector one lane at a time."""
    shared_clashes: Array
    """[peak of the sweep, code, streamed half]. The units that a partner with that code costs there."""
    own_peaks: Array
    """[streamed half, peak, 2], flat. For each further peak, its offsets into `Tiles.codes` and `clashes`."""
    room: Array
    """[streamed half]. The units that its load leaves of the budget."""
    nodes: Array
    """[streamed half]."""
    admitted: Array
    """[entry]. Its streamed half."""
    slacks: Array
    """[entry]. The units that it has left after test 2, held at 255."""
    spent: Array
    """[entry modulo _SIFTED, TILE], flat. The units of the slack that each member of the tile has used."""
    candidates: Array
    """[capacity, 2]. A streamed half and a light one."""


def make_workspace(halves: Halves, ticks_per_load: float, capacity: int) -> Workspace:
    return Workspace(
        clashes=clash_table(halves, ticks_per_load),
        targets=aligned(halves.length * (np.arange(WIDTH) < halves.frequencies), np.float32),
        ranks=zeros(WIDTH, np.uint16),
        shared_clashes=zeros((2, TABLE_ENTRIES, MOST_STREAMED + _GROUP), np.uint8),
        own_peaks=zeros(MOST_STREAMED * OWN_PEAKS * 2, np.uint16),
        room=zeros(MOST_STREAMED + _GROUP, np.int16),
        nodes=zeros(MOST_STREAMED, np.int64),
        admitted=zeros(MOST_STREAMED + _GROUP, np.uint16),
        slacks=zeros(MOST_STREAMED + _GROUP, np.int16),
        spent=zeros(_SIFTED * TILE, np.uint8),
        candidates=zeros((capacity, 2), np.int64),
    )


@inlined
def _clash_row(rank: int) -> int:
    return (TOP_LEVEL - (rank >> 8)) * TABLE_ENTRIES


@kernel
def begin(streamed: Spectra, keys: Array, peaks: tuple[int, ...], limits: Limits, work: Workspace) -> None:
    """Describe a batch: each half's room, its clashes at the sweep's peaks, and its highest other ones."""
    if DEBUG:
        assert len(keys) <= MOST_STREAMED, "the number of a streamed half would not fit in a word"
    for i in range(len(keys)):
        # What is set against the room is whole units, so rounding it down loses nothing.
        work.room[i], work.nodes[i] = (limits.budget_ticks - (keys[i] >> HALF_BITS)) >> UNIT_BITS, 0
        ranks = ranks_of(streamed, keys[i] & HALF_MASK)
        store(work.ranks, 0, ranks)
        for peak in range(2):
            row = _clash_row(item(work.ranks, peaks[peak]))
            for code in range(TABLE_ENTRIES):
                store(work.shared_clashes, (peak, code, i), item(work.clashes, row + code))
        rank = as_int64(-1)
        for peak in range(OWN_PEAKS):
            rank = next_rank(ranks, rank)
            while rank & 255 == peaks[0] or rank & 255 == peaks[1]:  # no frequency may count twice
                rank = next_rank(ranks, rank)
            store(work.own_peaks, 2 * (i * OWN_PEAKS + peak), (rank & 255) * TILE)
            store(work.own_peaks, 2 * (i * OWN_PEAKS + peak) + 1, _clash_row(rank))


@inlined
def _admit(floor: tuple[int, int, int], first: int, last: int, work: Workspace) -> int:
    """Test 2: list the streamed halves that can bear a tile's least load and its least codes at the peaks."""
    count, (least_ticks, first_code, second_code) = 0, floor
    for group in range(first, last, _GROUP):
        spent = load(work.shared_clashes, (0, first_code, group), _GROUP)
        spent = add_saturated(spent, load(work.shared_clashes, (1, second_code, group), _GROUP))
        slacks = load(work.room, group, _GROUP) - (least_ticks >> UNIT_BITS) - convert(spent, np.int16)
        passed = to_bits(slacks >= 0)
        if last - group < _GROUP:  # the lanes past `last` have failed test 1, or are stale
            passed &= ~(-1 << (last - group))
        if passed:
            store_chosen(work.admitted, count, load(_LANE_NUMBERS, 0, _GROUP) + group, passed)
            # Test 3's sums stick at 255 too, so a slack of 255 passes everything, as any higher one must.
            store_chosen(work.slacks, count, minimum(slacks, MOST_UNITS), passed)
            count += count_bits(passed)
    for entry in range(count):
        _count_nodes(work, entry, TILE)
    return count


@inlined
def _count_nodes(work: Workspace, entry: int, nodes: int) -> None:
    streamed = item(work.admitted, entry)
    store(work.nodes, streamed, item(work.nodes, streamed) + nodes)


@inlined
def _try_peaks(tiles: Tiles, work: Workspace, entry: int, spent: Vector, first: int, count: int) -> int:
    """Add some of an entry's own peaks to its sums. Returns its bit if a lane is left, and else 0."""
    at = item(work.admitted, entry) * 2 * OWN_PEAKS
    for peak in range(first, first + count):
        codes = load(tiles.codes, item(work.own_peaks, at + 2 * peak), TILE)
        table = item(work.own_peaks, at + 2 * peak + 1)
        spent = add_saturated(spent, look_up_bytes(work.clashes, table, codes))
    store(work.spent, (entry & (_SIFTED - 1)) * TILE, spent)
    return int(any_at_most(spent, item(work.slacks, entry))) << (entry & (_SIFTED - 1))


@inlined
def _sift(tiles: Tiles, first: int, last: int, work: Workspace) -> int:
    """Test 3, on the entries from a multiple of _SIFTED on. Returns a bit for each that has a lane left.

    h₊ ≥ 0, so a sum that is too large after a few peaks stays so.
    """
    kept = 0
    for entry in range(first, last):
        ahead = item(work.admitted, entry + _AHEAD)  # past the last entry it is any number
        prefetch(work.own_peaks, ahead * 2 * OWN_PEAKS)
        kept |= _try_peaks(tiles, work, entry, load(tiles.extra_units, 0, TILE), 0, _FIRST_PEAKS)
    for peak in range(_FIRST_PEAKS, OWN_PEAKS, _MORE_PEAKS):
        left, kept = kept, 0
        while left:
            i = lowest_bit(left)
            left &= left - 1
            kept |= _try_peaks(tiles, work, first + i, load(work.spent, i * TILE, TILE), peak, _MORE_PEAKS)
    return kept


class Batch(NamedTuple):
    """What one call of `join` pairs. Both arrays of keys are sorted."""

    streamed: Spectra
    keys: Array
    peaks: tuple[int, ...]
    light: Spectra
    band: Band
    limits: Limits


@inlined
def _keep_solutions(
    batch: Batch, tiles: Tiles, tile: int, entry: int, work: Workspace, found: int
) -> tuple[int, int]:
    """Test 4, on the lanes that are left of an entry. Returns how many those are, and the candidates."""
    sums, pairs = entry % _SIFTED * TILE, 0
    half = item(batch.keys, item(work.admitted, entry)) & HALF_MASK
    u = amplitudes_of(batch.streamed.floats, half, 0, WIDTH)
    wanted = load(work.targets, 0, WIDTH) - u * u
    for group in range(0, TILE, _GROUP):
        left = to_bits(load(work.spent, sums + group, _GROUP) <= item(work.slacks, entry))
        pairs += count_bits(left)
        while left:
            lane = lowest_bit(left)
            left ^= 1 << lane
            partner = item(batch.band.keys, place_of(tiles, tile, group + lane)) & HALF_MASK
            v = amplitudes_of(batch.light.floats, partner, 0, WIDTH)
            if total((v * v - wanted) * (v * v - wanted)) <= batch.limits.budget:
                if found < len(work.candidates):
                    work.candidates[found, 0], work.candidates[found, 1] = half, partner
                found += 1
    _count_nodes(work, entry, pairs)
    return pairs, found


@subroutine
def _join_tile(batch: Batch, tiles: Tiles, tile: int, work: Workspace, found: int) -> tuple[int, int]:
    """Returns the effort, and the number of candidates."""
    keys, limits, floor = batch.keys, batch.limits, floor_of(batch.band, tiles, tile)
    # Test 1: the streamed half is the heavier, and both loads fit in the budget. A pair whose light
    # half is clearly the heavier is found when that one is streamed.
    first = np.searchsorted(keys, (floor[0] - limits.tie_ticks) << HALF_BITS)
    last = np.searchsorted(keys, (limits.budget_ticks - floor[0] + 1) << HALF_BITS)
    effort = admitted = _admit(floor, int(first), int(last), work)
    if admitted:
        lay_out(batch.band, tiles, tile, floor[0])
    for entry in range(0, admitted, _SIFTED):
        kept = _sift(tiles, entry, min(entry + _SIFTED, admitted), work)
        while kept:
            pairs, found = _keep_solutions(batch, tiles, tile, entry + lowest_bit(kept), work, found)
            kept, effort = kept & (kept - 1), effort + pairs
    return effort, found


@kernel
def join(batch: Batch, tiles: Tiles, work: Workspace, tile: int, found: int) -> tuple[int, int]:
    """Join a batch that `begin` has described with the tiles of a band, from `tile` on.

    It stops early once the effort is spent or the candidates overflow. Returns the next tile, and the number
    of candidates. A pair is a node if it passes test 2, and another if it passes test 3.
    """
    if tile == 0:
        deal(batch.band, batch.peaks, tiles)
    spent = 0
    while tile * TILE < len(batch.band.keys) and spent < _MOST_EFFORT and found <= len(work.candidates):
        effort, found = _join_tile(batch, tiles, tile, work, found)
        tile, spent = tile + 1, spent + effort
    return tile, found
