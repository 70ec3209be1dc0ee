"""Times one of our engines."""

import random
import time
from collections.abc import Iterator

from benchmarks.scalar_searcher import ScalarSearcher
from benchmarks.timing import Case, Timing
from labs.engines import Space, space_for
from labs.engines.tree.space import TreeSpace
from labs.work.estimate import cut, sampled_stages

# The skew split works on thousands of halves at once, so its samples must be long.
_SAMPLES = {"ordinary": 1024, "skew": 48}
# Where the set-up of a stage takes over a second, only this many stages are sampled.
_COSTLY_STAGES = 4


def measure(case: Case) -> Timing:
    space = space_for(case.problem, TreeSpace.engine if case.contender == "scalar" else case.contender)
    searcher = ScalarSearcher(TreeSpace(case.problem)) if case.contender == "scalar" else space.searcher()
    searcher.advance(0, 1, -1)
    seconds = {True: 0.0, False: 0.0}
    nodes = classes = searched = 0
    stages = set[int]()
    for positions in _sample(space, case.share):
        start = positions.start
        while start < positions.stop:
            began = time.process_time()
            step = searcher.advance(start, positions.stop, case.bound)
            is_setup = step.stop == start and not step.is_partial and space.model_setup_seconds > 0
            seconds[is_setup] += time.process_time() - began
            start, nodes, classes = step.stop, nodes + step.nodes, classes + len(step.finds)
        searched += len(positions)
        stages.update(range(space.stage(positions[0]), space.stage(positions[-1]) + 1))
    scale, setup = space.size / searched, seconds[True] * (space.stage(space.size - 1) + 1) / len(stages)
    return Timing(seconds[False] * scale + setup, nodes * scale, classes if scale == 1 else None, setup)


def _sample(space: Space, share: float) -> Iterator[range]:
    """Whole grains at a seeded random place in each of many equal parts of the space, or of a few stages."""
    regions = [range(space.size)]
    if share == 1:
        yield from regions
        return
    chance, count = random.Random(0), _SAMPLES[space.problem.kind]
    width = max(1, round(space.size / count * share / space.grain)) * space.grain
    if space.model_setup_seconds > 1:
        regions = sampled_stages(space, _COSTLY_STAGES, chance)
    for region in regions:
        for part in cut(region, count // len(regions), space.grain):
            start = chance.choice(part[: max(1, len(part) - width + 1) : space.grain])
            yield range(start, min(start + width, part.stop))
