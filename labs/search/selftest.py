"""A known-answer test of an engine's kernel, on the CPU that is about to run it."""

from functools import cache

from labs import sequences
from labs.engines import Space
from labs.engines.finds import all_finds
from labs.engines.registry import NUMBERINGS, numbering_named
from labs.errors import CheckFailed
from labs.ledger.merge import is_sequence_of
from labs.problem import Kind, Problem

# Views of the registry that programs may use.
KNOWN_ANSWERS = {entry.kind: entry.known_answer for entry in NUMBERINGS}
PLANTS = {entry.name: entry.plant for entry in NUMBERINGS if entry.plant}


@cache
def check_kernel(kind: Kind, numbering: str) -> None:
    """Raise CheckFailed unless the kernel lists a small problem exactly. A process does this once."""
    entry = numbering_named(kind, numbering)
    n, bound, classes = entry.known_answer
    small = entry.space_of(Problem(kind, n))
    finds = all_finds(small.searcher(), range(small.size), bound)
    right = {
        sequences.canonical(signs)
        for signs in finds
        if is_sequence_of(small.problem, signs) and sequences.energy(signs) <= bound
    }
    if not len(finds) == len(right) == classes:
        fault = f"{len(right)} right classes in {len(finds)} finds, where {small.problem} has {classes}"
        raise _failure(small, fault)
    if plant := entry.plant:
        long = entry.space_of(Problem(kind, len(plant)))
        owner = long.owner(plant)
        if plant not in all_finds(long.searcher(), range(owner, owner + 1), sequences.energy(plant)):
            raise _failure(long, f"it loses a planted sequence of {long.problem}")


def _failure(space: Space, fault: str) -> CheckFailed:
    return CheckFailed(
        f"the {space.engine} kernel fails its known-answer test on this CPU: {fault}. "
        "Try LABS_VECTOR_TARGET=generic"
    )
