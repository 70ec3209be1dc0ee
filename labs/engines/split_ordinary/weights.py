"""The constants that steer the choice of λ and of the pivots.

Any values are sound. These were fitted to give the fewest nodes on random roots.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.vector.memory import Array, aligned


class Weights(NamedTuple):
    cosines: Array
    """cos jθ, for each angle θ and lag j."""
    allowed_power: np.float32
    power_damping: np.float32
    from_excess: Array
    from_autocorrelation: Array
    """For each lag, the two parts of the first λ."""
    first_pivots: Array
    """For each depth, σ² / ‖r‖ in the first factorisation."""
    response: Array
    """For each depth, how closely a surviving spin follows its pull."""
    from_model: Array
    step: Array
    towards_hole: Array
    """For each lag: the weight of the modelled b_j, and the two moves of λ."""
    second_pivots: Array
    variance_trust: np.float32


def make_weights(space: OrdinarySplitSpace) -> Weights:
    n, length = space.v_spins, space.problem.n
    lag, height = np.arange(n) / n, np.arange(n)[::-1] / n

    def curve(x: Array, *coefficients: float) -> Array:
        return aligned(np.polynomial.polynomial.polyval(x, coefficients), np.float32)

    return Weights(
        cosines=aligned(np.cos(np.outer(np.arange(n) + 0.5, np.pi * lag)), np.float32),
        allowed_power=np.float32(0.75 * length),
        power_damping=np.float32(0.2 / length),
        from_excess=curve(lag, 1.03 / n, -0.3 / n),
        from_autocorrelation=curve(lag, -0.076, 0.24, 0.6),
        first_pivots=curve(height, 0.88, 0.85),
        response=curve(height, 0.74, -0.7),
        from_model=curve(lag, 2.04, -0.48),
        step=curve(lag, 0.165, 0.45),
        towards_hole=curve(lag, 0.07, 0.3),
        second_pivots=curve(height, 0.94, 0.155),
        variance_trust=np.float32(0.86),
    )
