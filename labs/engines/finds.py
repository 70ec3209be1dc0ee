"""From a kernel's candidates to the finds of a step."""

from collections.abc import Iterable

from labs import sequences
from labs.engines.interface import Searcher, Space
from labs.errors import BadInput

CANDIDATE_CAPACITY = 1 << 18
"""Kernels count the candidates beyond this, and a step that holds such a position is not reported."""


def owned_finds(space: Space, candidates: Iterable[str], positions: range, bound: int) -> tuple[str, ...]:
    """Kernels may meet a class that another position owns, or one within a margin above the bound."""
    classes = {sequences.canonical(signs) for signs in candidates}
    return tuple(sorted(c for c in classes if sequences.energy(c) <= bound and space.owner(c) in positions))


def all_finds(searcher: Searcher, positions: range, bound: int) -> list[str]:
    """Search a whole range, with no checkpoint. A class that is reported twice is listed twice."""
    found: list[str] = []
    start = positions.start
    while start < positions.stop:
        step = searcher.advance(start, positions.stop, bound)
        found += step.finds
        start = step.stop
    return found


def too_loose(space: Space, bound: int) -> BadInput:
    return BadInput(
        f"{space.problem} has too many classes with energy up to {bound} to list: lower the bound"
    )


def clamped_bound(space: Space, bound: int) -> int:
    """A bound that admits the same sequences and fits every kernel's numbers: no energy exceeds Σ k²."""
    n = space.problem.n
    return max(-1, min(bound, (n - 1) * n * (2 * n - 1) // 6))
