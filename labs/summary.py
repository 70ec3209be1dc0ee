"""The figures that describe one sequence, exact at any length."""

from collections.abc import Iterator, Sequence
from itertools import repeat
from typing import NamedTuple

from labs import sequences

# From this many spins on, arrays repay the time that numpy takes to load.
_MANY = 5_000
_SPINS_IN_A_PART = 1 << 18


class Summary(NamedTuple):
    n: int
    energy: int
    merit_factor: float
    peak_sidelobe: int
    skew: bool
    sequence: str
    canonical: str
    """The signs of the member that stands for the class."""


def summarise(signs: str) -> Summary:
    if len(signs) >= _MANY:
        return _of_one_length([signs])[0]
    n, sidelobes = len(signs), sequences.autocorrelation(signs)
    energy, peak = sum(c * c for c in sidelobes), max(map(abs, sidelobes))
    merit_factor = sequences.merit_factor(n, energy)
    return Summary(n, energy, merit_factor, peak, sequences.is_skew(signs), signs, sequences.canonical(signs))


def summarise_all(listed: Sequence[str]) -> Iterator[Summary]:
    """A part at a time, to keep the memory small."""
    step = max(1, _SPINS_IN_A_PART // max(map(len, listed)))
    for start in range(0, len(listed), step):
        yield from _of_any_lengths(listed[start : start + step])


def _of_any_lengths(listed: Sequence[str]) -> list[Summary]:
    by_length: dict[int, list[str]] = {}
    for signs in dict.fromkeys(listed):
        by_length.setdefault(len(signs), []).append(signs)
    known: dict[str, Summary] = {}
    for n, group in by_length.items():
        summaries = _of_one_length(group) if n * len(group) >= _MANY else map(summarise, group)
        known.update(zip(group, summaries, strict=True))
    return [known[signs] for signs in listed]


def _of_one_length(group: list[str]) -> list[Summary]:
    from labs import batches

    n = len(group[0])
    spins = batches.from_signs("".join(group)).reshape(-1, n)
    sidelobes = batches.autocorrelation(spins)
    energies = batches.energy_of_sidelobes(sidelobes).tolist()
    peaks, skews = abs(sidelobes).max(axis=1).tolist(), batches.is_skew(spins).tolist()
    factors = [sequences.merit_factor(n, energy) for energy in energies]
    canonicals = batches.to_signs(batches.canonical(spins))
    return list(map(Summary, repeat(n), energies, factors, peaks, skews, group, canonicals))
