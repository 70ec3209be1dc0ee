"""A known-answer test of an engine's kernel, on the CPU that is about to run it."""

from functools import cache

from labs import sequences
from labs.engines import space_named
from labs.engines.finds import all_finds
from labs.errors import CheckFailed
from labs.problem import Kind, Problem
from labs.run.merge import is_sequence_of

# A length, a bound, and how many classes plain enumeration finds up to it. The tests count them again.
KNOWN_ANSWERS: dict[Kind, tuple[int, int, int]] = {"ordinary": (21, 50, 74), "skew": (41, 220, 766)}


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
        raise CheckFailed(
            f"the {small.engine} kernel fails its known-answer test on this CPU: {len(right)} right classes "
            f"in {len(finds)} finds, where {small.problem} has {classes}. Try LABS_VECTOR_TARGET=generic"
        )
