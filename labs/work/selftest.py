"""A known-answer test of an engine's kernel, on the CPU that is about to run it."""

import hashlib
import platform
import random
from collections import Counter
from functools import cache
from pathlib import Path

from labs import sequences
from labs.engines import Step
from labs.engines.finds import all_steps, find_plant
from labs.engines.registry import Numbering, numbering_named
from labs.errors import CheckFailed
from labs.files import write_atomically
from labs.ledger import layout
from labs.ledger.merge import is_sequence_of
from labs.problem import Kind, Problem


def _signs(run_lengths: str) -> str:
    return sequences.canonical(sequences.from_runs(int(run, 36) for run in run_lengths))


@cache
def check_kernel(kind: Kind, numbering: str) -> None:
    """Raise CheckFailed unless the kernel gives every known answer. A process does this once."""
    entry = numbering_named(kind, numbering)
    witnesses = Counter[str]()
    for step in *check_list(entry), *find_plants(entry):
        witnesses[step.revision] += sum(step.counts)
    for revision, witness in witnesses.items():
        # A kernel that counts otherwise is faulty, or would make false alarms against the work of others.
        if witness != (known := entry.plants.witnesses.get(revision, 0)):
            raise _failure(entry, f"its witness is {witness}, where revision {revision} has {known}")


def check_kernel_once_here(kind: Kind, numbering: str, passes: Path) -> None:
    """For jobs hardly longer than the check. The first on each machine notes its pass in a folder."""
    from labs.vector.target import FINGERPRINT  # loads numba

    name = hashlib.sha256(f"{platform.node()} {FINGERPRINT} {kind} {numbering}".encode()).hexdigest()
    if name not in layout.names_in(passes):
        check_kernel(kind, numbering)
        write_atomically(passes / name, "")


def check_list(entry: Numbering) -> list[Step]:
    n, bound, classes = entry.known_answer
    small = entry.space_of(Problem(entry.kind, n))
    steps = [step for _, step in all_steps(small.searcher(), range(small.size), bound)]
    finds = [signs for step in steps for signs in step.finds]
    right = {
        sequences.canonical(signs)
        for signs in finds
        if is_sequence_of(small.problem, signs) and sequences.energy(signs) <= bound
    }
    if not len(finds) == len(right) == classes:
        fault = f"{len(right)} right classes in {len(finds)} finds, where {small.problem} has {classes}"
        raise _failure(entry, fault)
    return steps


def find_plants(entry: Numbering) -> list[Step]:
    chance, steps = random.Random(0), []
    for plant in map(_signs, entry.plants.run_lengths):
        patch = entry.space_of(Problem(entry.kind, len(plant))).patch(plant, chance)
        searchers = patch.searcher(), *patch.forced_searchers()
        if not (made := find_plant(searchers, patch.space, patch.positions, plant)):
            raise _failure(entry, f"it loses a planted sequence of {patch.space.problem}")
        steps += made
    return steps


def _failure(entry: Numbering, fault: str) -> CheckFailed:
    return CheckFailed(
        f"the {entry.engine} kernel fails its known-answer test on this CPU: {fault}. "
        "Try LABS_VECTOR_TARGET=generic"
    )
