"""Keeps the halves of small load, and sorts them by their peaks.

    L = Σ_t (a_t² − T)² − d_t³ (4c/3 − d_t) + κ,    a = |U|,    d = (c − a)₊

See docs/math/split-skew.md, "The energy as a sum over frequencies". A key is a half's load in ticks, above
HALF_BITS bits for the half itself. A load can be negative.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_skew.halves import TOP_LEVEL, Halves
from labs.engines.split_skew.spectra import INNER_HALVES, WIDTH, Spectra, levels_of, outer_sum
from labs.vector.jit import as_int64, inlined, kernel
from labs.vector.lanes import absolute, full, item, load, lowest_bit, maximum, store, to_bits
from labs.vector.memory import Array, aligned, zeros
from labs.vector.reductions import least
from labs.vector.values import Vector

HALF_BITS = 40
HALF_MASK = (1 << HALF_BITS) - 1
_FREQUENCIES = np.arange(WIDTH, dtype=np.uint16)


class Sieve(NamedTuple):
    spectra: Spectra
    inner: Array
    """[WIDTH, INNER_HALVES]. The first part of `spectra.floats`, transposed."""
    target: np.float32
    """T."""
    least_excess: np.float32
    reach: np.float32
    """c."""
    constant: np.float32
    """Mκ."""
    ticks_per_load: np.float32
    scratch: Array
    """[WIDTH]. For reading a vector one lane at a time."""


def make_sieve(halves: Halves, spectra: Spectra, ticks_per_load: float) -> Sieve:
    return Sieve(
        spectra=spectra,
        inner=aligned(spectra.floats[0, :INNER_HALVES].T, np.float32),
        target=np.float32(halves.target),
        least_excess=np.float32(halves.shape.least_excess),
        reach=np.float32(halves.reach),
        constant=np.float32(halves.frequencies * halves.constant),
        ticks_per_load=np.float32(ticks_per_load),
        scratch=zeros(WIDTH, np.float32),
    )


@inlined
def _ticks(sieve: Sieve, first: int) -> Vector:
    """The loads of the halves from `first` on, a lane each."""
    store(sieve.scratch, 0, outer_sum(sieve.spectra.floats, first, 0, WIDTH))
    loads, four_thirds = full(0, np.float32, INNER_HALVES), np.float32(sieve.reach * 4 / 3)
    for t in range(sieve.spectra.frequencies):
        size = absolute(load(sieve.inner, (t, 0), INNER_HALVES) + item(sieve.scratch, t))
        excess, gap = maximum(size * size - sieve.target, sieve.least_excess), maximum(sieve.reach - size, 0)
        loads += excess * excess - gap * gap * gap * (four_thirds - gap)
    return (loads + sieve.constant) * sieve.ticks_per_load


@kernel
def _fill_keys(sieve: Sieve, start: int, stop: int, most_ticks: int, keys: Array) -> int:
    count = 0
    for first in range(start - start % INNER_HALVES, stop, INNER_HALVES):
        ticks = _ticks(sieve, first)
        store(sieve.scratch, 0, ticks)
        kept = to_bits(ticks <= most_ticks)
        while kept:
            lane = lowest_bit(kept)
            kept ^= 1 << lane
            store(keys, count, (np.int64(item(sieve.scratch, lane)) << HALF_BITS) | (first + lane))
            count += start <= first + lane < stop  # a half outside the range is overwritten by the next
    return count


def keys_within(sieve: Sieve, halves: range, most_ticks: int) -> Array:
    """The keys of the halves with a load of at most `most_ticks`, in the order of the halves."""
    keys = np.empty(len(halves) + 1, np.int64)
    return keys[: _fill_keys(sieve, halves.start, halves.stop, most_ticks, keys)].copy()


@inlined
def ranks_of(spectra: Spectra, half: int) -> Vector:
    """A rank is lower for a higher level, and has its frequency in the low byte, so no two are equal."""
    return ((TOP_LEVEL - levels_of(spectra, half)) << 8) | load(_FREQUENCIES, 0, WIDTH)


@inlined
def next_rank(ranks: Vector, after: int) -> int:
    """The least rank above `after`. Those up to it wrap around, to above all the others."""
    return least(ranks - (after + 1)) + after + 1


class ByPeaks(NamedTuple):
    """Keys, sorted by their two peaks and then by their halves."""

    keys: Array
    starts: Array
    """[lower peak · M + higher peak]. Where the keys with those peaks begin. The next entry is their end."""


@kernel
def by_peaks(spectra: Spectra, keys: Array, peak_distance: int) -> ByPeaks:
    """The peaks are those of `Halves.peaks`."""
    groups, starts = np.empty(len(keys), np.uint16), np.zeros(spectra.frequencies**2 + 1, np.int64)
    for i in range(len(keys)):
        ranks = ranks_of(spectra, keys[i] & HALF_MASK)
        rank = next_rank(ranks, as_int64(-1))
        one = other = rank & 255
        while abs(other - one) < peak_distance:
            rank = next_rank(ranks, rank)
            other = rank & 255
        groups[i] = min(one, other) * spectra.frequencies + max(one, other)
        starts[groups[i] + 1] += 1
    starts = np.cumsum(starts)
    ends, ordered = starts.copy(), np.empty_like(keys)
    for i in range(len(keys)):
        ordered[ends[groups[i]]] = keys[i]
        ends[groups[i]] += 1
    return ByPeaks(ordered, starts)
