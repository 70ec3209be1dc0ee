"""Calls the kernel for a tenth of a second at a time, and cuts its finds down to an odd length."""

from collections.abc import Iterator

import numpy as np

from labs import sequences
from labs.engines import finds
from labs.engines.fold_ordinary.family import MOST_COST, MOST_HITS, Family
from labs.engines.fold_ordinary.kernel import OVERFLOWED, RESUME, WIDTH, Workspace, search
from labs.engines.fold_ordinary.orbits import Orbits
from labs.engines.fold_ordinary.scan import Scan
from labs.engines.fold_ordinary.space import OrdinaryFoldSpace
from labs.engines.fold_ordinary.unfold import Batches
from labs.engines.pausing import Done, Pause, PausingSearcher
from labs.proof import BLOCKS, block_size
from labs.vector.memory import zeros

EFFORT = 1 << 24


class OrdinaryFoldSearcher(PausingSearcher):
    revision = "1"
    _space: OrdinaryFoldSpace

    def __init__(self, space: OrdinaryFoldSpace) -> None:
        super().__init__(space)
        family, batches = Family.of(space.half), Batches.empty(space.half, finds.CANDIDATE_CAPACITY)
        sizes = *[len(family.members)] * 3, len(family.members) * (MOST_COST + 1) + 2, MOST_HITS, WIDTH + 1
        arrays = (zeros(size, np.int64) for size in sizes)
        self._work = Workspace(Orbits.of(space), Scan.empty(), family, batches, *arrays)
        search(self._work, 0, 0, 0, 0, zeros(BLOCKS, np.int64), 1)  # to load the kernels

    def _search(self, positions: range, bound: int) -> Iterator[Pause | Done]:
        space, work, start, length = self._space, self._work, positions.start, self._space.problem.n
        even_bound, batches = bound + length % 2 * length, work.batches
        for array in work.state, batches.circles, batches.counts:  # a dropped search leaves pairs behind
            array.fill(0)
        while start < positions.stop:
            counts, reached, stop = np.zeros(BLOCKS, np.int64), start, positions.stop
            batches.candidate_count[0] = 0
            while True:
                reached = search(work, reached, stop, even_bound, EFFORT, counts, block_size(space.size))
                if work.state[OVERFLOWED]:
                    raise finds.too_loose(space, bound)
                if not work.state[RESUME]:
                    break
                stop = reached + 1
                yield Pause.SEARCH
            found = (sequences.from_spins(spins.tolist()) for spins in batches.candidates[: batches.candidate_count[0]])
            candidates = (signs[at : at + length] for signs in found for at in range(1 + length % 2))
            classes = yield from self._owned(candidates, range(start, reached), bound)
            yield Done(reached, classes, counts)
            start = reached
