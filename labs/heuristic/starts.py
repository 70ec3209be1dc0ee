"""Where a walk starts: at random, at a Legendre sequence, or at a good sequence of a nearby length."""

import itertools
import random
from typing import NamedTuple

from labs import sequences
from labs.problem import Problem

# Below this length a few milliseconds of walking beat every Legendre sequence.
_SHORTEST_LEGENDRE = 150
_LEGENDRE_STARTS = 8


class Starts(NamedTuple):
    """In place of the usual mixture: random sequences alone, or one that is given."""

    plain: bool = False
    given: str | None = None


USUAL = Starts()


def random_start(problem: Problem, chance: random.Random) -> str:
    free = "".join("+-"[chance.getrandbits(1)] for _ in range(problem.free_spins))
    return sequences.from_skew_half(free) if problem.skew else free


def shaken(problem: Problem, signs: str, flips: int, chance: random.Random) -> str:
    return sequences.flipped(signs, chance.choices(range(problem.free_spins), k=flips), problem.skew)


def legendre_starts(problem: Problem) -> list[str]:
    """The best few sequences of a family whose merit factor tends to 6.34, far above a long walk's."""
    if problem.n < _SHORTEST_LEGENDRE:
        return []
    from labs.heuristic.constructions import legendre  # loads numpy, which planning does without

    return [built.signs for built in legendre(problem)[:_LEGENDRE_STARTS]]


def resized(signs: str, n: int) -> str:
    """The best way to reach length `n` by removing or adding spins at the two ends."""
    added = n - len(signs)
    if added <= 0:
        options = [signs[cut : cut + n] for cut in range(1 - added)]
    else:
        extras = map("".join, itertools.product("+-", repeat=added))
        options = [extra[:cut] + signs + extra[cut:] for extra in extras for cut in range(added + 1)]
    return min(options, key=sequences.energy)
