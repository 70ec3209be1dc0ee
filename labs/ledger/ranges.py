"""Arithmetic on searched ranges."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, TypeVar

from labs.proof import SearchedRange, Span, Witness

Bounded = TypeVar("Bounded", SearchedRange, Witness)

# A stored range stops growing here, so that a run of weeks keeps few rows and still shows where time went.
LONGEST_RANGE_SECONDS = 3600


def outside(spans: Iterable[Span], start: int, stop: int) -> list[range]:
    """The positions in `start … stop − 1` that no span holds."""
    found = []
    for first, last in sorted((span.start, span.stop) for span in spans if span.start < stop):
        if first > start:
            found.append(range(start, first))
        start = max(start, last)
    return [*found, range(start, stop)] if start < stop else found


def union(spans: Sequence[Span]) -> list[range]:
    """The positions that some span holds, in as few runs as can be."""
    end = max((span.stop for span in spans), default=0)
    return outside(outside(spans, 0, end), 0, end)


def gaps(ranges: Iterable[Bounded], bound: int, start: int, stop: int) -> list[range]:
    """The positions in `start … stop − 1` that no range has searched under at least `bound`."""
    return outside((r for r in ranges if r.bound >= bound), start, stop)


def unsearched(ranges: Iterable[SearchedRange], bound: int, start: int, stop: int) -> int:
    return positions_in(gaps(ranges, bound, start, stop))


def positions_in(spans: Iterable[Span]) -> int:
    """A position that several spans hold counts for each."""
    return sum(span.stop - span.start for span in spans)


def extended(
    ranges: Sequence[SearchedRange], new: SearchedRange, most_seconds: float = LONGEST_RANGE_SECONDS
) -> tuple[SearchedRange, ...]:
    """`ranges` and `new`, joined to the last one if it goes on from there under the same bound."""
    if ranges:
        last = ranges[-1]
        if (last.stop, last.bound) == (new.start, new.bound) and last.cpu_seconds < most_seconds:
            nodes, cpu_seconds = last.nodes + new.nodes, last.cpu_seconds + new.cpu_seconds
            return (*ranges[:-1], SearchedRange(last.start, new.stop, new.bound, nodes, cpu_seconds))
    return (*ranges, new)


def disjoint(
    ranges: Iterable[SearchedRange], nodes_before: Callable[[SearchedRange], Mapping[int, int]] = lambda _: {}
) -> tuple[SearchedRange, ...]:
    """Each searched position once, in order, under the highest bound that it was searched with.

    A range that others make needless is left out, with its nodes and its time. `nodes_before` gives, for a
    range that must be cut, its nodes up to each position where they are known.
    """
    by_bound = defaultdict(list)
    for searched in ranges:
        if searched.start < searched.stop:
            by_bound[searched.bound].append(searched)
    kept: list[SearchedRange] = []
    for bound in sorted(by_bound, reverse=True):
        higher, reach = union(kept), min(searched.start for searched in by_bound[bound])
        for whole in least_cover(by_bound[bound], higher):
            parts, reach = outside(higher, max(whole.start, reach), whole.stop), whole.stop
            is_uncut = parts == [range(whole.start, whole.stop)]
            kept += [whole] if is_uncut else _cut(whole, parts, nodes_before(whole))
    return tuple(sorted(kept))


def _cut(whole: SearchedRange, parts: list[range], before: Mapping[int, int]) -> Iterator[SearchedRange]:
    """Nothing is shared out by length. The longest part takes the time, and any nodes not known."""
    known = all(part.start in before and part.stop in before for part in parts)
    longest = max(parts, key=len)
    for part in parts:
        nodes, cpu_seconds = (whole.nodes, whole.cpu_seconds) if part == longest else (0, 0.0)
        nodes = before[part.stop] - before[part.start] if known else nodes
        yield SearchedRange(part.start, part.stop, whole.bound, nodes, cpu_seconds)


def least_cover(spans: Iterable[Bounded], free: Sequence[range] = ()) -> list[Bounded]:
    """In order, the spans of least total length that cover, with `free`, all that the whole lot does.

    So where some fit together exactly, none overlaps. Of two such choices it takes the finer, since shards
    know their times better than a range that was joined from them.
    """
    given: list[Bounded] = sorted(spans)
    end = max([0, *(span.stop for span in given), *(run.stop for run in free)])
    holes = outside(chain(given, free), 0, end)
    links: list[Any] = sorted(chain(given, free, holes), key=lambda link: link.start)
    # Shortest paths. A chain covers every position up to its reach: (length, −spans, reach, its last link).
    chains, previous = [(0, 0, 0, -1)], []
    for index, link in enumerate(links):
        length, fewer, _, last = _best_reaching(chains, link.start)
        if not isinstance(link, range):
            length, fewer = length + link.stop - link.start, fewer - 1
        heapq.heappush(chains, (length, fewer, link.stop, index))
        previous.append(last)
    chosen, last = [], _best_reaching(chains, end)[-1]
    while last >= 0:
        chosen.append(links[last])
        last = previous[last]
    return [link for link in reversed(chosen) if not isinstance(link, range)]


def _best_reaching(chains: list[tuple[int, int, int, int]], position: int) -> tuple[int, int, int, int]:
    while chains[0][2] < position:
        heapq.heappop(chains)
    return chains[0]
