"""Fits the constants of the ordinary split's `weights.py`, by CMA-ES, to the fewest nodes on random roots.

It starts from plain values, and prints the fit beside the shipped constants, on roots that it has not seen.
Node counts do not depend on a clock, so a seed repeats its fit on one kind of CPU.
"""

import math
import random
import statistics
from collections.abc import Sequence
from itertools import islice
from typing import Annotated

import cma
import typer

from labs import published
from labs.engines.split_ordinary import kernel
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.engines.split_ordinary.weights import FITTED, Constants, make_weights
from labs.problem import Problem

# By the last part of a name. With these, λ comes from the excess power alone, and σ² = ‖r‖.
_PLAIN = {"allowed_power": 1, "from_excess": 0.5, "pivots": 1, "response": 0.5, "variance_trust": 0.5}
_FIRST_STEP = 0.1
_RUN_ROOTS = 16
# Bad constants can make a root a million times as costly, so a count gives up at this many nodes for each.
_MOST_NODES_PER_ROOT = 100_000


class Sample:
    """Short runs of roots of one length, at seeded random places, under the best known energy."""

    def __init__(self, n: int, roots: int, chance: random.Random) -> None:
        self._space = OrdinarySplitSpace(Problem("ordinary", n))
        known = published.known(self._space.problem)
        if known is None or self._space.size <= _RUN_ROOTS:
            raise typer.BadParameter(f"ordinary {n} is too short, or has no published energy")
        self._bound, self._work = known.energy, kernel.make_workspace(self._space, 10_000)
        self._starts = [chance.randrange(self._space.size - _RUN_ROOTS) for _ in range(roots // _RUN_ROOTS)]

    def nodes_per_root(self, constants: Constants) -> float:
        work = self._work._replace(weights=make_weights(self._space, constants))
        roots, nodes = len(self._starts) * _RUN_ROOTS, 0
        for start in self._starts:
            effort = _MOST_NODES_PER_ROOT * roots - nodes
            try:
                reached, more, _ = kernel.search(work, start, start + _RUN_ROOTS, self._bound, effort)
            except ArithmeticError:
                return _MOST_NODES_PER_ROOT
            if reached < start + _RUN_ROOTS:
                return _MOST_NODES_PER_ROOT
            nodes += more
        return nodes / roots


def cost(samples: Sequence[Sample], constants: Constants) -> float:
    """A mean of logarithms, so that each length counts the same."""
    return statistics.fmean(math.log1p(sample.nodes_per_root(constants)) for sample in samples)


def named(numbers: Sequence[float]) -> Constants:
    ahead = iter(numbers)
    return {name: tuple(map(float, islice(ahead, len(values)))) for name, values in FITTED.items()}


def plain_numbers() -> list[float]:
    return [_PLAIN.get(name.partition(".")[2], 0) for name, values in FITTED.items() for _ in values]


def fit(samples: Sequence[Sample], evaluations: int, seed: int) -> Constants:
    # cma takes a seed of 0 for "use the clock".
    options = {"maxfevals": evaluations, "seed": seed + 1, "verbose": -9}
    strategy = cma.CMAEvolutionStrategy(plain_numbers(), _FIRST_STEP, options)
    strategy.optimize(lambda numbers: cost(samples, named(numbers)))
    return named([round(number, 2) for number in strategy.result.xfavorite])


def main(
    lengths: Annotated[list[int] | None, typer.Argument(help="Default: 56, 61 and 67.")] = None,
    roots: Annotated[int, typer.Option(min=_RUN_ROOTS, help="How many of each length to fit on.")] = 4096,
    evaluations: Annotated[int, typer.Option(min=1, help="How many sets of constants to try.")] = 6000,
    seed: Annotated[int, typer.Option(min=0)] = 0,
) -> None:
    """Fit the constants, and print them in the form of `FITTED`. It takes about twelve minutes."""
    lengths, chance = lengths or [56, 61, 67], random.Random(seed)
    fitted = fit([Sample(n, roots, chance) for n in lengths], evaluations, seed)
    for name, values in fitted.items():
        print(f'    "{name}": {values},')
    print("\nNodes for each root, on other roots:")
    contenders = {"plain": named(plain_numbers()), "shipped": FITTED, "this fit": fitted}
    for n in lengths:
        unseen = Sample(n, 16 * roots, chance)
        print(
            f"N = {n}:",
            ", ".join(f"{name} {unseen.nodes_per_root(c):,.0f}" for name, c in contenders.items()),
        )


if __name__ == "__main__":
    typer.run(main)
