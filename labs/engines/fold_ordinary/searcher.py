"""Holds the kernel's memory. An odd length is searched with one more spin, under a bound that is N higher."""

from collections.abc import Iterator
from functools import partial

from labs.engines import finds
from labs.engines.fold_ordinary.kernel import Workspace, search
from labs.engines.fold_ordinary.space import OrdinaryFoldSpace
from labs.engines.fold_searcher import FoldSearcher
from labs.engines.pausing import Done, Pause
from labs.vector.memory import zeros

EFFORT = 1 << 24


class OrdinaryFoldSearcher(FoldSearcher):
    revision = "1"

    def __init__(self, space: OrdinaryFoldSpace) -> None:
        super().__init__(space)
        work = self._work = Workspace.empty(space, finds.CANDIDATE_CAPACITY)
        self._candidates, self._candidate_count = work.batches.candidates, work.batches.candidate_count
        search(work, 0, 0, 0, 0, zeros(1, int), 1)  # to load the kernels

    def _search(self, positions: range, bound: int) -> Iterator[Pause | Done]:
        work, length = self._work, self._space.problem.n
        work.state[:] = work.batches.circles[:] = work.batches.counts[:] = 0  # what a dropped search has left
        return self._drive(partial(search, work, bound + length % 2 * length, EFFORT), positions, bound)
