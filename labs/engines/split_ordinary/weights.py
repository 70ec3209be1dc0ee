"""The constants that steer the choice of λ and of the pivots.

Any values are sound. These were fitted to give the fewest nodes on random roots.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.vector.memory import Array, aligned

P = dict(
    thr=0.81,
    sat=0.2,
    al0=1.09,
    al1=-0.3,
    al2=0,
    be0=-0.076,
    be1=0.24,
    be2=0.6,
    k0=0.88,
    k1=0.85,
    k2=0,
    g0=0.69,
    g1=-0.58,
    g2=0,
    st0=0.165,
    st1=0.45,
    st2=0,
    x0=1.9,
    x1=0,
    pu0=0.07,
    pu1=0.3,
    pu2=0,
    m0=0.94,
    m1=0.155,
    m2=0,
    tr=0.8,
)


class Weights(NamedTuple):
    cosines: Array
    """cos jθ, for each angle θ and lag j."""
    allowed_power: np.float32
    power_damping: np.float32
    from_excess: Array
    from_autocorrelation: Array
    """For each lag, the two parts of the first λ."""
    first_pivots: Array
    """For each depth, π / ‖r‖ in the first factorisation."""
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

    def curve(x: Array, name) -> Array:
        return aligned(
            np.polynomial.polynomial.polyval(x, [P.get(name + str(i), 0) for i in range(3)]), np.float32
        )

    return Weights(
        aligned(np.cos(np.outer(np.arange(n) + 0.5, np.pi * lag)), np.float32),
        np.float32(P["thr"] * length),
        np.float32(P["sat"] / length),
        curve(lag, "al") / np.float32(n),
        curve(lag, "be"),
        curve(height, "k"),
        curve(height, "g"),
        curve(lag, "x"),
        curve(lag, "st"),
        curve(lag, "pu"),
        curve(height, "m"),
        np.float32(P["tr"]),
    )
