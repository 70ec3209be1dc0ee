"""The amplitudes of a half, as sums of table rows, and the clash of two amplitudes.

    U(ω_t) = Σ_j s_j · basis[j, t]

Floats give the loads and test 4. Words, which are exact, give the levels and codes of tests 2 and 3.
"Error analysis" in docs/math/split-skew.md relies on each amplitude being a sum of five table entries.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_skew.halves import BASIS_SCALE, TOP_LEVEL, WORD_SCALE, WORDS_PER_LEVEL, Halves
from labs.vector.jit import inlined
from labs.vector.lanes import convert, load, maximum, minimum
from labs.vector.memory import Array, aligned, zeros
from labs.vector.values import Vector

WIDTH = 96
"""Lanes for the frequencies. Those past the last frequency hold zero."""
SPARE_FREQUENCY = WIDTH - 1
"""Stands in for a peak that a sweep lacks."""
UNIT_BITS = 10
UNITS_IN_SCALE = 2048
"""So a tick is Q / (2,048 · 2¹⁰)."""
MOST_UNITS = 255
_CODE_STARTS = (0, 20, 30, 38, 45, 51, 57, 63, 69, 75, 81, 87, 94, 101, 109, 118)
"""Amplitudes, in percent of √N. They are closest where a step changes the most clashes the most."""
TOP_CODE = 15

INNER_HALVES = 64
"""How many halves in a row differ in their first part alone."""
_PART_STARTS = (0, 6, 15, 24, 33, 42)
_PARTS, _PART_ROWS = 5, 512


class Spectra(NamedTuple):
    """Of one side."""

    frequencies: int
    floats: Array
    """[part of a half's bits, their value, WIDTH]. What those spins add to each amplitude."""
    words: Array
    """The same, from the basis in words."""
    codes: Array
    """[level]."""


def make_spectra(halves: Halves, side: int) -> Spectra:
    def tables(rows: list[list[int]]) -> Array:
        basis = np.zeros((_PART_STARTS[-1], WIDTH), np.int64)
        basis[: halves.spins(side), : halves.frequencies] = rows
        sums = zeros((_PARTS, _PART_ROWS, WIDTH), np.int64)
        for table, part in zip(sums, np.split(basis, _PART_STARTS[1:-1]), strict=True):
            table[0] = part.sum(axis=0)
            for bit, row in enumerate(part):
                table[1 << bit : 2 << bit] = table[: 1 << bit] - 2 * row
        return sums

    floats, words = tables(halves.whole_basis[side]) / BASIS_SCALE, tables(halves.word_basis[side])
    codes = np.searchsorted(code_starts(halves), np.arange(TOP_LEVEL + 1), side="right") - 1
    return Spectra(
        halves.frequencies, aligned(floats, np.float32), aligned(words, np.int16), aligned(codes, np.uint8)
    )


@inlined
def _row(tables: Array, part: int, half: int, column: int, lanes: int) -> Vector:
    start, stop = _PART_STARTS[part], _PART_STARTS[part + 1]
    return load(tables, (part, (half >> start) & ((1 << (stop - start)) - 1), column), lanes)


@inlined
def outer_sum(tables: Array, half: int, column: int, lanes: int) -> Vector:
    """What all parts but the first add to the amplitudes from `column` on."""
    total = _row(tables, 1, half, column, lanes)
    for part in range(2, _PARTS):
        total += _row(tables, part, half, column, lanes)
    return total


@inlined
def amplitudes_of(tables: Array, half: int, column: int, lanes: int) -> Vector:
    return outer_sum(tables, half, column, lanes) + _row(tables, 0, half, column, lanes)


@inlined
def levels_of(spectra: Spectra, half: int) -> Vector:
    words = amplitudes_of(spectra.words, half, 0, WIDTH)
    return minimum(convert(maximum(words, 0 - words), np.uint16) // WORDS_PER_LEVEL, TOP_LEVEL)


def code_starts(halves: Halves) -> Array:
    """[code]. Its first level."""
    levels_per_amplitude = WORD_SCALE / WORDS_PER_LEVEL
    return (np.array(_CODE_STARTS) / 100 * np.sqrt(halves.length) * levels_per_amplitude).astype(np.int64)


def word_error(halves: Halves) -> float:
    """The most that a word can differ from 256 times its amplitude."""
    step = BASIS_SCALE // WORD_SCALE
    bases = zip(halves.whole_basis, halves.word_basis, strict=True)
    # The whole basis is itself off by half of its unit. The other half is for the doubles of `clash_table`.
    errors = [np.abs(np.array(whole) - step * np.array(words)) + 1 for whole, words in bases]
    return max(int(error.sum(axis=0).max()) for error in errors) / step


def clash_table(halves: Halves, ticks_per_load: float) -> Array:
    """[level · 16 + code]. h₊ rises with both amplitudes, so it is least where a level and a code begin."""
    sizes = np.maximum(np.arange(TOP_LEVEL + 1) * WORDS_PER_LEVEL - word_error(halves), 0) / WORD_SCALE
    a, b, c = sizes[:, None], sizes[code_starts(halves)], halves.reach

    def excess(power: Array) -> Array:
        return np.square(np.maximum(power - halves.target, halves.shape.least_excess))

    def dent(size: Array) -> Array:
        gap = np.maximum(c - size, 0)
        return gap * gap * gap * (c + 3 * size) / 3

    zero = np.zeros(1)
    clash = (
        excess(a * a + b * b) - excess(a * a) - excess(b * b) + excess(zero) + dent(a) + dent(b) - dent(zero)
    )
    units = np.where(a + b >= c, clash, 0) * ticks_per_load / (1 << UNIT_BITS)
    return aligned(np.clip(np.floor(units), 0, MOST_UNITS).ravel(), np.uint8)
