"""Sieves a part's sign patterns by their correlations mod 8. See docs/fold-ordinary.md, "The scan"."""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_ordinary.slices import WORDS, counter, list_clear, plus_bit, plus_ones
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import count_bits, count_lane_bits, full, item, load, lowest_bit, store, without_lowest_bit
from labs.vector.memory import Array, aligned, zeros
from labs.vector.values import Vector

_WIDE, _SLOTS, _PLANES = 2 * WORDS, 48, 4
_LANE_BITS, CHUNK_BITS = (64 * _WIDE - 1).bit_length(), 16
"""Bit b of a pattern's number is the sign of free place b. The lowest vary by lane, and the rest by step."""
_LAG, _PAIRS, _OFFSET, _LOW, _HIGH = range(0, 5 * _SLOTS, _SLOTS)


class Scan(NamedTuple):
    lane_bits: Array
    """[b]. The plane of bit b of each lane's number. The last is zero."""
    bits: Array
    """[place < 2n]. Its bit of a number, or 63."""
    lags: Array
    """[field + slot]. Even slots hold the lags with an even number of pairs, and odd slots the others."""
    residues: Array
    """[slot, low or high]. Planes of the number of pairs that disagree, mod 4."""
    changes: Array
    """[bit of a step, slot]. What that flip does to the high plane."""
    over: Array
    patterns: Array
    """[byte of a number, value]"""
    survivors: Array

    @staticmethod
    def empty() -> "Scan":
        bits = np.packbits(np.arange(64 * _WIDE) >> np.arange(_LANE_BITS + 1)[:, None] & 1, None, "little")
        sizes = 96, 5 * _SLOTS, 2 * _SLOTS * _WIDE, 64 * _SLOTS * _WIDE, 1024, 6 * 256
        arrays = aligned(bits.view(np.int64), np.int64), *(zeros(size, np.int64) for size in sizes)
        return Scan(*arrays, zeros((1 << CHUNK_BITS) + 256, np.uint16))


@subroutine
def set_up(work: Scan, n: int, places: int, twist: int, free: int) -> int:
    """Begin at pattern 0, and return the number of slots. The lag 0, with no pairs, fills the gaps."""
    even, odd, count, lags = 0, 1, count_bits(free), work.lags
    work.bits[:], lags[:] = 63, 0
    for b in range(count):
        place, free = lowest_bit(free), without_lowest_bit(free)
        work.bits[place] = work.bits[place + n] = b
        for at in range(b // 8 * 256, b // 8 * 256 + (1 << b % 8), 8):
            store(work.patterns, at + (1 << b % 8), load(work.patterns, at, 8) | 1 << place)
    for k in range(2 - n % 2, (n + 1) // 2, 2 - n % 2):
        pairs = places & (places | places << n) >> k
        slot, even, odd = (odd, even, odd + 2) if count_bits(pairs) % 2 else (even, even + 2, odd)
        lags[_LAG + slot], lags[_PAIRS + slot] = k, pairs
    for slot in range(max(even, odd - 1)):
        k, pairs = lags[_LAG + slot], lags[_PAIRS + slot]
        lags[_OFFSET + slot] = -count_bits(pairs & twist << n - k) - (count_bits(pairs) + 1) // 2
        low = high = full(0, np.int64, _WIDE)
        while pairs:
            i, pairs = lowest_bit(pairs), without_lowest_bit(pairs)
            low, high = plus_bit(low, high, _spins(work, i) ^ _spins(work, i + k) ^ -(twist << n - k >> i & 1))
        store(work.residues, 2 * slot * _WIDE, low)
        store(work.residues, (2 * slot + 1) * _WIDE, high)
        for b in range(_LANE_BITS, count):
            i = lowest_bit(pattern_of(work, 1 << b))
            store(work.changes, ((b - _LANE_BITS) * _SLOTS + slot) * _WIDE, _spins(work, i + k) ^ _spins(work, i + n - k))
    return max(even, odd - 1)


@inlined
def _spins(work: Scan, place: int) -> Vector:
    return load(work.lane_bits, min(item(work.bits, place), _LANE_BITS) * _WIDE, _WIDE)


@inlined
def pattern_of(work: Scan, number: int) -> int:
    pattern = 0
    for byte in range(6):
        pattern |= item(work.patterns, 256 * byte + (number >> 8 * byte & 255))
    return pattern


@subroutine
def scan(work: Scan, n: int, twist: int, slots: int, free: int, chunk: int, limit: int) -> int:
    """List the numbers of the next chunk, mod 2¹⁶, that may cost at most `limit` at a family's shared lags."""
    first, steps, unused = chunk << CHUNK_BITS - _LANE_BITS, 1 << CHUNK_BITS - _LANE_BITS, full(0, np.int64, _WIDE)
    for b in range(free, _LANE_BITS):
        unused |= load(work.lane_bits, b * _WIDE, _WIDE)
    work.over[:] = -1
    for step in range(first, min(first + steps, 1 << max(free - _LANE_BITS, 0))):
        gray, cost = step ^ step >> 1, counter(limit, unused)
        pattern = pattern_of(work, gray << _LANE_BITS)
        for at in range(0, slots, 8):
            disagree = pattern ^ (pattern | (pattern ^ twist) << n) >> load(work.lags, _LAG + at, 8)
            outer = count_lane_bits(disagree & load(work.lags, _PAIRS + at, 8)) + load(work.lags, _OFFSET + at, 8)
            store(work.lags, _LOW + at, outer << 63 >> 63)
            store(work.lags, _HIGH + at, outer << 62 >> 63)
        for slot in range(0, 0 if limit >> _PLANES else slots, 2):
            low, high = _residue(work, slot, lowest_bit(step + 1))
            odd_low, odd_high = _residue(work, slot + 1, lowest_bit(step + 1))
            cost = plus_ones(cost, _PLANES, low, 0, odd_low ^ odd_high, high & (low ^ -1))
        store(work.over, (gray & steps - 1) * _WIDE, cost[5])
    count = 0
    for at in range(0, 1 << max(min(free, CHUNK_BITS) - 6, 0), 64):
        count = list_clear(work.over[at:], 64 * at, work.survivors, count)
    return count


@inlined
def _residue(work: Scan, slot: int, flipped: int) -> tuple[Vector, Vector]:
    """⌊−P_k/2⌋ mod 4. It also gets ready for the next step, which flips one spin."""
    low, high = load(work.residues, 2 * slot * _WIDE, _WIDE), load(work.residues, (2 * slot + 1) * _WIDE, _WIDE)
    store(work.residues, (2 * slot + 1) * _WIDE, high ^ load(work.changes, (flipped * _SLOTS + slot) * _WIDE, _WIDE))
    return plus_bit(low, high ^ item(work.lags, _HIGH + slot), item(work.lags, _LOW + slot))
