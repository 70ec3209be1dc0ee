"""Where a walk starts: at random, at a Legendre sequence, or at a good sequence of a nearby length."""

import itertools
import math
import random
from collections.abc import Iterator

from labs import sequences
from labs.problem import Problem

# Below this length a few milliseconds of walking beat every Legendre sequence.
_SHORTEST_LEGENDRE = 150
_LEGENDRE_STARTS = 8
_ROTATIONS = [step / 200 for step in range(38, 53)]


def random_start(problem: Problem, chance: random.Random) -> str:
    free = "".join("+-"[chance.getrandbits(1)] for _ in range(problem.free_spins))
    return sequences.from_skew_half(free) if problem.skew else free


def legendre_starts(problem: Problem) -> list[str]:
    """The best few sequences of a family whose merit factor tends to 6.34, far above a long walk's."""
    if problem.n < _SHORTEST_LEGENDRE:
        return []
    family = _skew_legendre(problem) if problem.skew else _rotated_legendre(problem.n)
    return sorted(dict.fromkeys(family), key=sequences.energy)[:_LEGENDRE_STARTS]


def resized(signs: str, n: int) -> str:
    """The best way to reach length `n` by removing or adding spins at the two ends."""
    added = n - len(signs)
    if added <= 0:
        options = [signs[cut : cut + n] for cut in range(1 - added)]
    else:
        extras = map("".join, itertools.product("+-", repeat=added))
        options = [extra[:cut] + signs + extra[cut:] for extra in extras for cut in range(added + 1)]
    return min(options, key=sequences.energy)


def _rotated_legendre(n: int) -> Iterator[str]:
    """Rotate by about 0.22 of the period, and run on for about 1.06 periods."""
    for prime in _primes(n / 1.12, n):
        twice = _legendre(prime) * 2
        for rotation in _ROTATIONS:
            yield twice[round(rotation * prime) :][:n]


def _skew_legendre(problem: Problem) -> Iterator[str]:
    """From the centre outwards, the Legendre symbols times + + − −, for about 1.06 periods."""
    for prime in _primes(problem.free_spins / 1.25, problem.free_spins * 1.1):
        if prime % 4 == 1:  # the symbols then read the same on both sides of the centre
            symbols = (_legendre(prime) * 2)[: problem.free_spins]
            outwards = "".join(sequences.negated(sign) if j & 2 else sign for j, sign in enumerate(symbols))
            yield sequences.from_skew_half(outwards[::-1])


def _legendre(prime: int) -> str:
    squares = {j * j % prime for j in range(prime)}
    return "".join("+" if j in squares else "-" for j in range(prime))


def _primes(low: float, high: float) -> list[int]:
    numbers = range(math.ceil(low), math.floor(high) + 1)
    return [number for number in numbers if all(number % j for j in range(2, math.isqrt(number) + 1))]
