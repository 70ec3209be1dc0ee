"""Works out each root's budget, and turns its squares into 16-bit words with limits that allow for that.

    B = bound − K + S + margin,    B_k = B − Σ_{j>k} D_j,    limit_k = ⌊(c √B_k + δ_{2k−1})² / 2¹⁶⌋

B_k is the right side of inequality (2) of docs/math/split-ordinary.md, and c is the scale from floats to
words. "Error analysis" there derives the margin and δ. Each rounding here either favours keeping a node, or
is covered by one of those two. "Even lengths" there says what changes when v leaves a slot empty, a gap.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import (
    COLUMNS,
    ROOTS,
    Forms,
    at,
    entry,
    gaps,
    slots,
    strip,
    v_spins,
    zero,
    zero_strip,
)
from labs.engines.split_ordinary.lattice import modulo_four, pair_floor, residual
from labs.engines.split_ordinary.multipliers import GRID
from labs.engines.split_ordinary.walk import (
    HIGH_RESIDUAL,
    LIMIT,
    LOW_SQUARES,
    STARTS,
    Walk,
    flip_index,
    last_level,
    term_index,
)
from labs.vector.jit import as_int64, inlined, subroutine
from labs.vector.lanes import (
    absolute,
    convert,
    count_bits,
    full,
    joined,
    maximum,
    minimum,
    nearest,
    repeat,
    square_high,
    square_root,
    store,
    to_bits,
    where,
)
from labs.vector.memory import Array
from labs.vector.reductions import fold
from labs.vector.values import Vector

ROUNDOFF = 2.0**-24
_CONSTANT_MARGIN = 256 * ROUNDOFF
WORD_ERROR = 0.5
"""The most that rounding to a whole number changes."""
RADIUS = 26_000
"""The most that c √B may be. Its square over 2¹⁶ is below that of the largest word."""
_LEAST_SCALED_BUDGET = 100
"""Keeps c at most 2,600, so that 2c fits in a word."""
_MOST_SQUARES = 2.0**20
"""The limit on S that the error analysis assumes."""
_LARGEST_WORD = 2**15 - 1


class Margins(NamedTuple):
    floats: np.float32
    """Added to the budget, as a share of S."""
    words: Array
    """[depth]. δ, in words: how far rounding cρ and cσ to whole numbers can move a node."""


def make_margins(n: int) -> Margins:
    # The square at depth d adds up d + 1 rounded numbers. One more word covers the floats in a limit.
    errors = WORD_ERROR * np.arange(1, n + 1)
    return Margins(
        np.float32(2 * (n * n + 8 * n + 32) * ROUNDOFF),
        (np.sqrt(np.cumsum(errors**2)) + 1).astype(np.float32),
    )


@inlined
def _budget(forms: Forms, bound: int, margins: Margins) -> Vector:
    """What all the squares of (1) may add up to. With a gap, K lacks that slot, and S depth 1."""
    a, constant, squares = forms.u_autocorrelation, zero(), zero()  # K and S
    for j in range(v_spins(forms)):
        multiplier = at(forms.multipliers, j)
        constant += at(a, 0) + at(forms.u_convolution, 2 * j) + multiplier * (2 * at(a, j) - multiplier)
    for depth in range(1 + gaps(forms), slots(forms)):
        squares += at(forms.pivots, depth) * at(forms.pivots, depth) + at(forms.row_squares, depth)
    # A NaN fails this comparison too.
    if count_bits(to_bits(squares < _MOST_SQUARES)) < ROOTS:
        raise ArithmeticError("the factorisation of a root left the range of its error analysis")
    return (
        bound
        - constant
        + squares
        + margins.floats * squares
        + _CONSTANT_MARGIN * (absolute(constant) + bound)
    )


@inlined
def _gap_cost(forms: Forms, gap: int) -> Vector:
    """X: the part of S that is not there when the slot of this depth is empty."""
    squares = zero()
    for depth in range(2, slots(forms) if gaps(forms) else 0):
        squares += entry(forms.rows, depth, gap) * entry(forms.rows, depth, gap)
    return squares


@inlined
def _word(x: Vector) -> Vector:
    """The nearest whole number, modulo 2¹⁶. A sum of such words is never larger in size than the true sum."""
    return convert(nearest(x), np.int16)


@inlined
def _put(walk: Walk, level: int, term: int, words: Vector) -> None:
    store(walk.terms, term_index(level, term, 0), words)


@inlined
def _round_rows(forms: Forms, scale: Vector, walk: Walk) -> None:
    """Write c z_d as its value when every earlier spin is +1, and what each one changes by being −1."""
    for depth in range(1 + gaps(forms), 2 * last_level(walk)):
        pulls, pivot = _word(zero_strip()), _word(at(forms.pivots, depth) * scale)
        for k in range(0, depth, COLUMNS):  # ρ is zero from its depth to the end of its strip
            coefficients = _word(strip(forms.rows, depth, k) * repeat(scale, COLUMNS))
            store(walk.flips, flip_index(depth, k, 0), -2 * coefficients)
            pulls += coefficients
        pull = fold(pulls, COLUMNS)
        if gaps(forms):  # the first slot is +1 and the last empty, or if bit 0 is set, the other way round
            first = _word(entry(forms.rows, depth, 0) * scale)
            last = _word(entry(forms.rows, depth, 1) * scale)
            store(walk.flips, flip_index(depth, 0, 0), last - first)
            pull -= last
        _put(walk, 1 + (depth >> 1), STARTS + 2 * (depth & 1), joined(pull + pivot, pull - pivot))


@subroutine
def round_to_words(forms: Forms, bound: int, margins: Margins, walk: Walk) -> None:
    """Fill `walk` from `forms`."""
    n, gap = v_spins(forms), gaps(forms)
    lacks_first, lacks_last = _gap_cost(forms, as_int64(0)), _gap_cost(forms, as_int64(1))
    either = minimum(lacks_first, lacks_last)
    budget = _budget(forms, bound, margins) - either
    # c is a multiple of λ's grid, so that the squares of the lags need no rounding.
    scale = GRID * nearest(RADIUS / GRID / square_root(maximum(budget, _LEAST_SCALED_BUDGET)) - 0.5)
    _round_rows(forms, scale, walk)
    # v and −v are one class, so the first spin that is there can be +1. This word is above every limit.
    _put(walk, 1, STARTS + 2 * gap + 1, full(_LARGEST_WORD, np.int16, ROOTS))
    if gap:  # z_0 is free to carry the rest of X
        _put(walk, 1, STARTS, _word(square_root(lacks_last - either) * scale))
        _put(walk, 1, STARTS + 1, _word(square_root(lacks_first - either) * scale))
    store(walk.slopes, 0, _word(2 * scale))
    later_floors = zero()  # Σ_{j>k} D_j
    for k in range(n // 2, -gap, -1):
        level = k + gap
        if level <= last_level(walk):
            radius = scale * square_root(maximum(budget - later_floors, 0)) + margins.words[2 * level - 1]
            _put(walk, level, LIMIT, convert(radius * radius * 2.0**-16, np.int16))
        if k and level <= last_level(walk):
            _put(walk, level, HIGH_RESIDUAL, _word(residual(forms, n - k) * scale))
            for odd in range(2):
                nearest_allowed = modulo_four(residual(forms, k) - 2 * odd)
                _put(walk, level, LOW_SQUARES + odd, square_high(_word(nearest_allowed * scale)))
        if k:
            later_floors += pair_floor(forms, k)
    # Inequality (2) at level 0, where its left side is empty.
    store(walk.has_budget, 0, _word(where(budget >= later_floors, zero() + 1, 0)))
