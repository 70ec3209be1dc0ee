"""Chooses the multipliers λ and the pivots σ, to make a root's walk short.

    C_2j² = 2λ_j C_2j − λ_j² + (C_2j − λ_j)²    for every λ_j

See docs/math/split-ordinary.md, "Choosing λ and σ". Since any choice is sound, all that bears on a proof here
is the end of `choose`, which puts λ on the grid that the error analysis assumes.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import (
    COLUMNS,
    ROOTS,
    Forms,
    at,
    entry,
    factor,
    gaps,
    slots,
    strip,
    v_spins,
    zero,
    zero_strip,
)
from labs.engines.split_ordinary.lattice import modulo_four, residual
from labs.engines.split_ordinary.space import outside_in
from labs.engines.split_ordinary.weights import Guess, Refinement, Weights
from labs.vector.jit import as_int64, inlined, subroutine
from labs.vector.lanes import (
    full,
    item,
    joined,
    load,
    maximum,
    minimum,
    nearest,
    plus_product,
    repeat,
    square_root,
    store,
)
from labs.vector.memory import Array, aligned, zeros
from labs.vector.reductions import fold
from labs.vector.values import Vector

_TINY = 1e-6
# With λ a multiple of 1/8 within ±48, each sum of λ's terms is exact in a float.
GRID, LARGEST_MULTIPLIER = 8, 48


class Model(NamedTuple):
    excess: Array
    """[angle, ROOTS]. By how much the power of u exceeds what is allowed."""
    covariance: Array
    """[depth, depth, ROOTS]. The expected v_i v_j among the nodes that survive."""
    v_autocorrelation: Array
    """[j, ROOTS]. The expected b_j."""
    lags: Array
    """[depth, depth]. The offset of their lag in that array."""


def make_model(n: int) -> Model:
    return Model(
        zeros((n + COLUMNS, ROOTS), np.float32),
        zeros((n + COLUMNS, n + COLUMNS, ROOTS), np.float32),
        zeros((n, ROOTS), np.float32),
        aligned(ROOTS * np.abs(np.subtract.outer(outside_in(n), outside_in(n))), np.uint16),
    )


@inlined
def _two_in_lanes(matrix: Array, row: int, column: int) -> Vector:
    first, second = item(matrix, (row, column)), item(matrix, (row, column + 1))
    return joined(full(first, np.float32, ROOTS), full(second, np.float32, ROOTS))


@inlined
def _transform(cosines: Array, values: Array, first: int) -> Vector:
    """Four entries of the product of a matrix with `values`."""
    total = zero_strip()
    for k in range(len(cosines)):
        entries = joined(_two_in_lanes(cosines, k, first), _two_in_lanes(cosines, k, first + 2))
        total = plus_product(total, repeat(at(values, k), COLUMNS), entries)
    return total


@subroutine
def _guess(forms: Forms, weights: Guess, model: Model) -> None:
    """Penalise v at the angles where u already has too much power."""
    n = slots(forms)
    for angle in range(0, n, COLUMNS):
        above = _transform(weights.to_power, forms.u_autocorrelation, angle) - weights.allowed_power
        store(model.excess, (angle, 0), maximum(above, 0))
    for lag in range(0, n, COLUMNS):
        store(forms.multipliers, (lag, 0), _transform(weights.from_excess, model.excess, lag))
    for lag in range(1, n):
        own = at(forms.u_autocorrelation, lag) * weights.from_autocorrelation[lag]
        store(forms.multipliers, (lag, 0), at(forms.multipliers, lag) + own)
        store(forms.pivot_ratios, (lag, 0), full(weights.pivots[lag], np.float32, ROOTS))


@inlined
def _product(rows: Array, depth: int, covariance: Array, row: int) -> Vector:
    """ρ times a row of the covariance. ρ is zero from its depth to the end of its strip."""
    total = zero_strip()
    for column in range(0, depth, COLUMNS):
        total = plus_product(total, strip(rows, depth, column), strip(covariance, row, column))
    return fold(total, COLUMNS)


@inlined
def _presence(forms: Forms, depth: int) -> Vector:
    """The mean square of a slot. For even N, each outermost one is empty half of the time."""
    return full(0.5 if depth < 2 * gaps(forms) else 1.0, np.float32, ROOTS)


@inlined
def _model_spin(forms: Forms, weights: Refinement, model: Model, depth: int) -> None:
    """From the covariances of a spin's pull to those of the spin, which opposes it. Fit σ to the pull too."""
    covariance = model.covariance
    variance = _product(forms.rows, depth, covariance, depth)
    response = -weights.response[depth] / square_root(maximum(variance, _TINY))
    for k in range(depth):
        value, lag = response * entry(covariance, depth, k), item(model.lags, (depth, k))
        store(covariance, (depth, k, 0), value)
        store(covariance, (k, depth, 0), value)
        store(model.v_autocorrelation, (0, lag), load(model.v_autocorrelation, (0, lag), ROOTS) + value)
    store(covariance, (depth, depth, 0), _presence(forms, depth))
    spread = 1 + weights.variance_trust * (variance / at(forms.row_squares, depth) - 1)
    ratio = square_root(minimum(maximum(spread, 0.05), 16))
    store(forms.pivot_ratios, (depth, 0), weights.pivots[depth] * ratio)


@subroutine
def _model_survivors(forms: Forms, weights: Refinement, model: Model) -> None:
    """Let each spin oppose its pull ρ·y, as in a node that survives. Two rows share each load."""
    rows, covariance, n = forms.rows, model.covariance, slots(forms)
    for lag in range(n):
        store(model.v_autocorrelation, (lag, 0), zero())
    store(covariance, (0, 0, 0), _presence(forms, as_int64(0)))
    for first in range(1, n, 2):
        second = first + 1
        for column in range(0, first, COLUMNS):
            r, s = zero_strip(), zero_strip()
            for k in range(first):
                r = plus_product(r, repeat(entry(rows, first, k), COLUMNS), strip(covariance, k, column))
                s = plus_product(s, repeat(entry(rows, second, k), COLUMNS), strip(covariance, k, column))
            store(covariance, (first, column, 0), r)
            store(covariance, (second, column, 0), s)
        _model_spin(forms, weights, model, first)
        if second < n:
            weight = repeat(entry(rows, second, first), COLUMNS)
            for column in range(0, first, COLUMNS):
                s = plus_product(strip(covariance, second, column), weight, strip(covariance, first, column))
                store(covariance, (second, column, 0), s)
            store(covariance, (second, first, 0), _product(rows, second, covariance, first))
            _model_spin(forms, weights, model, second)


@inlined
def _follow_model(forms: Forms, weights: Refinement, model: Model) -> None:
    """C² ≥ 2λC − λ² is tight at λ = C, so move λ_j towards the C_2j of a survivor."""
    for lag in range(1, slots(forms)):
        old = at(forms.multipliers, lag)
        move = weights.towards_a[lag] * (at(forms.u_autocorrelation, lag) - old) + weights.from_model[
            lag
        ] * at(model.v_autocorrelation, lag)
        store(forms.multipliers, (lag, 0), old + move)


@inlined
def _move_towards_holes(forms: Forms, steps: Array) -> None:
    """A pair of lags takes only some values, and their λ gain most when they are far from them all."""
    n, multipliers = v_spins(forms), forms.multipliers
    for k in range(1, (n + 1) // 2):
        low, high = residual(forms, k), residual(forms, n - k)
        along, across = modulo_four(low + high + 2), modulo_four(low - high + 2)
        store(multipliers, (k, 0), at(multipliers, k) + steps[k] * (along + across))
        store(multipliers, (n - k, 0), at(multipliers, n - k) + steps[n - k] * (along - across))


@inlined
def _snapped_to_grid(multiplier: Vector) -> Vector:
    """The nearest multiple of 1/GRID within the limits. `minimum` also turns a NaN into a number."""
    return nearest(maximum(minimum(multiplier, LARGEST_MULTIPLIER), -LARGEST_MULTIPLIER) * GRID) * (1 / GRID)


@subroutine
def choose(forms: Forms, weights: Weights, model: Model) -> None:
    """Set `forms.multipliers` and `forms.pivot_ratios`. Each round makes a trial factorisation."""
    _guess(forms, weights.guess, model)
    if weights.rounds == 0:
        _move_towards_holes(forms, weights.guess.towards_hole)
    for step in range(weights.rounds):
        factor(forms)
        _model_survivors(forms, weights.refinements[step], model)
        _follow_model(forms, weights.refinements[step], model)
        _move_towards_holes(forms, weights.refinements[step].towards_hole)
    store(forms.multipliers, (0, 0), zero())  # lag 0 is no part of the energy
    store(forms.multipliers, (v_spins(forms), 0), zero())  # nor is a lag beyond v
    for lag in range(1, v_spins(forms)):
        store(forms.multipliers, (lag, 0), _snapped_to_grid(at(forms.multipliers, lag)))
