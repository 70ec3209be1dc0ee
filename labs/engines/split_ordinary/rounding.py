"""Works out each root's budget, and turns its squares into 16-bit words with limits that allow for that."""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS, Forms, at, entry, v_spins, zero
from labs.engines.split_ordinary.lattice import gap, modulo_four, residual
from labs.engines.split_ordinary.multipliers import GRID
from labs.engines.split_ordinary.walk import Walk, last_level
from labs.vector.jit import inlined, step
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
"""In words, the most that the square root of a root's budget becomes."""
_LEAST_SCALED_BUDGET = 100
_MOST_SQUARES = 2.0**20
_LARGEST_WORD = 2**15 - 1


class Margins(NamedTuple):
    floats: np.float32
    """Added to the budget, as a share of the terms that make it up."""
    words: Array
    """For each depth, δ: how far rounding ρ and σ to whole numbers can move a node."""


def make_margins(n: int) -> Margins:
    # The square at depth d adds up d + 1 rounded numbers. One more word covers the floats in a limit.
    errors = WORD_ERROR * np.arange(1, n + 1)
    return Margins(np.float32(FLOAT_MARGIN), (np.sqrt(np.cumsum(errors**2)) + 1).astype(np.float32))


@inlined
def _budget(forms: Forms, bound: int, margins: Margins) -> Vector:
    """B, what all the squares may add up to."""
    constant, diagonal = zero(), zero()
    for j in range(v_spins(forms)):
        multiplier = at(forms.multipliers, j)
        constant += at(forms.a, 0) + at(forms.h, 2 * j) + multiplier * (2 * at(forms.a, j) - multiplier)
        diagonal += at(forms.pivots, j) * at(forms.pivots, j) + at(forms.row_squares, j)
    if count_bits(to_bits(diagonal < _MOST_SQUARES)) < ROOTS:
        raise ArithmeticError("the factorisation of a root left the range of its error analysis")
    return bound - constant + diagonal + margins.floats * (diagonal + (absolute(constant) + bound) * (1 / 16))


@inlined
def _word(x: Vector) -> Vector:
    return convert(nearest(x), np.int16)


@inlined
def _round_rows(forms: Forms, scale: Vector, walk: Walk) -> None:
    for depth in range(2 * last_level(walk)):
        pull, pivot = _word(zero()), _word(at(forms.pivots, depth) * scale)
        for k in range(depth):
            coefficient = _word(entry(forms.rows, depth, k) * scale)
            store(walk.rows, (depth, k, 0), -2 * coefficient)
            pull += coefficient
        store(walk.starts, (depth, 0, 0), pull + pivot)
        store(walk.starts, (depth, 1, 0), pull - pivot)
    store(walk.starts, (0, 1, 0), full(_LARGEST_WORD, np.int16, ROOTS))  # v_0 is +1


@step
def round_to_words(forms: Forms, bound: int, margins: Margins, walk: Walk) -> int:
    """Returns a bit for each root that has any budget to walk with."""
    n, budget = v_spins(forms), _budget(forms, bound, margins)
    # A multiple of λ's grid, so that the squares of the lags need no rounding.
    scale = GRID * nearest(RADIUS / GRID / square_root(maximum(budget, _LEAST_SCALED_BUDGET)) - 0.5)
    _round_rows(forms, scale, walk)
    store(walk.slopes, 0, _word(2 * scale))
    later_gaps = zero()
    for k in range(n // 2, 0, -1):
        if k <= last_level(walk):
            radius = scale * square_root(maximum(budget - later_gaps, 0)) + margins.words[2 * k - 1]
            store(walk.limits, (k, 0), convert(radius * radius * 2.0**-16, np.int16))
            store(walk.residuals, (k, 0), _word(residual(forms, n - k) * scale))
            for odd in range(2):
                nearest_allowed = modulo_four(residual(forms, k) - 2 * odd)
                store(walk.gaps, (k, odd, 0), square_high(_word(nearest_allowed * scale)))
        later_gaps += gap(forms, k)
    return to_bits(budget >= later_gaps)
