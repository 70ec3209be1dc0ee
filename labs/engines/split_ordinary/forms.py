"""Writes the energy of a root as a constant plus squares. There is one float lane for each root.

Matrices are indexed by depth in the walk, and only their entries below the diagonal count.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.vector.jit import inlined, step
from labs.vector.lanes import (
    FLOAT_LANES,
    convert,
    full,
    item,
    joined,
    load,
    maximum,
    repeat,
    square_root,
    store,
)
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
    places: Array
    """For two depths, with the spins v_i and v_j: |i − j| and i + j, as offsets into rows of lanes."""
    roots: Array
    u: Array
    a: Array
    """a_j, for j = 0 … n − 1."""
    h: Array
    """h(p_i + p_j), at index i + j."""
    multipliers: Array
    """λ_j."""
    bands: Array
    """a_j + λ_j."""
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
    i, j = np.meshgrid(np.pad(space.walk_order, (0, COLUMNS)), space.walk_order)
    return Forms(
        space.problem.n,
        aligned(np.stack([abs(i - j), i + j], axis=2) * ROOTS, np.uint16),
        zeros(ROOTS, np.int64),
        zeros((space.u_spins + 2 * COLUMNS, ROOTS), np.float32),
        zeros((n + COLUMNS, ROOTS), np.float32),
        zeros((2 * n + COLUMNS, ROOTS), np.float32),
        zeros((n + COLUMNS, ROOTS), np.float32),
        zeros((n, ROOTS), np.float32),
        zeros((n, ROOTS), np.float32),
        zeros((n + 1, n + COLUMNS, ROOTS), np.float32),
        zeros((n, ROOTS), np.float32),
        zeros((n, ROOTS), np.float32),
    )


@inlined
def v_spins(forms: Forms) -> int:
    return len(forms.pivots)


@inlined
def at(array: Array, index: int) -> Vector:
    return load(array, (index, 0), ROOTS)


@inlined
def entry(matrix: Array, row: int, column: int) -> Vector:
    return load(matrix, (row, column, 0), ROOTS)


@inlined
def block(matrix: Array, row: int, column: int) -> Vector:
    return load(matrix, (row, column, 0), COLUMN_LANES)


@inlined
def zero() -> Vector:
    return full(0, np.float32, ROOTS)


@inlined
def zero_block() -> Vector:
    return full(0, np.float32, COLUMN_LANES)


@step
def correlate(forms: Forms) -> None:
    """Work out a and h for `forms.roots`. They are small whole numbers, and so exact.

    `forms.u` has COLUMNS zeros at each end, so that a block of lags may run over.
    """
    u, spins, odd = forms.u, forms.length // 2, forms.length % 2
    roots = load(forms.roots, 0, ROOTS)
    for j in range(spins):
        store(u, (COLUMNS + j, 0), 1 - 2 * convert(convert(roots >> j & 1, np.int32), np.float32))
    for lag in range(0, spins, COLUMNS):
        total = zero_block()
        for j in range(COLUMNS, COLUMNS + spins - lag):
            total += repeat(at(u, j), COLUMNS) * load(u, (j + lag, 0), COLUMN_LANES)
        store(forms.a, (lag, 0), total)
    for index in range(0, 2 * v_spins(forms) - 1, COLUMNS):
        both, total = index + 1 - 2 * odd, zero_block()
        for j in range(max(0, both - spins + 1), min(both + COLUMNS, spins)):
            total += repeat(at(u, COLUMNS + j), COLUMNS) * load(u, (COLUMNS + both - j, 0), COLUMN_LANES)
        store(forms.h, (index, 0), total)


@inlined
def _of_matrix(forms: Forms, row: int, column: int) -> Vector:
    lag, both = item(forms.places, (row, column, 0)), item(forms.places, (row, column, 1))
    return load(forms.bands, (0, lag), ROOTS) + load(forms.h, (0, both), ROOTS)


@inlined
def _block_of_matrix(forms: Forms, row: int, column: int) -> Vector:
    """Four entries of A."""
    low = joined(_of_matrix(forms, row, column), _of_matrix(forms, row, column + 1))
    return joined(low, joined(_of_matrix(forms, row, column + 2), _of_matrix(forms, row, column + 3)))


@inlined
def _pivot(forms: Forms, depth: int) -> None:
    """Choose σ, and turn the row r into ρ."""
    rows, squares = forms.rows, zero_block()
    store(rows, (depth, depth, 0), zero_block())
    for column in range(0, depth, COLUMNS):
        squares += block(rows, depth, column) * block(rows, depth, column)
    square = fold(squares, COLUMNS)
    pivot = square_root(maximum(at(forms.ratios, depth) * square_root(square), _LEAST_PIVOT))
    inverse = 1 / pivot
    for column in range(0, depth, COLUMNS):
        store(rows, (depth, column, 0), block(rows, depth, column) * repeat(inverse, COLUMNS))
    store(forms.pivots, (depth, 0), pivot)
    store(forms.row_squares, (depth, 0), square * inverse * inverse)


@step
def factor(forms: Forms) -> None:
    """Complete one square after another in A, from the deepest spin up. Two rows share each load."""
    rows, n = forms.rows, v_spins(forms)
    for lag in range(n):
        store(forms.bands, (lag, 0), at(forms.a, lag) + at(forms.multipliers, lag))
    for first in range(n - 1, 0, -2):
        second = first - 1
        for column in range(0, first, COLUMNS):
            r, s = _block_of_matrix(forms, first, column), _block_of_matrix(forms, second, column)
            for done in range(n - 1, first, -1):
                r -= repeat(entry(rows, done, first), COLUMNS) * block(rows, done, column)
                s -= repeat(entry(rows, done, second), COLUMNS) * block(rows, done, column)
            store(rows, (first, column, 0), r)
            store(rows, (second, column, 0), s)
        _pivot(forms, first)
        weight = repeat(entry(rows, first, second), COLUMNS)
        for column in range(0, second, COLUMNS):
            store(
                rows, (second, column, 0), block(rows, second, column) - weight * block(rows, first, column)
            )
        _pivot(forms, second)
