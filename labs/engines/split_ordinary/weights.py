"""The constants that steer the choice of λ and of the pivots, in `multipliers`.

Any values are sound. These give few nodes on random roots, and `python -m benchmarks.fit_weights` fits them.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import COLUMNS
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.vector.memory import Array, aligned

Constants = Mapping[str, Sequence[float]]
"""Each is one number, or a curve: its values at evenly spaced lags or depths, from the first to the last."""

FITTED: Constants = {
    "cheap.allowed_power": (0.76,),
    "cheap.from_excess": (0.72, 0.72, 0.65, 0.49),
    "cheap.from_autocorrelation": (0, 0.06, 0.3, 0.77),
    "cheap.pivots": (1.02, 1.05, 0.93, 0.76),
    "cheap.towards_hole": (-0.02, 0.04, 0.08, 0.18),
    "costly.allowed_power": (0.8,),
    "costly.from_excess": (0.87, 0.7, 0.78, 1),
    "costly.from_autocorrelation": (-0.09, 0.02, 0.33, 1.1),
    "costly.pivots": (2.1, 2.14, 1.12, 0.89),
    "costly.towards_hole": (-0.03, 0.04, 0.08, 0.35),
    "refinement.response": (0.03, 0.39, 0.69, 0.73),
    "refinement.from_model": (0.3, 0.32, 0.65, 1.34),
    "refinement.towards_a": (0.17, 0.21, 0.38, 1.05),
    "refinement.pivots": (1.35, 1.06, 0.98, 0.93),
    "refinement.variance_trust": (0.78,),
}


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


class Weights(NamedTuple):
    guesses: tuple[Guess, Guess]
    """For a cheap root, and for a costly one, whose guess is refined."""
    refinement: Refinement


def make_weights(space: OrdinarySplitSpace, constants: Constants = FITTED) -> Weights:
    n, lags = space.v_spins, np.arange(space.v_spins)
    cosines = np.cos(np.outer(lags + 0.5, np.pi * lags / n))

    def curve(name: str) -> Array:
        values = constants[name]
        return aligned(np.interp(lags, np.linspace(0, n - 1, len(values)), values), np.float32)

    def in_strips(matrix: Array) -> Array:
        return aligned(np.pad(matrix, ((0, 0), (0, COLUMNS))), np.float32)

    def guess(tier: str) -> Guess:
        return Guess(
            to_power=in_strips((cosines * np.where(lags, 2, 1)).T),
            allowed_power=np.float32(constants[f"{tier}.allowed_power"][0] * space.problem.n),
            from_excess=in_strips(cosines * curve(f"{tier}.from_excess") / n),
            from_autocorrelation=curve(f"{tier}.from_autocorrelation"),
            pivots=curve(f"{tier}.pivots"),
            towards_hole=curve(f"{tier}.towards_hole"),
        )

    refinement = Refinement(
        response=curve("refinement.response"),
        from_model=curve("refinement.from_model"),
        towards_a=curve("refinement.towards_a"),
        pivots=curve("refinement.pivots"),
        variance_trust=np.float32(constants["refinement.variance_trust"][0]),
    )
    return Weights((guess("cheap"), guess("costly")), refinement)
