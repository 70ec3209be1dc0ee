"""Sieves a part's sign patterns by their correlations mod 8. See docs/fold-ordinary.md, "The scan"."""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_ordinary.slices import WIDE, counter, list_within, plus_bit, plus_ones
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import count_bits, full, item, load, lowest_bit, store, without_lowest_bit
from labs.vector.memory import Array, aligned, zeros
from labs.vector.values import Vector

_LANE_BITS, _STEP_BITS, _PLANES = (64 * WIDE - 1).bit_length(), 7, 4
CHUNK_BITS = _LANE_BITS + _STEP_BITS
"""Of the free places, the lowest vary by lane, the next by step, and the rest by chunk."""


class Scan(NamedTuple):
    lane_bits: Array
    """[b]. The plane of bit b of each lane's number. The last is zero."""
    rows: Array
    """[place < 2n]. Its row of `lane_bits`."""
    free: Array
    lags: Array
    """[slot]. k, its pairs, and an offset. Even slots hold the lags with an even number of pairs."""
    residues: Array
    """[slot, bit]. Planes of the pairs that disagree, mod 4."""
    patterns: Array
    """What each lane adds to a pattern, and then each step."""
    survivors: Array

    @staticmethod
    def empty() -> "Scan":
        bits = (np.arange(64 * WIDE) >> np.arange(_LANE_BITS + 1)[:, None] & 1).astype(np.uint8)
        shapes = 96, 64, (48, 3), (48, 2, WIDE), 64 * WIDE + (1 << _STEP_BITS), (1 << CHUNK_BITS) + 4 * WIDE
        planes = aligned(np.packbits(bits, 1, "little").view(np.int64), np.int64)
        return Scan(planes, *(zeros(shape, np.int64) for shape in shapes))


@subroutine
def scan(work: Scan, n: int, places: int, twist: int, free: int, chunk: int, limit: int) -> int:
    """List the patterns of a chunk that may cost at most `limit` at the lags that a family shares."""
    count, pattern, unused = count_bits(free), 0, full(0, np.int64, WIDE)
    work.rows[:], work.free[:] = _LANE_BITS, 0
    for b in range(count):
        work.free[b], free = lowest_bit(free), without_lowest_bit(free)
        pattern |= (chunk << CHUNK_BITS >> b & 1) << work.free[b]
    for b in range(_LANE_BITS):
        if b >= count:
            unused |= load(work.lane_bits, (b, 0), WIDE)
            continue
        work.rows[work.free[b]] = work.rows[work.free[b] + n] = b
        for lane in range(0, 1 << b, 8):
            store(work.patterns, (1 << b) + lane, load(work.patterns, lane, 8) | 1 << work.free[b])
    slots, listed = 0 if limit >> _PLANES else _set_up(work, n, places, twist, pattern), 0
    for step in range(1 << min(max(count - _LANE_BITS, 0), _STEP_BITS)):
        flipped, cost = item(work.free, _LANE_BITS + lowest_bit(step + 1)), counter(limit, unused)
        for slot in range(0, slots, 2):
            low, high = _residue(work, n, twist, slot, pattern, flipped)
            odd_low, odd_high = _residue(work, n, twist, slot + 1, pattern, flipped)
            cost = plus_ones(cost, _PLANES, low, 0, odd_low ^ odd_high, high & (low ^ -1))
        listed = list_within(cost, step << _LANE_BITS, work.survivors, listed)
        work.patterns[64 * WIDE + step], pattern = pattern, pattern ^ 1 << flipped
    for i in range(listed):
        step, lane = item(work.survivors, i) >> _LANE_BITS, item(work.survivors, i) & 64 * WIDE - 1
        store(work.survivors, i, item(work.patterns, 64 * WIDE + step) | item(work.patterns, lane))
    return listed


@inlined
def _disagreements(n: int, twist: int, pattern: int, k: int) -> int:
    return pattern ^ (pattern | (pattern ^ twist) << n) >> k


@inlined
def _set_up(work: Scan, n: int, places: int, twist: int, pattern: int) -> int:
    """Return the number of slots. The lag 0, with no pairs, fills the gaps."""
    even, odd = 0, 1
    work.lags[:] = 0
    for k in range(2 - n % 2, (n + 1) // 2, 2 - n % 2):
        pairs = places & (places | places << n) >> k
        slot, even, odd = (odd, even, odd + 2) if count_bits(pairs) % 2 else (even, even + 2, odd)
        work.lags[slot, 0], work.lags[slot, 1] = k, pairs
    for slot in range(max(even, odd - 1)):
        k, pairs = work.lags[slot, 0], work.lags[slot, 1]
        outer = _disagreements(n, twist, pattern, k)
        work.lags[slot, 2] = -count_bits(outer & pairs) - (count_bits(pairs) + 1) // 2
        low = high = full(0, np.int64, WIDE)
        while pairs:
            i, pairs = lowest_bit(pairs), without_lowest_bit(pairs)
            low, high = plus_bit(low, high, _spins(work, i) ^ _spins(work, i + k) ^ -(outer >> i & 1))
        store(work.residues, (slot, 0, 0), low)
        store(work.residues, (slot, 1, 0), high)
    return max(even, odd - 1)


@inlined
def _spins(work: Scan, place: int) -> Vector:
    return load(work.lane_bits, (item(work.rows, place), 0), WIDE)


@inlined
def _residue(work: Scan, n: int, twist: int, slot: int, pattern: int, flipped: int) -> tuple[Vector, Vector]:
    """⌊−P_k/2⌋ mod 4. It also gets ready for the next step, which flips one spin."""
    k, pairs, offset = item(work.lags, (slot, 0)), item(work.lags, (slot, 1)), item(work.lags, (slot, 2))
    outer = count_bits(_disagreements(n, twist, pattern, k) & pairs) + offset
    low, high = load(work.residues, (slot, 0, 0), WIDE), load(work.residues, (slot, 1, 0), WIDE)
    store(work.residues, (slot, 1, 0), high ^ _spins(work, flipped + k) ^ _spins(work, flipped + n - k))
    return plus_bit(low, high ^ -(outer >> 1 & 1), -(outer & 1))
