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
    for positions in _sample(space.size, case.share, _SAMPLES[case.problem.kind]):
        start = positions.start
        while start < positions.stop:
            began = time.process_time()
            step = searcher.advance(start, positions.stop, case.bound)
            is_setup = step.stop == start and space.model_setup_seconds > 0
            seconds[is_setup] += time.process_time() - began
            start, nodes, classes = step.stop, nodes + step.nodes, classes + len(step.finds)
        searched += len(positions)
    scale = space.size / searched
    return Timing(
        seconds[False] * scale + seconds[True], nodes * scale, classes if scale == 1 else None, seconds[True]
    )


def _sample(size: int, share: float, count: int) -> Iterator[range]:
    """A range at a seeded random place in each of `count` equal parts of the space."""
    if share == 1:
        yield range(size)
        return
    chance, part = random.Random(0), size // count
    width = max(1, round(part * share))
    for first in range(0, count * part, part):
        start = first + chance.randrange(part - width + 1)
        yield range(start, start + width)
