"""Cutting a space into shards, by the cost model alone: every machine makes the same plan."""

import math
from dataclasses import dataclass
from itertools import pairwise

from labs.engines import Space

MOST_SHARDS = 10_000
WANTED_SHARDS = 64
LONGEST_SHARD_SECONDS = 3600
# A job takes a second or two to start. A process that goes from shard to shard pays that once.
SHORTEST_JOB_SECONDS = 60
SHORTEST_TASK_SECONDS = 1
SETUP_SHARE = 0.1


@dataclass(frozen=True)
class Shard:
    """The positions `start … stop − 1` of a space: the work of one job, and of one checkpoint file."""

    space: Space
    start: int
    stop: int

    @property
    def name(self) -> str:
        return f"{self.start}-{self.stop}"

    @property
    def model_seconds(self) -> float:
        share = (self.stop - self.start) / self.space.size
        return self.space.model_setup_seconds + self.space.model_seconds * share

    def __str__(self) -> str:
        return f"{self.space.problem}, {self.space.engine}, shard {self.name}"


def shards_of(space: Space, seconds: float | None = None, shortest: float = SHORTEST_JOB_SECONDS) -> list[Shard]:
    """Equal shards of at least `seconds` on the nominal core, or of a size that suits the problem."""
    if seconds is None:
        suited = min(space.model_seconds / WANTED_SHARDS, LONGEST_SHARD_SECONDS)
        seconds = max(suited, shortest, space.model_setup_seconds / SETUP_SHARE)
    count = max(1, math.floor(min(space.model_seconds / seconds, MOST_SHARDS, space.size)))
    edges = (space.size * index // count for index in range(count + 1))
    return [Shard(space, start, stop) for start, stop in pairwise(edges)]
