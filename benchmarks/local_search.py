"""How long the local search takes to reach a published optimum: `python -m benchmarks.local_search`.

The optimum only tells a run when to stop. The steps follow from the seed, so only the seconds vary.
"""

import statistics
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import typer

from labs import heuristic, published
from labs.problem import Problem
from labs.vector import target

PROBLEMS = (Problem("ordinary", 60), Problem("skew", 119))


@dataclass(frozen=True)
class Trial:
    reached: bool
    steps: int
    cpu_seconds: float


def measure(problem: Problem, seeds: int = 10, seconds: float = 60) -> list[Trial]:
    """One search for each seed. Its budget is the steps of `seconds` on the nominal core."""
    known = published.known(problem)
    if known is None:
        raise ValueError(f"no energy is published for {problem}")
    heuristic.search(problem, steps=1)  # compiles before the clock starts
    budget, trials = round(seconds / heuristic.step_seconds(problem)), []
    for seed in range(seeds):
        began = time.process_time()
        found = heuristic.search(problem, budget, target=known.energy, seed=seed)
        trials.append(Trial(found.energy <= known.energy, found.steps, time.process_time() - began))
    return trials


def table_row(problem: Problem, trials: Sequence[Trial]) -> str:
    steps, seconds = [trial.steps for trial in trials], [trial.cpu_seconds for trial in trials]
    cells = [
        str(problem),
        f"{sum(trial.reached for trial in trials)} of {len(trials)}",
        f"{statistics.median(steps):,.0f}",
        f"{max(steps):,}",
        f"{statistics.median(seconds):.1f}",
        f"{max(seconds):.1f}",
        f"{1e9 * sum(seconds) / max(sum(steps), 1):.0f}",
    ]
    return f"| {' | '.join(cells)} |"


def main(
    seeds: Annotated[int, typer.Option(min=1, help="Searches for each problem.")] = 10,
    seconds: Annotated[float, typer.Option(min=0, help="The budget of each, on the nominal core.")] = 60,
) -> None:
    """Print a Markdown table of the steps and CPU seconds to the optimum."""
    print(target.describe(), end="\n\n")
    print("| problem | reached | median steps | most steps | median seconds | most seconds | ns a step |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for problem in PROBLEMS:
        print(table_row(problem, measure(problem, seeds, seconds)), flush=True)


if __name__ == "__main__":
    typer.run(main)
