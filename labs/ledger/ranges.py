"""Arithmetic on searched ranges."""

import heapq
from collections.abc import Iterable, Sequence
from itertools import pairwise

from labs.proof import SearchedRange

# A stored range stops growing here, so that a run of weeks keeps few rows and still shows where time went.
LONGEST_RANGE_SECONDS = 3600


def gaps(ranges: Iterable[SearchedRange], bound: int, start: int, stop: int) -> list[range]:
    """The positions in `start … stop − 1` that no range has searched under at least `bound`."""
    found = []
    for first, last in sorted((r.start, r.stop) for r in ranges if r.bound >= bound and r.start < stop):
        if first > start:
            found.append(range(start, first))
        start = max(start, last)
    return [*found, range(start, stop)] if start < stop else found


def unsearched(ranges: Iterable[SearchedRange], bound: int, start: int, stop: int) -> int:
    return sum(gap.stop - gap.start for gap in gaps(ranges, bound, start, stop))


def extended(ranges: Sequence[SearchedRange], new: SearchedRange) -> tuple[SearchedRange, ...]:
    """`ranges` and `new`, joined to the last one if it goes on from there under the same bound."""
    if ranges:
        last = ranges[-1]
        if (last.stop, last.bound) == (new.start, new.bound) and last.cpu_seconds < LONGEST_RANGE_SECONDS:
            nodes, cpu_seconds = last.nodes + new.nodes, last.cpu_seconds + new.cpu_seconds
            return (*ranges[:-1], SearchedRange(last.start, new.stop, new.bound, nodes, cpu_seconds))
    return (*ranges, new)


def disjoint(ranges: Iterable[SearchedRange]) -> tuple[SearchedRange, ...]:
    """Each searched position once, in order, under the highest bound that it was searched with.

    Among equals the latest to begin counts, and then the shortest: shards know their times better than a
    range that was joined from them.
    """
    waiting = sorted(ranges, reverse=True)
    edges = sorted({edge for r in waiting for edge in (r.start, r.stop)})
    begun: list[tuple[int, int, SearchedRange]] = []
    pieces: list[tuple[SearchedRange, int, int]] = []
    for start, stop in pairwise(edges):
        while waiting and waiting[-1].start <= start:
            heapq.heappush(begun, (-waiting[-1].bound, -waiting[-1].start, waiting.pop()))
        while begun and begun[0][-1].stop <= start:
            heapq.heappop(begun)
        if begun:
            highest = begun[0][-1]
            goes_on = pieces and pieces[-1][0] is highest
            pieces.append((highest, pieces.pop()[1] if goes_on else start, stop))
    return tuple(_part(*piece) for piece in pieces)


def _part(whole: SearchedRange, start: int, stop: int) -> SearchedRange:
    """A part of a range, with its share of the nodes and the time."""
    length, total = stop - start, whole.stop - whole.start
    nodes, cpu_seconds = whole.nodes * length // total, whole.cpu_seconds * (length / total)
    return SearchedRange(start, stop, whole.bound, nodes, cpu_seconds)
