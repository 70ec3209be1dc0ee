"""Holds the kernel's memory. An odd length is searched with one more spin, under a bound that is N higher."""

from collections.abc import Iterator
from functools import partial

from labs.engines import finds
from labs.engines.fold_driver import drive
from labs.engines.fold_ordinary.kernel import Workspace, search
from labs.engines.fold_ordinary.space import OrdinaryFoldSpace
from labs.engines.pausing import Done, Pause, PausingSearcher
from labs.vector.memory import zeros

EFFORT = 1 << 24


class OrdinaryFoldSearcher(PausingSearcher):
    revision = "1"

    def __init__(self, space: OrdinaryFoldSpace) -> None:
        super().__init__(space)
        self._work = Workspace.empty(space, finds.CANDIDATE_CAPACITY)
        search(self._work, 0, 0, 0, 0, zeros(1, int), 1)  # to load the kernels

    def _search(self, positions: range, bound: int) -> Iterator[Pause | Done]:
        work, batches, length = self._work, self._work.batches, self._space.problem.n
        work.state[:] = batches.circles[:] = batches.counts[:] = 0  # what a dropped search has left
        kernel = partial(search, work, bound + length % 2 * length, EFFORT)
        return drive(self._space, kernel, batches.candidates, batches.candidate_count, positions, bound)
