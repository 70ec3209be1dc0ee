"""Fits one tier's constants in the ordinary split's `weights.py`, by CMA-ES, to the fewest nodes.

It prints the fit beside the shipped constants, on random roots that it has not seen. Node counts do not
depend on a clock, so a seed repeats its fit on one kind of CPU.
"""

import math
import statistics
from collections.abc import Sequence
from itertools import islice
from typing import Annotated

import cma
import numpy as np
import typer

from labs import published
from labs.engines.split_ordinary import kernel
from labs.engines.split_ordinary.space import TIERS, OrdinarySplitSpace
from labs.engines.split_ordinary.tiers import deal_roots
from labs.engines.split_ordinary.weights import FITTED, Constants, make_weights
from labs.problem import Problem
from labs.proof import BLOCKS
from labs.vector.memory import Array

# By the last part of a name. With these, λ comes from the excess power alone, and σ² = ‖r‖.
_PLAIN = {"allowed_power": 1, "from_excess": 0.5, "pivots": 1, "response": 0.5, "variance_trust": 0.5}
_STEP_FROM_PLAIN, _STEP_FROM_SHIPPED = 0.1, 0.02
_RUN_ROOTS, _RUNS = 16, 20_000
# Bad constants can make a root a million times as costly, so a count gives up at this many nodes for each.
_MOST_NODES_PER_ROOT = 100_000


class Pool:
    """Roots of one length and tier, from seeded random places, under the best known energy."""

    def __init__(self, n: int, tier: str, chance: np.random.Generator) -> None:
        self._space, self._tier, self._chance = OrdinarySplitSpace(Problem("ordinary", n)), tier, chance
        known = published.known(self._space.problem)
        if known is None or self._space.size <= _RUN_ROOTS:
            raise typer.BadParameter(f"ordinary {n} is too short, or has no published energy")
        self._bound, self._work = known.energy, kernel.make_workspace(self._space, 10_000)
        starts = chance.integers(self._space.size - _RUN_ROOTS, size=_RUNS).tolist()
        runs = (range(start, start + _RUN_ROOTS) for start in starts)
        dealt = (deal_roots(self._space, self._work.disowned, run, self._bound) for run in runs)
        self._roots = np.concatenate([tiers[TIERS.index(tier)] for tiers in dealt])
        if not len(self._roots):
            raise typer.BadParameter(f"ordinary {n} has no {tier} roots")

    def draw(self, count: int) -> Array:
        return self._chance.choice(self._roots, count)

    def nodes_per_root(self, roots: Array, constants: Constants) -> float:
        weights, counts = make_weights(self._space, self._tier, constants), np.zeros(BLOCKS, np.int64)
        place, effort = kernel.Place(0, kernel.NOT_BEGUN, 0), _MOST_NODES_PER_ROOT * len(roots)
        try:
            place = kernel.search(self._work, weights, roots, self._bound, place, effort, counts)
        except ArithmeticError:
            return _MOST_NODES_PER_ROOT
        return counts.sum() / len(roots) if place.root == len(roots) else _MOST_NODES_PER_ROOT


def shipped(tier: str) -> Constants:
    return {name: values for name, values in FITTED.items() if name.startswith(f"{tier}.")}


def plain(tier: str) -> Constants:
    return {name: (_PLAIN.get(name.split(".")[-1], 0),) * len(v) for name, v in shipped(tier).items()}


def fit(
    pools: Sequence[Pool], start: Constants, step: float, roots: int, evaluations: int, seed: int
) -> Constants:
    """Each generation meets new roots. The cost is a mean of logarithms, so each length counts the same."""

    def named(numbers: Sequence[float]) -> Constants:
        ahead = iter(numbers)
        return {name: tuple(map(float, islice(ahead, len(values)))) for name, values in start.items()}

    # cma takes a seed of 0 for "use the clock".
    numbers, options = [x for values in start.values() for x in values], {"seed": seed + 1, "verbose": -9}
    strategy = cma.CMAEvolutionStrategy(numbers, step, options)
    while strategy.countevals < evaluations:
        samples, trials = [(pool, pool.draw(roots)) for pool in pools], strategy.ask()
        nodes = [[pool.nodes_per_root(drawn, named(trial)) for pool, drawn in samples] for trial in trials]
        strategy.tell(trials, [statistics.fmean(map(math.log1p, each)) for each in nodes])
    return named([round(number, 2) for number in strategy.result.xfavorite])


def main(
    tier: Annotated[str, typer.Argument(help=f"One of {', '.join(TIERS)}.")],
    lengths: Annotated[list[int] | None, typer.Argument(help="Default: 57, 66 and 69.")] = None,
    from_plain: Annotated[bool, typer.Option(help="Start from plain values, not the shipped ones.")] = False,
    roots: Annotated[int, typer.Option(min=1, help="How many of each length a trial meets.")] = 512,
    evaluations: Annotated[int, typer.Option(min=1, help="How many sets of constants to try.")] = 12_000,
    seed: Annotated[int, typer.Option(min=0)] = 0,
) -> None:
    """Fit the constants, and print them in the form of `FITTED`. It takes a few minutes."""
    if tier not in TIERS:
        raise typer.BadParameter(f"the tier must be one of {', '.join(TIERS)}")
    lengths, chance = lengths or [57, 66, 69], np.random.default_rng(seed)
    start, step = (plain(tier), _STEP_FROM_PLAIN) if from_plain else (shipped(tier), _STEP_FROM_SHIPPED)
    fitted = fit([Pool(n, tier, chance) for n in lengths], start, step, roots, evaluations, seed)
    for name, values in fitted.items():
        print(f'    "{name}": {values},')
    print("\nNodes for each root, on other roots:")
    contenders = {"plain": plain(tier), "shipped": FITTED, "this fit": fitted}
    for n in lengths:
        pool = Pool(n, tier, chance)
        unseen = pool.draw(32 * roots)
        figures = (f"{name} {pool.nodes_per_root(unseen, each):,.0f}" for name, each in contenders.items())
        print(f"N = {n}:", ", ".join(figures))


if __name__ == "__main__":
    typer.run(main)
