"""Writes the energy of a root as a constant plus squares. There is one float lane for each root.

    E = K − S + Σ_d z_d² + Σ_j (C_2j − λ_j)²,    z_d = σ_d v_d + ρ_d·y,    S = Σ_d (σ_d² + ‖ρ_d‖²)

This is equation (1) of docs/math/split-ordinary.md, "The energy as a sum of squares". It comes from
completing one square after another in the matrix A_ij = a_|i−j| + λ_|i−j| + h(p_i + p_j), and holds for any λ
and σ > 0.

Matrices are indexed by depth in the walk, and only their entries below the diagonal count.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import (
    FLOAT_LANES,
    convert,
    full,
    joined,
    load,
    maximum,
    minus_product,
    plus_product,
    repeat,
    square_root,
    store,
)
from labs.vector.memory import Array, zeros
from labs.vector.reductions import fold
from labs.vector.values import Vector

ROOTS = FLOAT_LANES
COLUMNS = 4
"""How many entries of a row are worked on at once: a strip. Arrays have this much room to spare for it."""
COLUMN_LANES = COLUMNS * ROOTS
LEAST_PIVOT_SQUARE = 1 / 64
"""So that a row of zeros is divided by nothing small."""


class Forms(NamedTuple):
    """The arrays from `u` on are float32. Squares of σ and ρ are in units of energy, as are a, h and λ."""

    length: int
    """N."""
    roots: Array
    """[ROOTS]. The position in each lane."""
    u: Array
    """[spin, ROOTS]. ±1, with COLUMNS zeros at each end."""
    u_autocorrelation: Array
    """[j, ROOTS]. a_j."""
    u_convolution: Array
    """[i + j, ROOTS]. h(p_i + p_j)."""
    multipliers: Array
    """[j, ROOTS]. λ_j."""
    lag_terms: Array
    """[COLUMNS + j, ROOTS], flat. a_j + λ_j, the part of A that depends on the lag."""
    pivot_ratios: Array
    """[depth, ROOTS]. The σ² / ‖r‖ to use."""
    rows: Array
    """[depth, earlier depth, ROOTS]. ρ = r / σ, and zeros from the diagonal to the end of its strip."""
    pivots: Array
    """[depth, ROOTS]. σ. At depth 0 any value will do, 0 included, since z_0² = σ² is in S too."""
    row_squares: Array
    """[depth, ROOTS]. ‖ρ‖²."""


def make_forms(space: OrdinarySplitSpace) -> Forms:
    n = space.slots
    return Forms(
        length=space.problem.n,
        roots=zeros(ROOTS, np.int64),
        u=zeros((space.u_spins + 2 * COLUMNS, ROOTS), np.float32),
        u_autocorrelation=zeros((n + COLUMNS, ROOTS), np.float32),
        u_convolution=zeros((2 * n + COLUMNS, ROOTS), np.float32),
        multipliers=zeros((n + COLUMNS, ROOTS), np.float32),
        lag_terms=zeros((COLUMNS + n) * ROOTS, np.float32),
        pivot_ratios=zeros((n, ROOTS), np.float32),
        rows=zeros((n + 1, n + COLUMNS, ROOTS), np.float32),
        pivots=zeros((n, ROOTS), np.float32),
        row_squares=zeros((n, ROOTS), np.float32),
    )


@inlined
def slots(forms: Forms) -> int:
    return len(forms.pivots)


@inlined
def gaps(forms: Forms) -> int:
    """How many slots v leaves empty: 1 for even N, and else 0."""
    return 1 - forms.length % 2


@inlined
def v_spins(forms: Forms) -> int:
    return slots(forms) - gaps(forms)


@inlined
def at(array: Array, index: int) -> Vector:
    """`array[index]` of every root."""
    return load(array, (index, 0), ROOTS)


@inlined
def entry(matrix: Array, row: int, column: int) -> Vector:
    """`matrix[row, column]` of every root."""
    return load(matrix, (row, column, 0), ROOTS)


@inlined
def strip(matrix: Array, row: int, column: int) -> Vector:
    """COLUMNS entries of a row, end to end."""
    return load(matrix, (row, column, 0), COLUMN_LANES)


@inlined
def zero() -> Vector:
    return full(0, np.float32, ROOTS)


@inlined
def zero_strip() -> Vector:
    return full(0, np.float32, COLUMN_LANES)


@subroutine
def correlate(forms: Forms) -> None:
    """Work out a and h for `forms.roots`. They are small whole numbers, and so exact.

    A strip of sums runs over the ends of u, into zeros that add nothing.
    """
    u, spins = forms.u, forms.length // 2
    roots = load(forms.roots, 0, ROOTS)
    for j in range(spins):
        store(u, (COLUMNS + j, 0), 1 - 2 * convert(convert((roots >> j) & 1, np.int32), np.float32))
    # a_lag = Σ u_j u_{j+lag}
    for lag in range(0, spins, COLUMNS):
        total = zero_strip()
        for j in range(COLUMNS, COLUMNS + spins - lag):
            total = plus_product(total, repeat(at(u, j), COLUMNS), load(u, (j + lag, 0), COLUMN_LANES))
        store(forms.u_autocorrelation, (lag, 0), total)
    # h = Σ u_j u_{m−j}. Slot i is at 2i and u_j at 2j + 1, so m = index − 1.
    for index in range(0, 2 * slots(forms) - 1, COLUMNS):
        m, total = index - 1, zero_strip()
        for j in range(max(0, m - spins + 1), min(m + COLUMNS, spins)):
            partners = load(u, (COLUMNS + m - j, 0), COLUMN_LANES)
            total = plus_product(total, repeat(at(u, COLUMNS + j), COLUMNS), partners)
        store(forms.u_convolution, (index, 0), total)


@inlined
def slot_at(forms: Forms, depth: int) -> int:
    return slots(forms) - 1 - (depth >> 1) if depth & 1 else depth >> 1


@inlined
def _two_entries(forms: Forms, i: int, j: int) -> Vector:
    """A_ij for the slot j, and for its mirror image. Slot i lies between them, or the entry is not used."""
    mirror, lags, h = slots(forms) - 1 - j, forms.lag_terms, forms.u_convolution
    left = load(lags, (COLUMNS + i - j) * ROOTS, ROOTS) + load(h, (0, (i + j) * ROOTS), ROOTS)
    return joined(
        left, load(lags, (COLUMNS + mirror - i) * ROOTS, ROOTS) + load(h, (0, (i + mirror) * ROOTS), ROOTS)
    )


@inlined
def _matrix_strip(forms: Forms, row: int, column: int) -> Vector:
    i, j = slot_at(forms, row), column >> 1
    return joined(_two_entries(forms, i, j), _two_entries(forms, i, j + 1))


@inlined
def _complete_square(forms: Forms, depth: int) -> None:
    """2v (r·y) = (σv + ρ·y)² − σ² − (ρ·y)², for any σ > 0. Choose σ, and turn the row r into ρ = r / σ."""
    rows, squares = forms.rows, zero_strip()
    store(rows, (depth, depth, 0), zero_strip())  # the last strip ran over the diagonal
    for column in range(0, depth, COLUMNS):
        squares = plus_product(squares, strip(rows, depth, column), strip(rows, depth, column))
    square = fold(squares, COLUMNS)
    pivot = square_root(maximum(at(forms.pivot_ratios, depth) * square_root(square), LEAST_PIVOT_SQUARE))
    inverse = 1 / pivot
    for column in range(0, depth, COLUMNS):
        store(rows, (depth, column, 0), strip(rows, depth, column) * repeat(inverse, COLUMNS))
    store(forms.pivots, (depth, 0), pivot)
    store(forms.row_squares, (depth, 0), square * inverse * inverse)


@subroutine
def factor(forms: Forms) -> None:
    """Complete one square after another in A, from the deepest spin up. Two rows share each load."""
    rows, n = forms.rows, slots(forms)
    for lag in range(n):
        store(
            forms.lag_terms,
            (COLUMNS + lag) * ROOTS,
            at(forms.u_autocorrelation, lag) + at(forms.multipliers, lag),
        )
    for first in range(n - 1, 0, -2):
        second = first - 1
        # Each finished square left −(ρ·y)² behind, which takes ρ_i ρ_j off the entry A_ij.
        for column in range(0, first, COLUMNS):
            r, s = _matrix_strip(forms, first, column), _matrix_strip(forms, second, column)
            for done in range(n - 1, first, -1):
                r = minus_product(r, repeat(entry(rows, done, first), COLUMNS), strip(rows, done, column))
                s = minus_product(s, repeat(entry(rows, done, second), COLUMNS), strip(rows, done, column))
            store(rows, (first, column, 0), r)
            store(rows, (second, column, 0), s)
        _complete_square(forms, first)
        # The second row still lacks what the first has just left behind.
        weight = repeat(entry(rows, first, second), COLUMNS)
        for column in range(0, second, COLUMNS):
            s = minus_product(strip(rows, second, column), weight, strip(rows, first, column))
            store(rows, (second, column, 0), s)
        _complete_square(forms, second)
