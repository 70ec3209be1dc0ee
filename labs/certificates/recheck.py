"""The parts of an audit that search again: sampled ranges, and planted sequences."""

import math
import random
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from labs.certificates.audit import Audit, class_of, energy_of
from labs.engines import Searcher, Space
from labs.engines.finds import all_finds
from labs.heuristic import step_seconds
from labs.heuristic.starts import random_start
from labs.heuristic.walks import walk

SAMPLES_PER_RUN = 64
"""Few and long, since a searcher works best on long ranges."""
PLANT_SHARE = 1e-5
PLANT_SECONDS = 0.2
"""A plant's local search gets that share of the proof's cost, and at most this long."""
_ATTEMPTS_PER_PLANT = 100

Item = TypeVar("Item")
Track = Callable[[Sequence[Item], str], Iterable[Item]]


def untracked(items: Sequence[Item], _description: str) -> Iterable[Item]:
    return items


def recheck(audit: Audit, searcher: Searcher, fraction: float, seed: int, track: Track = untracked) -> None:
    """Search a random share of the covered positions again, and those that own the optima.

    Each must give exactly the classes that the proof lists there.
    """
    if audit.energy is None:
        return
    owners = {signs: audit.space.owner(signs) for signs in audit.optima}
    samples = sample_ranges(audit.covered, fraction, seed)
    extra = {
        owner for owner in owners.values() if _among(owner, audit.covered) and not _among(owner, samples)
    }
    samples = sorted([*samples, *(range(owner, owner + 1) for owner in extra)], key=lambda each: each.start)
    for sample in track(samples, "recheck"):
        found = set(all_finds(searcher, sample, audit.energy))
        listed = {signs for signs, owner in owners.items() if owner in sample}
        where = f"a second search of positions {sample.start} to {sample.stop - 1}"
        audit.faults += [
            f"{where} finds {signs}, of energy {energy_of(signs)}, which is not listed"
            for signs in sorted(found - listed)
        ]
        audit.faults += [f"{where} does not find {signs}" for signs in sorted(listed - found)]
    audit.rechecked = sum(map(len, samples))


def sample_ranges(runs: Iterable[range], fraction: float, seed: int) -> list[range]:
    """Disjoint ranges that hold each position with probability at least `fraction`."""
    generator = random.Random(seed)
    samples = []
    for run in runs:
        length = max(int(fraction * len(run) / SAMPLES_PER_RUN), 1)
        starts = run[::length]
        chosen = generator.sample(starts, math.ceil(fraction * len(starts)))
        samples += [range(start, min(start + length, run.stop)) for start in chosen]
    return samples


def plant(audit: Audit, searcher: Searcher, count: int, seed: int, track: Track = untracked) -> None:
    """Require the search to return `count` classes of low energy, each at its own position."""
    space = audit.space
    plants = good_classes(space, count, seed, track)
    # Within one stage, a searcher takes a falling bound at no cost.
    ordered = sorted(plants, key=lambda signs: (space.stage(space.owner(signs)), -energy_of(signs), signs))
    for signs in track(ordered, "plant"):
        energy, owner = energy_of(signs), space.owner(signs)
        if signs not in all_finds(searcher, range(owner, owner + 1), energy):
            audit.faults.append(f"the search of position {owner} loses the planted sequence {signs}")
        if audit.omits(signs):
            audit.faults.append(f"it has missed {signs}, of energy {energy}, which a local search finds")
    audit.planted = len(plants)


def good_classes(space: Space, count: int, seed: int, track: Track = untracked) -> set[str]:
    """`count` different classes, or fewer if the length is very short.

    Plain walks from random starts: the incumbent's schedule would give the same skew-symmetric few each time.
    """
    problem, generator = space.problem, random.Random(seed)
    sweeps = min(PLANT_SHARE * space.model_seconds, PLANT_SECONDS) / step_seconds(problem)
    classes: set[str] = set()
    for _ in track(range(count), "local search"):
        for _attempt in range(_ATTEMPTS_PER_PLANT):
            start = random_start(problem, generator)
            (best,), _ = walk(problem, [start], int(sweeps), generator.getrandbits(32))
            if class_of(best) not in classes:
                classes.add(class_of(best))
                break
            sweeps *= 0.9  # shorter walks end in more places
    return classes


def _among(position: int, runs: Iterable[range]) -> bool:
    return any(position in run for run in runs)
