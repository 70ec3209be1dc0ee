"""A known-answer test of an engine's kernel, on the CPU that is about to run it."""

from functools import cache

from labs import sequences
from labs.engines import Space, space_named
from labs.engines.finds import all_finds
from labs.errors import CheckFailed
from labs.problem import Kind, Problem
from labs.run.merge import is_sequence_of

# A length, a bound, and how many classes plain enumeration finds up to it. The tests count them again.
KNOWN_ANSWERS: dict[Kind, tuple[int, int, int]] = {"ordinary": (21, 50, 74), "skew": (41, 220, 766)}
# The ordinary split has a loop for each four levels, and only a long sequence reaches them all.
PLANTS = {"split-ordinary-1": "++++--+-----+-+-+++-+--++-+++--+--+++--+---++----+------+-+---++-+-"}


@cache
def check_kernel(kind: Kind, numbering: str) -> None:
    """Raise CheckFailed unless the kernel lists a small problem exactly. A process does this once."""
    n, bound, classes = KNOWN_ANSWERS[kind]
    small = space_named(Problem(kind, n), numbering)
    finds = all_finds(small.searcher(), range(small.size), bound)
    right = {
        sequences.canonical(signs)
        for signs in finds
        if is_sequence_of(small.problem, signs) and sequences.energy(signs) <= bound
    }
    if not len(finds) == len(right) == classes:
        fault = f"{len(right)} right classes in {len(finds)} finds, where {small.problem} has {classes}"
        raise _failure(small, fault)
    if plant := PLANTS.get(numbering):
        long = space_named(Problem(kind, len(plant)), numbering)
        owner = long.owner(plant)
        if plant not in all_finds(long.searcher(), range(owner, owner + 1), sequences.energy(plant)):
            raise _failure(long, f"it loses a planted sequence of {long.problem}")


def _failure(space: Space, fault: str) -> CheckFailed:
    return CheckFailed(
        f"the {space.engine} kernel fails its known-answer test on this CPU: {fault}. "
        "Try LABS_VECTOR_TARGET=generic"
    )
