"""The cost of a proof on this CPU, from a timed sample of its positions."""

import math
import random
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from labs.engines import Searcher, Space

STRATA = 48
# A kernel call has a fixed cost, and some kernels work on many positions at once.
_SHORTEST_SAMPLE_SECONDS = 0.02


@dataclass(frozen=True)
class Estimate:
    cpu_seconds: float
    standard_error: float
    setup_seconds: float
    """What the sample spent before it covered positions. It is not part of `cpu_seconds`."""
    sampled_positions: int


def estimate(
    space: Space,
    searcher: Searcher,
    bound: int,
    seconds: float,
    seed: int = 0,
    clock: Callable[[], float] = time.process_time,
) -> Estimate:
    """Cut the space into equal strata, and search from a random position of each for a share of `seconds`.

    Each stage has its set-up, so of more than two, one from either half of the space stands for that half.
    """
    chance = random.Random(seed)
    shortest = max(_SHORTEST_SAMPLE_SECONDS, space.model_seconds * space.grain / space.size)
    count = min(STRATA, max(8, int(seconds / shortest) // 8 * 8))
    sampler = _Sampler(searcher, bound, seconds / count, clock, width=space.grain)
    regions = sampled_stages(space, 2, chance)
    strata = [stratum for region in regions for stratum in cut(region, count // len(regions), space.grain)]
    scale = space.size / sum(map(len, regions))
    costs = [scale * sampler.cost_of(stratum, chance.choice(stratum[:: space.grain])) for stratum in strata]
    variance = sum(_variances(space, strata, costs)) * (1 - sampler.positions / space.size)
    if len(regions) > 1:  # the difference of the two is all that shows how stages vary
        variance = max(variance, (sum(costs[: count // 2]) - sum(costs[count // 2 :])) ** 2)
    return Estimate(sum(costs), math.sqrt(variance), sampler.setup_seconds, sampler.positions)


def sampled_stages(space: Space, count: int, chance: random.Random) -> list[range]:
    """A stage from each of `count` equal parts of the space, or the whole space if it has no more stages."""
    whole = range(space.size)
    if space.stage(space.size - 1) < count:
        return [whole]
    return [space.stage_around(chance.choice(part)) for part in cut(whole, count, 1)]


def cut(positions: range, count: int, grain: int) -> list[range]:
    """At most `count` parts, of whole grains."""
    grains = -(-len(positions) // grain)
    edges = sorted({grains * i // count * grain for i in range(count + 1)})
    return [positions[start:stop] for start, stop in pairwise(edges)]


def _variances(space: Space, strata: list[range], costs: list[float]) -> Iterator[float]:
    """Of the sum over each stage. Stages differ in cost by design, and that is no error."""
    for _, pairs in groupby(zip(strata, costs, strict=True), lambda pair: space.stage(pair[0].start)):
        alike = [cost for _, cost in pairs]
        yield len(alike) * statistics.variance(alike) if len(alike) > 1 else 0.0


@dataclass
class _Sampler:
    searcher: Searcher
    bound: int
    seconds_each: float
    clock: Callable[[], float]
    width: int = 1
    setup_seconds: float = 0.0
    positions: int = 0

    def cost_of(self, stratum: range, first: int) -> float:
        """The width is fixed before the sample begins: stopping by the clock would favour cheap positions."""
        if self.positions == 0:
            # Past this stratum's length, since another may be one position longer.
            while self.width <= len(stratum) and self._time(stratum, first) < self.seconds_each / 2:
                self.width *= 2
        width = min(self.width, len(stratum))
        self.positions += width
        return self._time(stratum, first) * len(stratum) / width

    def _time(self, stratum: range, first: int) -> float:
        """Search `width` positions from `first`, going round to the start of the stratum."""
        stop = first + min(self.width, len(stratum))
        wrapped = range(stratum.start, stratum.start + max(stop - stratum.stop, 0))
        spent = 0.0
        for positions in (wrapped, range(first, min(stop, stratum.stop))):
            position = positions.start
            while position < positions.stop:
                began = self.clock()
                step = self.searcher.advance(position, positions.stop, self.bound)
                if step.stop == position and not step.is_partial:
                    self.setup_seconds += self.clock() - began
                else:
                    spent += self.clock() - began
                position = step.stop
        return spent
