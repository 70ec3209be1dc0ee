"""The constants that steer the choice of λ and of the pivots, in `multipliers`.

Any values are sound. These give few nodes on random roots, and `python -m benchmarks.fit_weights` fits them.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import COLUMNS
from labs.engines.split_ordinary.space import TIERS, OrdinarySplitSpace
from labs.vector.memory import Array, aligned

Constants = Mapping[str, Sequence[float]]
"""Each is one number, or a curve: its values at evenly spaced lags or depths, from the first to the last."""

FITTED: Constants = {
    "cheap.guess.allowed_power": (0.69,),
    "cheap.guess.from_excess": (0.72, 0.78, 0.62, 0.51),
    "cheap.guess.from_autocorrelation": (-0.03, -0.01, 0.31, 0.72),
    "cheap.guess.pivots": (1.09, 1.02, 0.91, 0.74),
    "cheap.guess.towards_hole": (0.0, 0.03, 0.1, 0.21),
    "costly.guess.allowed_power": (0.72,),
    "costly.guess.from_excess": (0.83, 0.84, 0.71, 0.82),
    "costly.guess.from_autocorrelation": (-0.11, -0.05, 0.31, 1.11),
    "costly.guess.pivots": (2.13, 2.16, 1.04, 0.85),
    "costly.first.response": (0.06, 0.43, 0.73, 0.8),
    "costly.first.from_model": (0.23, 0.27, 0.62, 1.25),
    "costly.first.towards_a": (0.15, 0.19, 0.39, 0.95),
    "costly.first.pivots": (1.35, 1.08, 0.96, 0.93),
    "costly.first.variance_trust": (0.76,),
    "costly.first.towards_hole": (-0.01, 0.03, 0.07, 0.44),
    "heavy.guess.allowed_power": (0.53,),
    "heavy.guess.from_excess": (0.86, 0.81, 0.69, 0.94),
    "heavy.guess.from_autocorrelation": (-0.27, -0.13, 0.3, 0.97),
    "heavy.guess.pivots": (2.13, 2.14, 1.29, 1.04),
    "heavy.first.response": (-0.01, 0.29, 0.6, 0.81),
    "heavy.first.from_model": (0.33, 0.38, 0.79, 1.43),
    "heavy.first.towards_a": (0.15, 0.2, 0.41, 1.07),
    "heavy.first.pivots": (1.55, 1.71, 1.09, 1.01),
    "heavy.first.variance_trust": (0.65,),
    "heavy.first.towards_hole": (-0.01, 0.02, 0.07, 0.15),
    "heavy.second.response": (0.03, 0.43, 0.81, 0.9),
    "heavy.second.from_model": (0.2, 0.27, 0.55, 0.89),
    "heavy.second.towards_a": (0.13, 0.19, 0.38, 0.46),
    "heavy.second.pivots": (1.36, 1.08, 0.97, 1.0),
    "heavy.second.variance_trust": (0.91,),
    "heavy.second.towards_hole": (-0.01, 0.04, 0.13, 0.11),
}
"""By tier, step and field. What a tier leaves out, it does not use."""


class Guess(NamedTuple):
    to_power: Array
    """[lag j, angle]. What a_j adds to the power of u there."""
    allowed_power: np.float32
    from_excess: Array
    """[angle, lag]. What excess power adds to the first λ."""
    from_autocorrelation: Array
    """[lag j]. What a_j adds to it."""
    pivots: Array
    """[depth]. σ² / ‖r‖."""
    towards_hole: Array
    """[lag]. The size of the last move of λ, away from the values that its lag can take."""


class Refinement(NamedTuple):
    response: Array
    """[depth]. How closely a surviving spin follows its pull. Below 1, no covariance exceeds 1."""
    from_model: Array
    """[lag j]. The share of the expected b_j that is added to λ."""
    towards_a: Array
    """[lag j]. The share of the way to a_j that λ moves."""
    pivots: Array
    """[depth]. σ² / ‖r‖, before it is fitted to the pull."""
    variance_trust: np.float32
    """How far the expected size of a pull is believed, from 0 to 1."""
    towards_hole: Array


class Weights(NamedTuple):
    """Of one tier."""

    guess: Guess
    refinements: tuple[Refinement, Refinement]
    rounds: int
    """How many of those it takes."""


def make_weights(space: OrdinarySplitSpace, tier: str, constants: Constants = FITTED) -> Weights:
    n, lags = space.slots, np.arange(space.slots)
    cosines = np.cos(np.outer(lags + 0.5, np.pi * lags / n))

    def curve(name: str) -> Array:
        values = constants.get(f"{tier}.{name}", (0,))
        return aligned(np.interp(lags, np.linspace(0, n - 1, len(values)), values), np.float32)

    def in_strips(matrix: Array) -> Array:
        return aligned(np.pad(matrix, ((0, 0), (0, COLUMNS))), np.float32)

    def refinement(step: str) -> Refinement:
        return Refinement(
            response=curve(f"{step}.response"),
            from_model=curve(f"{step}.from_model"),
            towards_a=curve(f"{step}.towards_a"),
            pivots=curve(f"{step}.pivots"),
            variance_trust=curve(f"{step}.variance_trust")[0],
            towards_hole=curve(f"{step}.towards_hole"),
        )

    guess = Guess(
        to_power=in_strips((cosines * np.where(lags, 2, 1)).T),
        allowed_power=curve("guess.allowed_power")[0] * np.float32(space.problem.n),
        from_excess=in_strips(cosines * curve("guess.from_excess") / n),
        from_autocorrelation=curve("guess.from_autocorrelation"),
        pivots=curve("guess.pivots"),
        towards_hole=curve("guess.towards_hole"),
    )
    return Weights(guess, (refinement("first"), refinement("second")), TIERS.index(tier))
