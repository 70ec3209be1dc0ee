"""Cutting a space into shards, by the cost model alone: every command on every machine cuts it alike."""

import math
from collections.abc import Iterable
from itertools import pairwise

from labs.engines import Space
from labs.ledger.layout import Shard

MOST_SHARDS = 10_000
LONGEST_SECONDS = 3600
# Enough to keep many cores busy. They cost little, since a process keeps its searcher from one to the next.
_SHARD_STEPS = ((256, 0.5),)
# A job takes a second or two to start, so only a proof that is soon over anyway gets short ones.
_JOB_STEPS = ((8, 15), (64, 60))
# Every job sets up its own searcher. A proof of hours gives more to that, to keep more cores busy.
SETUP_SHARE = 0.03
LONG_PROOF_SETUP_SHARE = 0.08


def shards_of(space: Space, start: int = 0, stop: int | None = None) -> list[Shard]:
    """In order, the shards of the space, or what they hold of the positions `start … stop − 1`."""
    stop = space.size if stop is None else stop
    every = shards_of_part(space, 1, 1)
    return [
        Shard(space, max(s.start, start), min(s.stop, stop))
        for s in every
        if s.start < stop and start < s.stop
    ]


def shards_of_part(space: Space, index: int, parts: int) -> list[Shard]:
    """Of one of some equal parts, counted from 1. It is cut as finely as a proof of its own."""
    count = even_count(space.model_seconds / parts, _SHARD_STEPS)
    edges = (space.size * at // (parts * count) for at in range((index - 1) * count, index * count + 1))
    return [Shard(space, start, stop) for start, stop in pairwise(edges) if start < stop]


def spans_of(space: Space, seconds: float | None = None) -> list[Shard]:
    """The positions of each job: at least `seconds` of modelled work, or else some whole shards."""
    if seconds is not None:
        return _cut(space, space.model_seconds / seconds)
    count = even_count(space.model_seconds, _JOB_STEPS)
    share = LONG_PROOF_SETUP_SHARE if space.model_seconds > LONGEST_SECONDS else SETUP_SHARE
    while count > 1 and count * space.model_setup_seconds > share * space.model_seconds:
        count //= 2
    return _cut(space, count)


def even_count(seconds: float, steps: Iterable[tuple[int, float]]) -> int:
    """Into how many parts to cut some work. Each step is a count, and the least seconds that each then has.

    A power of two lets 2, 4 or 8 cores end together, and puts a coarse cut's edges on a fine one's.
    """
    counts = [min(most, seconds / shortest) for most, shortest in steps]
    return min(1 << math.floor(math.log2(max(1, *counts, 2 * seconds / LONGEST_SECONDS))), MOST_SHARDS)


def _cut(space: Space, wanted: float) -> list[Shard]:
    count = max(1, math.floor(min(wanted, MOST_SHARDS, space.size)))
    edges = (space.size * index // count for index in range(count + 1))
    return [Shard(space, start, stop) for start, stop in pairwise(edges)]
