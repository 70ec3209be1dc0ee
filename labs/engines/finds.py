"""From a kernel's candidates and counts to the finds and the witness of a step."""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from labs import sequences
from labs.engines.interface import Searcher, Space, Step
from labs.errors import BadInput
from labs.proof import blocks_of

CANDIDATE_CAPACITY = 1 << 18
"""A position with more candidates than this is refused, and never reported in part."""


def owned_finds(space: Space, candidates: Iterable[str], positions: range, bound: int) -> tuple[str, ...]:
    """Kernels may meet a class that another position owns, or one within a margin above the bound."""
    classes = {sequences.canonical(signs) for signs in candidates}
    return tuple(sorted(c for c in classes if sequences.energy(c) <= bound and space.owner(c) in positions))


def take_witness(space: Space, counts: Any, positions: range) -> tuple[int, ...]:
    """Empty an array of counts, one for each block, that a search of `positions` has added to."""
    blocks = blocks_of(space.size, positions)
    witness = tuple(counts[blocks.start : blocks.stop].tolist())
    counts.fill(0)
    return witness


def all_steps(searcher: Searcher, positions: range, bound: int) -> Iterator[tuple[int, Step]]:
    """Search a whole range, with no checkpoint. Each step comes with the position at which it began."""
    start = positions.start
    while start < positions.stop:
        step = searcher.advance(start, positions.stop, bound)
        yield start, step
        start = step.stop


def find_plant(
    searchers: Iterable[Searcher], space: Space, positions: range, plant: str
) -> list[Step] | None:
    """The steps that find a class under its own energy, or None if a searcher loses it.

    It is searched for among `positions`, and then alone, where it is both the first and the last of a batch.
    """
    owner, steps = space.owner(plant), []
    for searcher, each in product(searchers, (positions, range(owner, owner + 1))):
        made = [step for _, step in all_steps(searcher, each, sequences.energy(plant))]
        if not any(plant in step.finds for step in made):
            return None
        steps += made
    return steps


def too_loose(space: Space, bound: int) -> BadInput:
    return BadInput(
        f"{space.problem} has too many classes with energy up to {bound} to list: lower the bound"
    )


def clamped_bound(space: Space, bound: int) -> int:
    """A bound that admits the same sequences and fits every kernel's numbers: no energy exceeds Σ k²."""
    n = space.problem.n
    return max(-1, min(bound, (n - 1) * n * (2 * n - 1) // 6))
