"""Which walks to make, and for how long. The path follows from the problem and the seed alone."""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass

from labs import sequences
from labs.errors import BadInput
from labs.heuristic.starts import legendre_starts, random_start, resized
from labs.heuristic.walks import walk
from labs.problem import SHORTEST, Problem

LONGEST = 2001
WALKERS = 4
_FIRST_SWEEPS = 512
_LONGEST_ROUND_SECONDS = 0.05
# Past this length an ordinary walk seldom catches up with the skew-symmetric ones.
_LONGEST_MOSTLY_ORDINARY = 75
_MINOR_PART = 16


@dataclass(frozen=True)
class Found:
    signs: str
    """Canonical."""
    energy: int
    steps: int
    """The steps made so far. As a budget, it gives these signs again."""


@dataclass(frozen=True)
class _Round:
    problem: Problem
    starts: list[str]
    sweeps: int


def first_incumbent(problem: Problem, budget_seconds: float, seed: int = 0) -> str:
    """The best sequence within a budget on the nominal core. The same arguments give the same signs."""
    return search(problem, round(budget_seconds / step_seconds(problem)), seed=seed).signs


def step_seconds(problem: Problem) -> float:
    """A step's cost on the nominal core. It is a model, so that no result depends on a clock."""
    return (problem.n + 40) * (0.7e-9 if problem.skew else 0.5e-9)


def search(problem: Problem, steps: int, *, target: int = 0, seed: int = 0) -> Found:
    """The best sequence after `steps` steps, or the first with an energy of `target` or less."""
    *_, found = rounds(problem, steps, target=target, seed=seed)
    return found


def rounds(problem: Problem, steps: int, *, target: int = 0, seed: int = 0) -> Iterator[Found]:
    """Like `search`, with the best so far after each round. A round takes a fraction of a second."""
    if problem.n > LONGEST:
        raise BadInput(f"the local search takes lengths up to {LONGEST}, not {problem.n}")
    chance = random.Random(seed)
    reached: list[str] = []
    best: tuple[int, str] | None = None
    made = 0
    for next_round in _schedule(problem, chance, reached):
        walkers = len(next_round.starts)
        sweeps = min(next_round.sweeps, (max(steps - made, 0) + walkers - 1) // walkers)
        own_target = target if next_round.problem.n == problem.n else 0
        ends, sweeps = walk(next_round.problem, next_round.starts, sweeps, chance.getrandbits(32), own_target)
        made += sweeps * walkers
        reached[:] = [resized(signs, problem.n) for signs in ends]
        energy, signs = min((sequences.energy(signs), signs) for signs in reached)
        if best is None or energy < best[0]:
            best = energy, sequences.canonical(signs)
        yield Found(best[1], best[0], made)
        if made >= steps or best[0] <= target:
            return


def _schedule(problem: Problem, chance: random.Random, reached: list[str]) -> Iterator[_Round]:
    """Rounds without end. `reached` holds the last round's best sequences, at the problem's length."""

    def from_random(walked: Problem, sweeps: int) -> _Round:
        return _Round(walked, [random_start(walked, chance) for _ in range(WALKERS)], sweeps)

    if starts := legendre_starts(problem):
        yield _Round(problem, starts, _FIRST_SWEEPS)
    longest = round(_LONGEST_ROUND_SECONDS / step_seconds(problem) / WALKERS)
    sweeps = _FIRST_SWEEPS
    for neighbour in itertools.cycle(_skew_neighbours(problem.n)):
        if problem.skew:
            yield from_random(problem, sweeps)
        else:
            mostly_ordinary = problem.n <= _LONGEST_MOSTLY_ORDINARY
            yield from_random(neighbour, sweeps // _MINOR_PART if mostly_ordinary else sweeps)
            yield _Round(problem, list(reached), sweeps if mostly_ordinary else sweeps // _MINOR_PART)
        sweeps = min(2 * sweeps, longest)


def _skew_neighbours(n: int) -> list[Problem]:
    lengths = (n, n - 2, n, n + 2) if n % 2 else (n - 1, n + 1)
    return [Problem("skew", length) for length in lengths if length >= SHORTEST]
