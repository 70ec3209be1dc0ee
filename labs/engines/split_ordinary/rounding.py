"""Works out each root's budget, and turns its squares into 16-bit words with limits that allow for that.

    B = bound − K + S + margin,    B_k = B − Σ_{j>k} D_j,    limit_k = ⌊(c √B_k + δ_{2k−1})² / 2¹⁶⌋

B_k is the right side of inequality (2) of docs/split-ordinary.md, and c is the scale from floats to words.
"Error analysis" there derives the margin and δ. Each rounding here either favours keeping a node, or is
covered by one of those two.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS, Forms, at, entry, v_spins, zero
from labs.engines.split_ordinary.lattice import modulo_four, pair_floor, residual
from labs.engines.split_ordinary.multipliers import GRID
from labs.engines.split_ordinary.walk import Walk, last_level
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import (
    absolute,
    convert,
    count_bits,
    full,
    maximum,
    nearest,
    square_high,
    square_root,
    store,
    to_bits,
)
from labs.vector.memory import Array
from labs.vector.values import Vector

FLOAT_MARGIN = 2.0**-12
WORD_ERROR = 0.5
"""The most that rounding to a whole number changes."""
RADIUS = 26_000
"""The most that c √B may be. Its square over 2¹⁶ stays below `walk.DEAD`."""
_LEAST_SCALED_BUDGET = 100
"""Keeps c at most 2,600, so that 2c fits in a word."""
_MOST_SQUARES = 2.0**20
"""The limit on S that the error analysis assumes."""
_LARGEST_WORD = 2**15 - 1


class Margins(NamedTuple):
    floats: np.float32
    """Added to the budget, as a share of the terms that make it up."""
    words: Array
    """[depth]. δ, in words: how far rounding cρ and cσ to whole numbers can move a node."""


def make_margins(n: int) -> Margins:
    # The square at depth d adds up d + 1 rounded numbers. One more word covers the floats in a limit.
    errors = WORD_ERROR * np.arange(1, n + 1)
    return Margins(np.float32(FLOAT_MARGIN), (np.sqrt(np.cumsum(errors**2)) + 1).astype(np.float32))


@inlined
def _budget(forms: Forms, bound: int, margins: Margins) -> Vector:
    """B, what all the squares of (1) may add up to."""
    a, constant, squares = forms.u_autocorrelation, zero(), zero()  # K and S
    for j in range(v_spins(forms)):
        multiplier = at(forms.multipliers, j)
        constant += at(a, 0) + at(forms.u_convolution, 2 * j) + multiplier * (2 * at(a, j) - multiplier)
        squares += at(forms.pivots, j) * at(forms.pivots, j) + at(forms.row_squares, j)
    # A NaN fails this comparison too.
    if count_bits(to_bits(squares < _MOST_SQUARES)) < ROOTS:
        raise ArithmeticError("the factorisation of a root left the range of its error analysis")
    return bound - constant + squares + margins.floats * (squares + (absolute(constant) + bound) * (1 / 16))


@inlined
def _word(x: Vector) -> Vector:
    """The nearest whole number, modulo 2¹⁶. A sum of such words is never larger in size than the true sum."""
    return convert(nearest(x), np.int16)


@inlined
def _round_rows(forms: Forms, scale: Vector, walk: Walk) -> None:
    """Write c z_d as its value when every earlier spin is +1, and what each one changes by being −1."""
    for depth in range(2 * last_level(walk)):
        pull, pivot = _word(zero()), _word(at(forms.pivots, depth) * scale)
        for k in range(depth):
            coefficient = _word(entry(forms.rows, depth, k) * scale)
            store(walk.flips, (depth, k, 0), -2 * coefficient)
            pull += coefficient
        store(walk.starts, (depth, 0, 0), pull + pivot)
        store(walk.starts, (depth, 1, 0), pull - pivot)
    # v and −v are one class, so v_0 = +1 loses nothing. This square puts v_0 = −1 above every limit.
    store(walk.starts, (0, 1, 0), full(_LARGEST_WORD, np.int16, ROOTS))


@subroutine
def round_to_words(forms: Forms, bound: int, margins: Margins, walk: Walk) -> int:
    """Fill `walk` from `forms`. Returns a bit for each root that has any budget to walk with."""
    n, budget = v_spins(forms), _budget(forms, bound, margins)
    # c is a multiple of λ's grid, so that the squares of the lags need no rounding.
    scale = GRID * nearest(RADIUS / GRID / square_root(maximum(budget, _LEAST_SCALED_BUDGET)) - 0.5)
    _round_rows(forms, scale, walk)
    store(walk.slopes, 0, _word(2 * scale))
    later_floors = zero()  # Σ_{j>k} D_j
    for k in range(n // 2, 0, -1):
        if k <= last_level(walk):
            radius = scale * square_root(maximum(budget - later_floors, 0)) + margins.words[2 * k - 1]
            store(walk.limits, (k, 0), convert(radius * radius * 2.0**-16, np.int16))
            store(walk.high_residuals, (k, 0), _word(residual(forms, n - k) * scale))
            for odd in range(2):
                nearest_allowed = modulo_four(residual(forms, k) - 2 * odd)
                store(walk.low_squares, (k, odd, 0), square_high(_word(nearest_allowed * scale)))
        later_floors += pair_floor(forms, k)
    # Inequality (2) at level 0, where its left side is empty.
    return to_bits(budget >= later_floors)
