"""Sieves a part's sign patterns by their correlations mod 8. See docs/math/fold-ordinary.md, "The scan"."""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_ordinary.slices import WORDS, counter, list_clear, plus, plus_bit
from labs.vector import lanes
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import count_bits, full, item, load, lowest_bit, store, without_lowest_bit
from labs.vector.memory import Array, aligned, zeros
from labs.vector.values import Vector

_WIDE, _SLOTS, _PLANES = 2 * WORDS, 48, 4
_LANE_BITS, CHUNK_BITS = (64 * _WIDE - 1).bit_length(), 16
"""Bit b of a pattern's number is the sign of free place b. The lowest vary by lane, and the rest by step."""
_STEPS = 1 << CHUNK_BITS - _LANE_BITS
_LAG, _PAIRS, _OFFSET, _LOW, _HIGH, _IN_USE = range(0, 6 * _SLOTS, _SLOTS)


class Part(NamedTuple):
    n: int
    places: int
    twist: int
    """The places that change sign on going round: none for p, and all for q."""
    free: int
    chunk: int
    high_bits: int
    """Those that all the numbers of the chunk have."""
    limit: int


class Scan(NamedTuple):
    lane_bits: Array
    """[b]. The plane of bit b of each lane's number. The last is zero."""
    survivors: Array
    bits: Array
    """[place < 2n]. Its bit of a number, or 63."""
    lags: Array
    """[field + slot]. Even slots hold the lags with an even number of pairs, and odd slots the others."""
    residues: Array
    """[slot, low or high]. The planes of D(x), and of twice the terms that x shares with y."""
    changes: Array
    """[bit of a step, slot]. What that flip does to the high plane."""
    patterns: Array
    """[byte of a number, its value]"""
    over: Array

    @staticmethod
    def empty() -> "Scan":
        bits = np.packbits(np.arange(64 * _WIDE) >> np.arange(_LANE_BITS + 1)[:, None] & 1, None, "little")
        sizes = 96, _IN_USE + 1, 2 * _SLOTS * _WIDE, 64 * _SLOTS * _WIDE, 6 * 256, _STEPS * _WIDE
        survivors = zeros((1 << CHUNK_BITS) + 256, np.uint16)
        return Scan(aligned(bits.view(int), int), survivors, *(zeros(size, int) for size in sizes))


@subroutine
def scan(work: Scan, part: Part) -> int:
    """List the numbers, mod 2¹⁶, of the next chunk whose shared lags may cost no more than the limit."""
    free, unused, lags = count_bits(part.free), full(0, np.int64, _WIDE), work.lags
    if part.chunk == 0:
        _set_up(work, part)
    for b in range(free, _LANE_BITS):
        unused |= load(work.lane_bits, b * _WIDE, _WIDE)
    steps, slots = min(_STEPS, 1 << max(free - _LANE_BITS, 0)), 0 if part.limit >> _PLANES else lags[_IN_USE]
    for step in range(part.chunk * steps, (part.chunk + 1) * steps):
        y, cost = pattern_of(work, (step ^ step >> 1) << _LANE_BITS), counter(part.limit, unused)
        for at in range(0, slots, 8):
            disagree = y ^ (y | (y ^ part.twist) << part.n) >> load(lags, _LAG + at, 8)
            outer = lanes.count_lane_bits(disagree & load(lags, _PAIRS + at, 8)) + load(lags, _OFFSET + at, 8)
            store(lags, _LOW + at, outer << 63 >> 63)
            store(lags, _HIGH + at, outer << 62 >> 63)
        for slot in range(0, slots, 2):
            low, high = _residue(work, slot, lowest_bit(step + 1))
            odd_low, odd_high = _residue(work, slot + 1, lowest_bit(step + 1))
            cost = plus(cost, _PLANES, low, 0, odd_low ^ odd_high, high & (low ^ -1))
        store(work.over, (step ^ step >> 1) % _STEPS * _WIDE, cost[5])
    return list_clear(work.over, steps * _WIDE, work.survivors)


@inlined
def _residue(work: Scan, slot: int, flipped: int) -> tuple[Vector, Vector]:
    """⌊−P_k/2⌋ mod 4. It also gets ready for the next step, which flips one spin."""
    at, change = 2 * slot * _WIDE, load(work.changes, (flipped * _SLOTS + slot) * _WIDE, _WIDE)
    low, high = load(work.residues, at, _WIDE), load(work.residues, at + _WIDE, _WIDE)
    store(work.residues, at + _WIDE, high ^ change)
    return plus_bit(low, high ^ item(work.lags, _HIGH + slot), item(work.lags, _LOW + slot))


@inlined
def _set_up(work: Scan, part: Part) -> None:
    """The lag 0, with no pairs, fills the gaps among the slots."""
    even, odd, n, free, lags = 0, 1, part.n, part.free, work.lags
    work.bits[:], lags[:] = 63, 0
    for b in range(count_bits(free)):
        place, free = lowest_bit(free), without_lowest_bit(free)
        work.bits[place] = work.bits[place + n] = b
        for at in range(b // 8 * 256, b // 8 * 256 + (1 << b % 8), 8):
            store(work.patterns, at + (1 << b % 8), load(work.patterns, at, 8) | 1 << place)
    for k in range(2 - n % 2, (n + 1) // 2, 2 - n % 2):
        pairs = part.places & (part.places | part.places << n) >> k
        slot, even, odd = (odd, even, odd + 2) if count_bits(pairs) % 2 else (even, even + 2, odd)
        lags[_LAG + slot], lags[_PAIRS + slot], lags[_IN_USE] = k, pairs, max(even, odd - 1)
    for slot in range(lags[_IN_USE]):
        k, pairs = lags[_LAG + slot], lags[_PAIRS + slot]
        twisted, low = pairs & part.twist << n - k, full(0, np.int64, _WIDE)
        lags[_OFFSET + slot], high = -count_bits(twisted) - (count_bits(pairs) + 1) // 2, low
        while pairs:
            i, pairs = lowest_bit(pairs), without_lowest_bit(pairs)
            low, high = plus_bit(low, high, _spins(work, i) ^ _spins(work, i + k) ^ -(twisted >> i & 1))
        store(work.residues, 2 * slot * _WIDE, lanes.joined(low, high))
        for b in range(count_bits(part.free) - _LANE_BITS):
            i = lowest_bit(pattern_of(work, 1 << _LANE_BITS + b))
            store(work.changes, (b * _SLOTS + slot) * _WIDE, _spins(work, i + k) ^ _spins(work, i + n - k))


@inlined
def _spins(work: Scan, place: int) -> Vector:
    return load(work.lane_bits, min(item(work.bits, place), _LANE_BITS) * _WIDE, _WIDE)


@inlined
def pattern_of(work: Scan, number: int) -> int:
    pattern = 0
    for byte in range(6):
        pattern |= item(work.patterns, 256 * byte + (number >> 8 * byte & 255))
    return pattern
