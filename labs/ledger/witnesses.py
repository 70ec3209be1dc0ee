"""Joining witnesses, and comparing them. See docs/certificates.md, "Witnesses".

Each function takes the `size` of the space, which fixes its blocks.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from labs.ledger.ranges import gaps, least_cover, outside
from labs.proof import Proof, SearchedRange, Witness, block_size, blocks_of


def is_well_formed(size: int, witness: Witness) -> bool:
    return 0 <= witness.start < witness.stop <= size and len(witness.counts) == len(blocks_of(size, witness))


def joined(size: int, witnesses: Iterable[Witness]) -> tuple[Witness, ...]:
    """As few as say the same. A run's earlier witness gives way to its later one, so compare them first."""
    by_run = defaultdict(list)
    for witness in witnesses:
        by_run[witness.run, witness.revision, witness.bound].append(witness)
    kept: list[Witness] = []
    for own in by_run.values():
        first, *others = least_cover(own)
        kept.append(first)
        for witness in others:
            if kept[-1].stop == witness.start:
                kept[-1] = _followed_by(size, kept[-1], witness)
            else:
                kept.append(witness)
    return tuple(sorted(kept))


def _followed_by(size: int, left: Witness, right: Witness) -> Witness:
    counts = left.counts + right.counts
    if right.start % block_size(size):  # they share a block
        counts = (*left.counts[:-1], left.counts[-1] + right.counts[0], *right.counts[1:])
    return replace(left, stop=right.stop, counts=counts)


def in_blocks(size: int, witness: Witness) -> Iterator[Witness]:
    """A witness with one count for each block that this one meets."""
    width = block_size(size)
    for block, count in enumerate(witness.counts, start=witness.start // width):
        start, stop = max(witness.start, block * width), min(witness.stop, (block + 1) * width)
        yield Witness(start, stop, witness.bound, witness.revision, witness.run, (count,))


def faults(size: int, witnesses: Sequence[Witness]) -> list[str]:
    """Each witness of the wrong shape. Else each range that has two counts, whole or as a sum of parts."""
    found = [
        f"the witness from {witness.start} to {witness.stop} does not fit the blocks of {size} positions"
        for witness in witnesses
        if not is_well_formed(size, witness)
    ]
    if found:
        return found
    for parts in _comparable(size, witnesses):
        # Two sums can differ only from a position at which two parts begin.
        for start in (start for start, begun in Counter(part.start for part in parts).items() if begun > 1):
            found += [
                f"two searches of positions {start} to {stop - 1}, under the bound {parts[0].bound}, have "
                f"the unequal witnesses {min(counts)} and {max(counts)}"
                for stop, counts in _sums_from(start, parts).items()
                if len(counts) > 1
            ]
    return found


def nodes_before(size: int, witnesses: Iterable[Witness], whole: SearchedRange) -> dict[int, int]:
    """The nodes of a range up to each position that witnesses lead to, if they add up to its own count."""
    near = [w for w in witnesses if w.bound >= whole.bound and w.start < whole.stop and whole.start < w.stop]
    # Earlier releases joined ranges under the lowest of their bounds.
    for highest, revision in sorted({(w.bound, w.revision) for w in near}):
        own = (w for w in near if w.revision == revision and w.bound <= highest)
        parts = sorted(part for w in own for part in in_blocks(size, w))
        sums = _sums_from(whole.start, parts)
        if sums.get(whole.stop) == {whole.nodes}:
            return {position: min(counts) for position, counts in sums.items()}
    return {}


def witnessed_blocks(proof: Proof) -> int:
    return _whole_blocks(proof, joined(proof.size, proof.witnesses))


def double_checked_blocks(proof: Proof) -> int:
    """How many blocks consist of parts for which another run has the same count."""
    confirmed: list[Witness] = []
    for parts in _comparable(proof.size, joined(proof.size, proof.witnesses)):
        for part in parts:
            others = [other for other in parts if other.run != part.run]
            if _sums_from(part.start, others).get(part.stop) == {part.counts[0]}:
                confirmed.append(part)
    return _whole_blocks(proof, joined(proof.size, confirmed))


def _comparable(size: int, witnesses: Iterable[Witness]) -> Iterable[list[Witness]]:
    """For each block, revision and bound, its parts in order. As a rule none overlap, and this is quick."""
    ordered = sorted(set(witnesses))
    if all(left.stop <= right.start for left, right in pairwise(ordered)):
        return []
    groups = defaultdict(list)
    for witness in ordered:
        for part in in_blocks(size, witness):
            groups[part.start // block_size(size), part.revision, part.bound].append(part)
    return map(sorted, groups.values())


def _sums_from(start: int, parts: Sequence[Witness]) -> dict[int, set[int]]:
    """For each position that parts lead to from `start`, end to end, what their counts add up to."""
    sums = {start: {0}}
    for part in parts:
        if part.start in sums:
            # Two sums show a fault as well as more would, and a forged file must not make millions.
            added = {total + part.counts[0] for total in (min(sums[part.start]), max(sums[part.start]))}
            sums.setdefault(part.stop, set()).update(added)
    return sums


def _whole_blocks(proof: Proof, witnesses: Sequence[Witness]) -> int:
    """How many blocks have one of these for each position, under at least the bound that its range states."""
    size, holes = proof.size, outside(proof.ranges, 0, proof.size)
    holes += [gap for r in proof.ranges for gap in gaps(witnesses, r.bound, r.start, r.stop)]
    broken = {block for hole in holes for block in blocks_of(size, hole)}
    return len(blocks_of(size, range(size))) - len(broken)
