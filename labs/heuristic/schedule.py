"""Which walks to make, and for how long. The path follows from the problem, the seed and the starts."""

import functools
import random
from collections.abc import Iterator
from dataclasses import dataclass, field

from labs import sequences
from labs.errors import BadInput
from labs.heuristic.starts import USUAL, Starts, legendre_starts, random_start, resized, shaken
from labs.problem import SHORTEST, Problem

LONGEST = 2001
WALKERS = 4
_FIRST_SWEEPS = 512
_LONGEST_ROUND_SECONDS = 0.05
# Past this length an ordinary walk seldom catches up with the skew-symmetric ones.
_LONGEST_MOSTLY_ORDINARY = 75
_MINOR_PART = 16
_legendre_starts = functools.lru_cache(maxsize=1)(legendre_starts)


@dataclass(frozen=True)
class Place:
    """All that the rest of a path depends on, between two rounds."""

    rounds: int
    steps: int
    best: str | None
    reached: tuple[str, ...]
    """The last round's best sequences, at the problem's length."""
    chance: tuple[int, ...]
    """The state of the random numbers."""


@dataclass(frozen=True)
class Found:
    signs: str
    """Canonical."""
    energy: int
    steps: int
    """The steps made so far. As a budget, it gives these signs again."""
    place: Place | None = field(default=None, compare=False, repr=False)
    """After the last whole round. One that was cut short is made again by a search that goes on."""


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


def rounds(
    problem: Problem,
    steps: int,
    *,
    target: int = 0,
    seed: int = 0,
    place: Place | None = None,
    starts: Starts = USUAL,
) -> Iterator[Found]:
    """Like `search`, with the best so far after each round. A round takes a fraction of a second.

    From the `place` of an earlier result it goes on as if it had never stopped.
    """
    from labs.heuristic.walks import walk  # loads numba, which planning does without

    if problem.n > LONGEST:
        raise BadInput(f"the local search takes lengths up to {LONGEST}, not {problem.n}")
    chance = random.Random(seed)
    place = place or Place(0, 0, None, (), chance.getstate()[1])
    chance.setstate((chance.VERSION, place.chance, None))
    while True:
        planned = _round(problem, place, starts, chance)
        walkers = len(planned.starts)
        sweeps = min(planned.sweeps, (max(steps - place.steps, 0) + walkers - 1) // walkers)
        own_target = target if planned.problem.n == problem.n else 0
        ends, sweeps = walk(planned.problem, planned.starts, sweeps, chance.getrandbits(32), own_target)
        made = place.steps + sweeps * walkers
        reached = tuple(resized(signs, problem.n) for signs in ends)
        energy, signs = min((sequences.energy(signs), signs) for signs in reached)
        best = sequences.canonical(signs)
        if place.best and (earlier := sequences.energy(place.best)) <= energy:
            energy, best = earlier, place.best
        if sweeps == planned.sweeps:
            place = Place(place.rounds + 1, made, best, reached, chance.getstate()[1])
        yield Found(best, energy, made, place)
        if made >= steps or energy <= target:
            return


def _round(problem: Problem, place: Place, starts: Starts, chance: random.Random) -> _Round:
    """The round that comes after a place."""

    def from_random(walked: Problem, sweeps: int) -> _Round:
        return _Round(walked, [random_start(walked, chance) for _ in range(WALKERS)], sweeps)

    is_usual = starts == USUAL
    legendre = _legendre_starts(problem) if is_usual else []
    if legendre and place.rounds == 0:
        return _Round(problem, legendre, _FIRST_SWEEPS)
    turn, is_second = divmod(place.rounds - bool(legendre), 2 if is_usual and not problem.skew else 1)
    longest = round(_LONGEST_ROUND_SECONDS / step_seconds(problem) / WALKERS)
    sweeps = min(_FIRST_SWEEPS << min(turn, longest.bit_length()), longest)
    if starts.given:
        near = [shaken(problem, place.best or starts.given, 2 * index, chance) for index in range(WALKERS)]
        return _Round(problem, near, sweeps)
    if problem.skew or starts.plain:
        return from_random(problem, sweeps)
    is_major = is_second == (problem.n <= _LONGEST_MOSTLY_ORDINARY)
    sweeps //= 1 if is_major else _MINOR_PART
    if is_second:
        return _Round(problem, list(place.reached), sweeps)
    neighbours = _skew_neighbours(problem.n)
    return from_random(neighbours[turn % len(neighbours)], sweeps)


def _skew_neighbours(n: int) -> list[Problem]:
    lengths = (n, n - 2, n, n + 2) if n % 2 else (n - 1, n + 1)
    return [Problem("skew", length) for length in lengths if length >= SHORTEST]
