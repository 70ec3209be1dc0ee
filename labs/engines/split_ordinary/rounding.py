"""Works out each root's budget, and turns its squares into 16-bit words with limits that allow for that."""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS, Forms, at, entry, zero
from labs.engines.split_ordinary.leaves import Leaves
from labs.engines.split_ordinary.multipliers import GRID, lattice_gap
from labs.engines.split_ordinary.walk import Walk
from labs.vector.jit import inlined, step
from labs.vector.lanes import absolute, convert, count_bits, maximum, nearest, square_root, store, to_bits
from labs.vector.memory import Array
from labs.vector.values import Vector

FLOAT_MARGIN = 2.0**-12
WORD_ERROR = 0.5
"""The most that rounding to a whole number changes."""
_RADIUS = 16_000
"""In words, about the square root of a root's budget."""
_LEAST_SCALED_BUDGET = 40
_MOST_SQUARES = 2.0**20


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
    """What the squares of the walk and of the leaves may add up to."""
    constant, diagonal = zero(), zero()
    for j in range(len(forms.a)):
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
def _limit(radius: Vector) -> Vector:
    return convert(radius * radius * 2.0**-16, np.int16)


@step
def round_to_words(forms: Forms, bound: int, margins: Margins, walk: Walk, leaves: Leaves) -> int:
    """Returns a bit for each root that has any budget to walk with."""
    n, whole_budget = len(forms.a), _budget(forms, bound, margins)
    budget = whole_budget - lattice_gap(forms)
    # A multiple of λ's grid, so that the leaves' squares need no rounding.
    scale = GRID * nearest(_RADIUS / GRID / square_root(maximum(budget, _LEAST_SCALED_BUDGET)))
    radius, whole_radius = (
        scale * square_root(maximum(budget, 0)),
        scale * square_root(maximum(whole_budget, 0)),
    )
    for depth in range(1, n):
        pull, pivot = _word(zero()), _word(at(forms.pivots, depth) * scale)
        for k in range(depth):
            coefficient = _word(entry(forms.rows, depth, k) * scale)
            store(walk.rows, (depth, k, 0), coefficient)
            pull += coefficient
        store(walk.plus, (depth, 0), pull + pivot)
        store(walk.minus, (depth, 0), pull - pivot)
        store(walk.limits, (depth, 0), _limit(radius + margins.words[depth]))
    for lag in range(1, n):
        residual = at(forms.a, lag) + (n - lag) - at(forms.multipliers, lag)
        store(leaves.residuals, (lag, 0), _word(residual * scale))
    store(leaves.slopes, 0, _word(2 * scale))
    store(leaves.limits, 0, _limit(whole_radius + margins.words[n - 1]))
    return to_bits(budget >= 0)
