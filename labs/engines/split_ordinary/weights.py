"""The constants that steer the choice of λ and of the pivots.

Any values are sound. These were fitted to give the fewest nodes on random roots.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import COLUMNS, ROOTS
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.vector.memory import Array, aligned

# Values at evenly spaced lags or depths, from the first to the last.
CURVES = {
    "from_excess": [0.87, 0.7, 0.78, 1.0],
    "from_autocorrelation": [-0.09, 0.02, 0.33, 1.1],
    "first_pivots": [2.1, 2.14, 1.12, 0.89],
    "response": [0.03, 0.39, 0.69, 0.73],
    "from_model": [0.3, 0.32, 0.65, 1.34],
    "towards_a": [0.17, 0.21, 0.38, 1.05],
    "towards_hole": [-0.03, 0.04, 0.08, 0.35],
    "second_pivots": [1.35, 1.06, 0.98, 0.93],
    "allowed_power": [0.8],
    "variance_trust": [0.78],
}


class Weights(NamedTuple):
    to_power: Array
    """For each lag j and angle θ, what a_j adds to the power of u."""
    allowed_power: np.float32
    from_excess: Array
    """For each angle and lag, what excess power adds to the first λ."""
    from_autocorrelation: Array
    """For each lag, what a_j adds to it."""
    first_pivots: Array
    """For each depth, σ² / ‖r‖ in the first factorisation."""
    response: Array
    """For each depth, how closely a surviving spin follows its pull. Below 1, no covariance exceeds 1."""
    from_model: Array
    towards_a: Array
    towards_hole: Array
    """For each lag, the three moves of λ."""
    second_pivots: Array
    variance_trust: np.float32


def make_weights(space: OrdinarySplitSpace) -> Weights:
    n, lags = space.v_spins, np.arange(space.v_spins)
    cosines = np.cos(np.outer(lags + 0.5, np.pi * lags / n))

    def curve(name: str) -> Array:
        return aligned(np.interp(lags, np.linspace(0, n - 1, len(CURVES[name])), CURVES[name]), np.float32)

    def in_lanes(matrix: Array) -> Array:
        return aligned(np.pad(matrix, ((0, 0), (0, COLUMNS)))[..., None].repeat(ROOTS, axis=2), np.float32)

    return Weights(
        to_power=in_lanes((cosines * np.where(lags, 2, 1)).T),
        allowed_power=np.float32(CURVES["allowed_power"][0] * space.problem.n),
        from_excess=in_lanes(cosines * curve("from_excess") * (lags > 0) / n),
        from_autocorrelation=curve("from_autocorrelation"),
        first_pivots=curve("first_pivots"),
        response=curve("response"),
        from_model=curve("from_model"),
        towards_a=curve("towards_a"),
        towards_hole=curve("towards_hole"),
        second_pivots=curve("second_pivots"),
        variance_trust=np.float32(CURVES["variance_trust"][0]),
    )
