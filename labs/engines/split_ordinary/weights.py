"""The constants that steer the choice of λ and of the pivots.

Any values are sound. These were fitted to give the fewest nodes on random roots.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import COLUMNS
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.vector.memory import Array, aligned


class Guess(NamedTuple):
    to_power: Array
    """For each lag j and angle θ, what a_j adds to the power of u."""
    allowed_power: np.float32
    from_excess: Array
    """For each angle and lag, what excess power adds to the first λ."""
    from_autocorrelation: Array
    """For each lag, what a_j adds to it."""
    pivots: Array
    """For each depth, σ² / ‖r‖."""
    towards_hole: Array
    """For each lag, the last move of λ."""


class Refinement(NamedTuple):
    response: Array
    """For each depth, how closely a surviving spin follows its pull. Below 1, no covariance exceeds 1."""
    from_model: Array
    towards_a: Array
    """For each lag, two moves of λ."""
    pivots: Array
    variance_trust: np.float32


class Weights(NamedTuple):
    guesses: tuple[Guess, Guess]
    """For a cheap root, and for a costly one, whose guess is refined."""
    refinement: Refinement


def make_weights(space: OrdinarySplitSpace) -> Weights:
    n, lags = space.v_spins, np.arange(space.v_spins)
    cosines = np.cos(np.outer(lags + 0.5, np.pi * lags / n))

    def curve(*values: float) -> Array:
        """Through values at evenly spaced lags or depths, from the first to the last."""
        return aligned(np.interp(lags, np.linspace(0, n - 1, len(values)), values), np.float32)

    def in_blocks(matrix: Array) -> Array:
        return aligned(np.pad(matrix, ((0, 0), (0, COLUMNS))), np.float32)

    to_power = in_blocks((cosines * np.where(lags, 2, 1)).T)
    cheap = Guess(
        to_power,
        allowed_power=np.float32(0.76 * space.problem.n),
        from_excess=in_blocks(cosines * curve(0.72, 0.72, 0.65, 0.49) / n),
        from_autocorrelation=curve(0, 0.06, 0.3, 0.77),
        pivots=curve(1.02, 1.05, 0.93, 0.76),
        towards_hole=curve(-0.02, 0.04, 0.08, 0.18),
    )
    costly = Guess(
        to_power,
        allowed_power=np.float32(0.8 * space.problem.n),
        from_excess=in_blocks(cosines * curve(0.87, 0.7, 0.78, 1) / n),
        from_autocorrelation=curve(-0.09, 0.02, 0.33, 1.1),
        pivots=curve(2.1, 2.14, 1.12, 0.89),
        towards_hole=curve(-0.03, 0.04, 0.08, 0.35),
    )
    refinement = Refinement(
        response=curve(0.03, 0.39, 0.69, 0.73),
        from_model=curve(0.3, 0.32, 0.65, 1.34),
        towards_a=curve(0.17, 0.21, 0.38, 1.05),
        pivots=curve(1.35, 1.06, 0.98, 0.93),
        variance_trust=np.float32(0.78),
    )
    return Weights((cheap, costly), refinement)
