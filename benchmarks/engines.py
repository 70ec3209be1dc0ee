"""Times one of our engines."""

import random
import time
from collections.abc import Iterator

from benchmarks.timing import Case, Timing
from labs.engines import space_for
from labs.engines.scalar_tree.searcher import ScalarSearcher
from labs.engines.tree.space import TreeSpace

# The skew split works on thousands of halves at once, so its samples must be long.
_SAMPLES = {"ordinary": 1024, "skew": 48}


def measure(case: Case) -> Timing:
    space = space_for(case.problem, TreeSpace.engine if case.contender == "scalar" else case.contender)
    searcher = ScalarSearcher(TreeSpace(case.problem)) if case.contender == "scalar" else space.searcher()
    searcher.advance(0, 1, -1)
    seconds = {True: 0.0, False: 0.0}
    nodes = classes = searched = 0
    for positions in sample(space.size, space.grain, case.share, _SAMPLES[case.problem.kind]):
        start = positions.start
        while start < positions.stop:
            began = time.process_time()
            step = searcher.advance(start, positions.stop, case.bound)
            is_setup = step.stop == start and not step.is_partial and space.model_setup_seconds > 0
            seconds[is_setup] += time.process_time() - began
            start, nodes, classes = step.stop, nodes + step.nodes, classes + len(step.finds)
        searched += len(positions)
    scale = space.size / searched
    return Timing(
        seconds[False] * scale + seconds[True], nodes * scale, classes if scale == 1 else None, seconds[True]
    )


def sample(size: int, grain: int, share: float, count: int) -> Iterator[range]:
    """Whole grains at a seeded random place in each of `count` equal parts of the space."""
    if share == 1:
        yield range(size)
        return
    chance, grains = random.Random(0), size // grain
    width = max(1, round(grains // count * share))
    for part in range(count):
        start = chance.randrange(grains * part // count, grains * (part + 1) // count - width + 1)
        yield range(start * grain, (start + width) * grain)
