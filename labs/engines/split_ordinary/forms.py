"""Writes the energy of a root as a constant plus squares. There is one float lane for each root.

Matrices are indexed by depth in the walk, and only their entries below the diagonal count.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.vector.jit import inlined, step
from labs.vector.lanes import FLOAT_LANES, convert, full, item, load, maximum, repeat, square_root, store
from labs.vector.memory import Array, aligned, zeros
from labs.vector.reductions import fold
from labs.vector.values import Vector

ROOTS = FLOAT_LANES
COLUMNS = 4
"""How many entries of a row are worked on at once."""
COLUMN_LANES = COLUMNS * ROOTS
_LEAST_PIVOT = 1 / 64


class Forms(NamedTuple):
    length: int
    order: Array
    """The spin of v at each depth."""
    roots: Array
    u: Array
    a: Array
    """a_j, for j = 0 … n − 1."""
    h: Array
    """h(p_i + p_j), at index i + j."""
    multipliers: Array
    """λ_j."""
    ratios: Array
    """For each depth, the σ² / ‖r‖ to use."""
    rows: Array
    """For each depth, ρ = r / σ."""
    pivots: Array
    """For each depth, σ, the pivot."""
    row_squares: Array
    """For each depth, ‖ρ‖²."""


def make_forms(space: OrdinarySplitSpace) -> Forms:
    n = space.v_spins
    return Forms(
        space.problem.n,
        aligned(space.walk_order, np.int64),
        zeros(ROOTS, np.int64),
        zeros((space.u_spins, ROOTS), np.float32),
        zeros((n, ROOTS), np.float32),
        zeros((2 * n - 1, ROOTS), np.float32),
        zeros((n, ROOTS), np.float32),
        zeros((n, ROOTS), np.float32),
        zeros((n, n + COLUMNS, ROOTS), np.float32),
        zeros((n, ROOTS), np.float32),
        zeros((n, ROOTS), np.float32),
    )


@inlined
def at(array: Array, index: int) -> Vector:
    return load(array, (index, 0), ROOTS)


@inlined
def entry(matrix: Array, row: int, column: int) -> Vector:
    return load(matrix, (row, column, 0), ROOTS)


@inlined
def zero() -> Vector:
    return full(0, np.float32, ROOTS)


@step
def correlate(forms: Forms) -> None:
    """Work out a and h for `forms.roots`. They are small whole numbers, and so exact."""
    u, spins = forms.u, len(forms.u)
    roots = load(forms.roots, 0, ROOTS)
    for j in range(spins):
        store(u, (j, 0), 1 - 2 * convert(convert(roots >> j & 1, np.int32), np.float32))
    for lag in range(spins):
        total = zero()
        for j in range(spins - lag):
            total += at(u, j) * at(u, j + lag)
        store(forms.a, (lag, 0), total)
    for index in range(len(forms.h)):
        both = index - 1 if forms.length % 2 else index + 1
        total = zero()
        for j in range(max(0, both - spins + 1), (both + 1) // 2):
            total += at(u, j) * at(u, both - j)
        store(forms.h, (index, 0), 2 * total + int(both % 2 == 0 and 0 <= both < 2 * spins))


@step
def factor(forms: Forms) -> None:
    """Complete one square after another in A, from the deepest spin up."""
    rows, n = forms.rows, len(forms.order)
    for depth in range(n - 1, 0, -1):
        i = item(forms.order, depth)
        for column in range(depth):
            j = item(forms.order, column)
            lag = abs(i - j)
            store(
                rows, (depth, column, 0), at(forms.a, lag) + at(forms.multipliers, lag) + at(forms.h, i + j)
            )
        for column in range(0, depth, COLUMNS):
            r = load(rows, (depth, column, 0), COLUMN_LANES)
            for done in range(n - 1, depth, -1):
                r -= repeat(entry(rows, done, depth), COLUMNS) * load(rows, (done, column, 0), COLUMN_LANES)
            store(rows, (depth, column, 0), r)
        store(rows, (depth, depth, 0), full(0, np.float32, COLUMN_LANES))

        squares = full(0, np.float32, COLUMN_LANES)
        for column in range(0, depth, COLUMNS):
            r = load(rows, (depth, column, 0), COLUMN_LANES)
            squares += r * r
        square = fold(squares, COLUMNS)
        pivot = square_root(maximum(at(forms.ratios, depth) * square_root(square), _LEAST_PIVOT))
        inverse = 1 / pivot
        for column in range(0, depth, COLUMNS):
            store(
                rows,
                (depth, column, 0),
                load(rows, (depth, column, 0), COLUMN_LANES) * repeat(inverse, COLUMNS),
            )
        store(forms.pivots, (depth, 0), pivot)
        store(forms.row_squares, (depth, 0), square * inverse * inverse)
