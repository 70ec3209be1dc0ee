"""Good long sequences, the same on every machine. See docs/math/local-search.md, "Constructions"."""

import heapq
import math
from bisect import bisect, insort
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from labs import batches, sequences
from labs.batches import Spins
from labs.problem import Problem

_ENDS_CHANGED = "ends changed from"
_KEPT, _LENGTH_REACH = 12, 24
# The best Legendre sequences run on for 1.058 periods, and are centred on a quarter of the period.
_PERIODS_PER_THOUSAND = 1058
_PRIME_REACH, _ROTATION_REACH = 100, 64


class Built(NamedTuple):
    energy: int
    signs: str
    source: str


def legendre(problem: Problem) -> list[Built]:
    """The best sequence of each prime, the best first. Their merit factor tends to 6.34."""
    middle = problem.free_spins * 1000 // _PERIODS_PER_THOUSAND
    lowest, highest = -(-problem.free_spins * 4 // 5), problem.free_spins * 11 // 10
    near = range(max(middle - _PRIME_REACH, lowest), min(middle + _PRIME_REACH, highest) + 1)
    primes = [p for p in near if all(p % j for j in range(2, math.isqrt(p) + 1))]
    family = _skew_legendre if problem.skew else _rotated_legendre
    return sorted((built for p in primes for built in family(problem.n, p)), key=lambda built: built.energy)


def _symbols(prime: int, at_zero: int, start: int, count: int) -> Spins:
    period = np.full(prime, -1, np.int8)
    period[np.arange(prime) ** 2 % prime], period[0] = 1, at_zero
    return period[np.arange(start, start + count) % prime]


def _rotated_legendre(n: int, prime: int) -> Iterator[Built]:
    """A shift by one takes s_0 s_k from each C_k, and adds s_n s_{n−k}."""
    first = (3 * prime - 2 * n) // 4 - _ROTATION_REACH
    for at_zero in 1, -1:
        rows = sliding_window_view(_symbols(prime, at_zero, first, n + 2 * _ROTATION_REACH), n)
        changes = rows[1:, -1:] * rows[1:, -2::-1] - rows[:-1, :1] * rows[:-1, 1:]
        sidelobes, energies = batches.autocorrelation(rows[0]), []
        for change in 0, *changes:
            sidelobes += change
            energies.append(int(sidelobes @ sidelobes))
        at = energies.index(min(energies))
        source = f"Legendre sequence of {prime}, rotated by {(first + at) % prime}"
        yield Built(energies[at], batches.to_signs(rows[at])[0], source)


def _skew_legendre(n: int, prime: int) -> Iterator[Built]:
    """From the centre outwards, the symbols times + + − −."""
    if prime % 4 == 1:  # the symbols then read the same on both sides of the centre
        spins = _symbols(prime, 1, -(n // 2), n) * (1 - ((n // 2 - np.arange(n)) & 2))
        source = f"skew-symmetric Legendre sequence of {prime}"
        yield Built(int(batches.energy(spins)), batches.to_signs(spins)[0], source)


def with_ends_changed(problem: Problem, seeds: list[Built]) -> Built:
    """Trim or add one spin at a time, for as long as that gives one of the best few of its length."""
    reach = min(_LENGTH_REACH, 2 + 100_000 // problem.n)  # long sequences cost more, and gain less
    kept: dict[int, list[int]] = {n: [] for n in range(problem.n - reach, problem.n + reach + 1)}
    waiting = sorted((seed.energy / len(seed.signs) ** 2, seed) for seed in seeds)
    reached = []
    while waiting:
        energy, signs, source = built = heapq.heappop(waiting)[1]
        least = kept.get(n := len(signs))
        if least is None or energy in least or bisect(least, energy) >= _KEPT:
            continue
        if problem.skew and n % 2 and not sequences.is_skew(signs):
            continue
        insort(least, energy)
        reached += [built] * (n == problem.n)
        source = source if source.startswith(_ENDS_CHANGED) else f"{_ENDS_CHANGED} length {n} of {source}"
        for changed, edit in _edits(signs):
            heapq.heappush(waiting, (changed / len(edit) ** 2, Built(changed, edit, source)))
    return min(reached, key=lambda built: built.energy)


def _edits(signs: str) -> Iterator[tuple[int, str]]:
    """A last spin s_j is in C_k as s_j s_{j−k}. Reversal keeps each C_k, and brings the other end."""
    spins = batches.from_signs(signs)
    sidelobes = np.append(batches.autocorrelation(spins), 0)
    for text, back in (signs, spins[::-1]), (signs[::-1], spins):
        trimmed = sidelobes[:-1] - back[0] * back[1:]
        for new, edit in (trimmed, text[:-1]), (sidelobes + back, text + "+"), (sidelobes - back, text + "-"):
            yield int(new @ new), edit
