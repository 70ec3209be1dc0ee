"""The amplitudes and the load of a half, and the sieve that keeps the halves of small load.

    U(ω_t) = Σ_j s_j · basis[j, t],    L = Σ_t (U(ω_t)² − T)₊²

See docs/split-skew.md, "The energy as a sum over frequencies". "Error analysis" there bounds what the floats
can change, and relies on each amplitude being a sum of four table entries.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_skew.space import BASIS_SCALE, SkewSplitSpace
from labs.vector.jit import inlined, kernel
from labs.vector.lanes import (
    absolute,
    convert,
    full,
    item,
    load,
    lowest_bit,
    maximum,
    minimum,
    store,
    to_bits,
)
from labs.vector.memory import Array, aligned, zeros
from labs.vector.values import Vector

WIDTH = 80
"""Lanes for the frequencies. Those past the last frequency hold zero."""
HALF_BITS = 35
"""A key is a half's load in ticks, above this many bits for the half itself."""
HALF_MASK = (1 << HALF_BITS) - 1
UNIT_BITS = 18
"""Bytes count in units of 2¹⁸ ticks."""
UNITS_IN_BUDGET = 512
TOP_LEVEL = 255
"""A level is an amplitude's size, rounded down to a byte."""
LEVELS_PER_CODE = 8
TOP_CODE = 15
"""A code is a level, rounded down to four bits."""

_INNER_BITS, _PART_BITS, _PARTS = 6, 10, 3
INNER_HALVES = 1 << _INNER_BITS
"""How many halves in a row differ in their inner bits alone."""


class Spectra(NamedTuple):
    """One side's amplitudes, as sums of table rows: one for the lowest six bits, and one for each ten."""

    frequencies: int
    """M."""
    target: np.float32
    """T."""
    ticks_per_load: np.float32
    levels_per_amplitude: np.float32
    """The top level is the amplitude whose load alone is R."""
    inner: Array
    """[lowest six bits of a half, WIDTH]. What those spins add to each amplitude."""
    inner_by_frequency: Array
    """[WIDTH, INNER_HALVES]. The same, transposed."""
    outer: Array
    """[part, its ten bits, WIDTH]. Likewise for the higher bits."""


def make_spectra(space: SkewSplitSpace, side: int, budget: float) -> Spectra:
    basis = np.zeros((_INNER_BITS + _PARTS * _PART_BITS, WIDTH))
    basis[: space.spins(side), : space.frequencies] = space.whole_basis[side]

    def table(rows: Array) -> Array:
        spins = 1 - 2 * ((np.arange(1 << len(rows))[:, None] >> np.arange(len(rows))) & 1)
        # Sums of whole numbers are exact, so every machine has the same tables. `@` would start threads.
        return np.einsum("hj,jt->ht", spins, rows) / BASIS_SCALE

    inner = table(basis[:_INNER_BITS])
    return Spectra(
        space.frequencies,
        np.float32(space.target),
        np.float32((UNITS_IN_BUDGET << UNIT_BITS) / budget),
        np.float32(TOP_LEVEL / np.sqrt(space.target + np.sqrt(budget))),
        aligned(inner, np.float32),
        aligned(inner.T, np.float32),
        aligned([table(rows) for rows in np.split(basis[_INNER_BITS:], _PARTS)], np.float32),
    )


@inlined
def _outer_amplitudes(spectra: Spectra, half: int) -> Vector:
    amplitudes = full(0, np.float32, WIDTH)
    for part in range(_PARTS):
        bits = (half >> (_INNER_BITS + part * _PART_BITS)) & ((1 << _PART_BITS) - 1)
        amplitudes += load(spectra.outer, (part, bits, 0), WIDTH)
    return amplitudes


@inlined
def amplitudes_of(spectra: Spectra, half: int) -> Vector:
    return _outer_amplitudes(spectra, half) + load(spectra.inner, (half & (INNER_HALVES - 1), 0), WIDTH)


@inlined
def levels_of(spectra: Spectra, half: int) -> Vector:
    size = absolute(amplitudes_of(spectra, half))
    return convert(minimum(size * spectra.levels_per_amplitude, TOP_LEVEL), np.uint8)


@kernel
def _sieve(
    spectra: Spectra, start: int, stop: int, most_ticks: int, keys: Array, scratch: Array
) -> tuple[int, int]:
    """One lane for each value of the inner bits. Returns the half it stopped at, and the number of keys.

    A vector passes through `scratch` to be read one lane at a time.
    """
    count = 0
    for first in range(start - start % INNER_HALVES, stop, INNER_HALVES):
        if count + INNER_HALVES > len(keys):
            return first, count
        store(scratch, 0, _outer_amplitudes(spectra, first))
        loads = full(0, np.float32, INNER_HALVES)
        for t in range(spectra.frequencies):
            amplitude = load(spectra.inner_by_frequency, (t, 0), INNER_HALVES) + item(scratch, t)
            excess = maximum(amplitude * amplitude - spectra.target, 0)
            loads += excess * excess
        ticks = loads * spectra.ticks_per_load
        store(scratch, 0, ticks)
        kept = to_bits(ticks <= most_ticks)
        while kept:
            lane = lowest_bit(kept)
            kept ^= 1 << lane
            store(keys, count, (np.int64(item(scratch, lane)) << HALF_BITS) | (first + lane))
            count += start <= first + lane < stop  # a half outside the range is overwritten by the next
    return stop, count


def sieve(spectra: Spectra, halves: range, most_ticks: int, capacity: int) -> tuple[int, Array]:
    """The keys of the halves with a load of at most `most_ticks`, and how far `capacity` keys reached."""
    keys = np.empty(capacity + INNER_HALVES, np.int64)
    reached, count = _sieve(spectra, halves.start, halves.stop, most_ticks, keys, zeros(WIDTH, np.float32))
    return reached, keys[:count].copy()
