"""The parts of an audit that search again: sampled blocks, and planted sequences."""

import math
import random
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TypeVar

from rich.console import Console
from rich.progress import track

from labs.certificates.audit import MOST_FAULTS, Audit, class_of, energy_of
from labs.engines import Searcher, Space
from labs.engines.finds import all_steps, find_plant
from labs.engines.interface import Patch
from labs.errors import BadInput
from labs.heuristic import step_seconds
from labs.heuristic.starts import random_start
from labs.heuristic.walks import walk
from labs.ledger import witnesses
from labs.ledger.layout import new_run
from labs.ledger.ranges import gaps, union
from labs.problem import Problem
from labs.proof import Proof, SearchedRange, Span, Witness, block_size, blocks_of

_STRETCHES = 64
"""Few and long, since a searcher works best on long ranges."""
PLANT_SHARE = 1e-4
PLANT_SECONDS = 0.2
"""A plant's local search gets that share of the proof's cost, and at most this long."""
_LEAST_WALK_SECONDS = 0.002
"""The bound of a poor sequence would admit a flood of others."""
_ATTEMPTS_PER_PLANT = 100

Item = TypeVar("Item")


def _track(items: Sequence[Item], description: str) -> Iterable[Item]:
    """Show a progress bar, if there is a terminal."""
    is_hidden = not sys.stderr.isatty()
    return track(items, description, console=Console(stderr=True), transient=True, disable=is_hidden)


def recheck(audit: Audit, searcher: Searcher, fraction: float, seed: int) -> None:
    """Search a random share of the blocks again, and the positions that own the optima.

    Each must give the classes that the proof lists there, up to the bound that it states, and its witness.
    """
    space, proof, run = audit.space, audit.proof, new_run()
    owners = {signs: space.owner(signs) for signs in audit.energies}
    begun = sorted({block for each in proof.ranges for block in blocks_of(proof.size, each)})
    blocks = sample_blocks(begun, fraction, seed)
    parts = [piece for part in _parts_of(proof, blocks) for piece in _by_stage(space, part)]
    lone = {
        SearchedRange(owners[signs], owners[signs] + 1, audit.energies[signs])
        for signs in audit.optima
        if _among(owners[signs], audit.covered) and not _among(owners[signs], parts)
    }
    # A searcher is sure to give a witness only while its bound does not fall within a stage.
    ordered = sorted([*parts, *lone], key=lambda part: (space.stage(part.start), part.bound, part.start))
    made: list[Witness] = []
    for part in _track(ordered, "recheck"):
        for start, step in all_steps(searcher, range(part.start, part.stop), part.bound):
            listed = {
                signs
                for signs, owner in owners.items()
                if start <= owner < step.stop and audit.energies[signs] <= part.bound
            }
            where = f"a second search of positions {start} to {step.stop - 1}"
            audit.faults += islice(_differences(audit, where, set(step.finds), listed), MOST_FAULTS)
            if len(audit.faults) >= MOST_FAULTS:
                return
            made += () if part in lone else step.witnesses(start, part.bound, run)
    audit.faults += witnesses.faults(proof.size, [*proof.witnesses, *made])[:MOST_FAULTS]
    audit.own_witnesses += witnesses.joined(proof.size, made)
    audit.rechecked = sum(map(len, union(ordered)))


def _parts_of(proof: Proof, blocks: set[int]) -> list[SearchedRange]:
    """The searches that repeat some blocks: one for each witness, and one for what a range claims beyond."""
    width = block_size(proof.size)
    stored = witnesses.joined(proof.size, proof.witnesses)
    by_block = {block: set[SearchedRange]() for block in blocks}
    for part in (part for witness in stored for part in witnesses.in_blocks(proof.size, witness)):
        if part.start // width in blocks:
            by_block[part.start // width].add(SearchedRange(part.start, part.stop, part.bound))
    for each in sorted(proof.ranges, key=lambda each: -each.bound):
        for block in blocks.intersection(blocks_of(proof.size, each)):
            start, stop = max(each.start, block * width), min(each.stop, (block + 1) * width)
            beyond = gaps(by_block[block], each.bound, start, stop)
            by_block[block] |= {SearchedRange(gap.start, gap.stop, each.bound) for gap in beyond}
    return [part for parts in by_block.values() for part in parts]


def _by_stage(space: Space, part: SearchedRange) -> Iterator[SearchedRange]:
    start = part.start
    while start < part.stop:
        stop = min(space.stage_around(start).stop, part.stop)
        yield SearchedRange(start, stop, part.bound)
        start = stop


def _differences(audit: Audit, where: str, found: set[str], listed: set[str]) -> Iterator[str]:
    yield from (f"{where} does not find {signs}" for signs in sorted(listed - found))
    for signs in filter(audit.omits, sorted(found - listed)):
        yield f"{where} finds {signs}, of energy {energy_of(signs)}, which is not listed"


def sample_blocks(blocks: Sequence[int], fraction: float, seed: int) -> set[int]:
    """Stretches of them, which hold each block with probability at least `fraction`."""
    length = max(int(fraction * len(blocks) / _STRETCHES), 1)
    starts = range(0, len(blocks), length)
    chosen = random.Random(seed).sample(starts, math.ceil(fraction * len(starts)))
    return {block for start in chosen for block in blocks[start : start + length]}


def plant(audit: Audit, searcher: Searcher, count: int, seed: int) -> None:
    """Require the search to return `count` classes of low energy, each from among its neighbours."""
    space, chance = audit.space, random.Random(seed)
    plants = good_classes(space, count, seed)
    stages = {signs: space.stage(space.owner(signs)) for signs in plants}
    # Within one stage, a searcher takes a falling bound at no cost.
    ordered = sorted(plants, key=lambda signs: (stages[signs], -energy_of(signs), signs))
    # If the set-up of a stage is slow, only two are set up in full.
    whole_stages = {stages[signs] for signs in (*ordered[:1], *ordered[-1:])}
    # The best few of those two also have their whole grain searched: for the skew split, a sweep.
    widened = {signs for stage in whole_stages for signs in [s for s in ordered if stages[s] == stage][-3:]}
    for signs in _track(ordered, "plant"):
        patch, grain = space.patch(signs, chance), space.grain if signs in widened else 1
        start, stop = patch.positions.start, patch.positions.stop
        positions = range(start - start % grain, min(stop + -stop % grain, space.size))
        is_whole = space.model_setup_seconds < 1 or stages[signs] in whole_stages
        if not _is_found(signs, patch, searcher if is_whole else None, positions):
            where = f"the search of positions {positions.start} to {positions.stop - 1}"
            audit.faults.append(f"{where} loses the planted sequence {signs}")
        audit.faults += audit.omissions({signs: "a local search finds"})
    audit.planted = len(plants)


def _is_found(signs: str, patch: Patch, searcher: Searcher | None, positions: range) -> bool:
    """The patch stands in if there is no searcher, or if its lists would not fit under this energy."""
    if find_plant(patch.forced_searchers(), patch.space, patch.positions, signs) is None:
        return False
    if searcher:
        with suppress(BadInput):
            return bool(find_plant([searcher], patch.space, positions, signs))
    return bool(find_plant([patch.searcher()], patch.space, patch.positions, signs))


def good_classes(space: Space, count: int, seed: int) -> set[str]:
    """`count` different classes, or fewer if the length is very short."""
    generator, seconds = random.Random(seed), walk_seconds(space, PLANT_SHARE)
    classes: set[str] = set()
    for _ in _track(range(count), "local search"):
        for _attempt in range(_ATTEMPTS_PER_PLANT):
            if (best := good_class(space.problem, seconds, generator)) not in classes:
                classes.add(best)
                break
            seconds *= 0.9  # shorter walks end in more places
    return classes


def walk_seconds(space: Space, share: float) -> float:
    return min(max(share * space.model_seconds, _LEAST_WALK_SECONDS), PLANT_SECONDS)


def good_class(problem: Problem, seconds: float, chance: random.Random) -> str:
    """The best of a plain walk. The incumbent's schedule would give the same skew-symmetric few each time."""
    start = random_start(problem, chance)
    (best,), _ = walk(problem, [start], int(seconds / step_seconds(problem)), chance.getrandbits(32))
    return class_of(best)


def _among(position: int, spans: Iterable[Span]) -> bool:
    return any(span.start <= position < span.stop for span in spans)
