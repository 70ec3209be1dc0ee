"""Cutting a space into shards, by the cost model alone: every machine makes the same plan."""

import math
from collections.abc import Iterable
from itertools import pairwise

from labs.engines import Space
from labs.ledger.layout import Shard

MOST_SHARDS = 10_000
LONGEST_SECONDS = 3600
# Every job sets up its own searcher. A proof of hours gives more to that, to keep more cores busy.
SETUP_SHARE = 0.03
LONG_PROOF_SETUP_SHARE = 0.08
# Each step is a count of shards, and the least seconds that each must then have. A job takes a second or
# two to start, so only a proof that is soon over anyway gets short ones.
_JOB_STEPS = ((8, 15), (64, 60))
# A process that goes from shard to shard starts once.
_TASK_STEPS = ((256, 0.5),)


def shards_of(space: Space, seconds: float | None = None) -> list[Shard]:
    """Equal shards for jobs: of at least `seconds` on the nominal core, or of a size that suits the proof."""
    if seconds is not None:
        return _cut(space, space.model_seconds / seconds)
    count = even_count(space.model_seconds, _JOB_STEPS)
    share = LONG_PROOF_SETUP_SHARE if space.model_seconds > LONGEST_SECONDS else SETUP_SHARE
    while count > 1 and count * space.model_setup_seconds > share * space.model_seconds:
        count //= 2
    return _cut(space, count)


def tasks_of(space: Space) -> list[Shard]:
    """Finer shards, for processes that each take the next one until none is left."""
    return _cut(space, even_count(space.model_seconds, _TASK_STEPS))


def even_count(seconds: float, steps: Iterable[tuple[int, float]]) -> int:
    """Into how many parts to cut some work. A power of two lets 2, 4 or 8 cores end together."""
    counts = [min(most, seconds / shortest) for most, shortest in steps]
    return 1 << math.floor(math.log2(max(1, *counts, 2 * seconds / LONGEST_SECONDS)))


def _cut(space: Space, wanted: float) -> list[Shard]:
    count = max(1, math.floor(min(wanted, MOST_SHARDS, space.size)))
    edges = (space.size * index // count for index in range(count + 1))
    return [Shard(space, start, stop) for start, stop in pairwise(edges)]
