"""Chooses λ and the pivots. Any choice is sound, so only `settle` and `lattice_gap` bear on a proof."""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import COLUMN_LANES, COLUMNS, ROOTS, Forms, at, entry, factor, zero
from labs.engines.split_ordinary.weights import Weights
from labs.vector.jit import inlined, step
from labs.vector.lanes import full, item, load, maximum, minimum, nearest, repeat, square_root, store
from labs.vector.memory import Array, zeros
from labs.vector.values import Vector

_TINY = 1e-6
# With λ a multiple of 1/8 within ±48, each sum of λ's terms is exact in a float.
GRID, _LARGEST = 8, 48


class Model(NamedTuple):
    covariance: Array
    """The expected v_i v_j among the nodes that survive, by depth."""
    sums: Array


def make_model(n: int) -> Model:
    return Model(
        zeros((n + COLUMNS, n + COLUMNS, ROOTS), np.float32), zeros((n + COLUMNS, ROOTS), np.float32)
    )


@inlined
def _guess(forms: Forms, weights: Weights, excess: Array) -> None:
    """Penalise v at the angles where u already has too much power."""
    n = len(forms.a)
    for angle in range(n):
        power = zero()
        for lag in range(1, n):
            power += at(forms.a, lag) * item(weights.cosines, (angle, lag))
        above = maximum(at(forms.a, 0) + 2 * power - weights.allowed_power, 0)
        store(excess, (angle, 0), above / (1 + weights.power_damping * above))
    for lag in range(1, n):
        total = zero()
        for angle in range(n):
            total += at(excess, angle) * item(weights.cosines, (angle, lag))
        own = at(forms.a, lag) * weights.from_autocorrelation[lag]
        store(forms.multipliers, (lag, 0), total * weights.from_excess[lag] + own)
        store(forms.ratios, (lag, 0), full(weights.first_pivots[lag], np.float32, ROOTS))


@inlined
def _model_survivors(forms: Forms, weights: Weights, model: Model) -> None:
    """Let each spin oppose its pull ρ·y, as in a node that survives, and fit its pivot to that pull."""
    covariance, shared = model.covariance, model.sums
    store(covariance, (0, 0, 0), full(1, np.float32, ROOTS))
    for depth in range(1, len(forms.a)):
        for column in range(0, depth, COLUMNS):
            total = full(0, np.float32, COLUMN_LANES)
            for k in range(depth):
                weight = repeat(entry(forms.rows, depth, k), COLUMNS)
                total += weight * load(covariance, (k, column, 0), COLUMN_LANES)
            store(shared, (column, 0), total)
        variance = zero()
        for k in range(depth):
            variance += entry(forms.rows, depth, k) * at(shared, k)
        response = -weights.response[depth] / square_root(maximum(variance, _TINY))
        for k in range(depth):
            store(covariance, (depth, k, 0), response * at(shared, k))
            store(covariance, (k, depth, 0), response * at(shared, k))
        store(covariance, (depth, depth, 0), full(1, np.float32, ROOTS))
        spread = 1 + weights.variance_trust * (variance / at(forms.row_squares, depth) - 1)
        ratio = square_root(minimum(maximum(spread, 0.05), 16))
        store(forms.ratios, (depth, 0), weights.second_pivots[depth] * ratio)


@inlined
def _follow_model(forms: Forms, weights: Weights, model: Model) -> None:
    """C² ≥ 2λC − λ² is tight at λ = C, so move λ_j towards the C_2j of a survivor."""
    n, b = len(forms.a), model.sums
    for lag in range(n):
        store(b, (lag, 0), zero())
    for depth in range(1, n):
        for k in range(depth):
            lag = abs(item(forms.order, depth) - item(forms.order, k))
            store(b, (lag, 0), at(b, lag) + entry(model.covariance, depth, k))
    for lag in range(1, n):
        old, expected = at(forms.multipliers, lag), at(forms.a, lag) + weights.from_model[lag] * at(b, lag)
        store(forms.multipliers, (lag, 0), old + weights.step[lag] * (expected - old))


@inlined
def _offset(x: Vector, origin: int, period: int) -> Vector:
    """From the nearest number that is `origin` modulo `period`, to x."""
    return x - origin - period * nearest((x - origin) * (1 / period))


@inlined
def _move_towards_holes(forms: Forms, weights: Weights) -> None:
    """C_2j takes only some values, and λ_j gains most when it is far from them all."""
    n, length, multipliers = len(forms.a), forms.length, forms.multipliers
    for lag in range(1, n):
        x, y = at(multipliers, lag), at(multipliers, n - lag)
        if length % 2 or 2 * lag == n:
            store(multipliers, (lag, 0), x - weights.towards_hole[lag] * _offset(x, length + 1, 2))
        elif 2 * lag < n:
            along, across = _offset(x + y, length + 2, 4), _offset(x - y, length + 2, 4)
            store(multipliers, (lag, 0), x - weights.towards_hole[lag] * (along + across) * 0.5)
            store(multipliers, (n - lag, 0), y - weights.towards_hole[n - lag] * (along - across) * 0.5)


@inlined
def settle(multiplier: Vector) -> Vector:
    """This also turns a NaN into a number."""
    return nearest(maximum(minimum(multiplier, _LARGEST), -_LARGEST) * GRID) * (1 / GRID)


@inlined
def lattice_gap(forms: Forms) -> Vector:
    """D, the least that Σ (C_2j − λ_j)² can be, as C_k ≡ N − k (mod 2) and C_k + C_N−k ≡ N (mod 4)."""
    n, length, gap = len(forms.a), forms.length, zero()
    for lag in range(1, n):
        x, y = at(forms.multipliers, lag), at(forms.multipliers, n - lag)
        if length % 2 or 2 * lag == n:
            gap += _offset(x, length, 2) * _offset(x, length, 2)
        elif 2 * lag < n:
            along, across = _offset(x + y, length, 4), _offset(x - y, length, 4)
            gap += (along * along + across * across) * 0.5
    return gap


@step
def choose(forms: Forms, weights: Weights, model: Model) -> None:
    """Set `forms.multipliers` and `forms.ratios`, with the help of a trial factorisation."""
    _guess(forms, weights, model.sums)
    factor(forms)
    _model_survivors(forms, weights, model)
    _follow_model(forms, weights, model)
    _move_towards_holes(forms, weights)
    for lag in range(1, len(forms.a)):
        store(forms.multipliers, (lag, 0), settle(at(forms.multipliers, lag)))
