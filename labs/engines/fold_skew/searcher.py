"""Holds the odd lists of one stage, and calls the kernel for a tenth of a second at a time."""

from collections.abc import Iterator

import numpy as np

from labs import sequences
from labs.engines import finds
from labs.engines.fold_skew.images import images
from labs.engines.fold_skew.kernel import OVERFLOWED, RESUME, Stage, Workspace, search
from labs.engines.fold_skew.lists import Draft, Lists, odd_lists, terms
from labs.engines.fold_skew.scan import Columns, Hits, Rows
from labs.engines.fold_skew.space import SkewFoldSpace
from labs.engines.fold_skew.unfold import Pairs
from labs.engines.pausing import Done, Pause, PausingSearcher
from labs.proof import BLOCKS, block_size
from labs.vector.memory import Array, aligned, zeros

EFFORT = 1 << 23
_MOST_BOUND, _LONGEST_WITH_ANY_BOUND = 11_000, 45
"""Under a higher bound, a pattern that the lists drop might be needed. Those of a short length drop none."""


class SkewFoldSearcher(PausingSearcher):
    revision = "1"
    _space: SkewFoldSpace

    def __init__(self, space: SkewFoldSpace) -> None:
        super().__init__(space)
        circle = space.circle
        even = Lists.empty(2, (1 << circle.h // 2) + 1)
        hits = Hits.empty(even)
        self._work = Workspace(
            terms(circle),
            images(circle),
            Draft.empty(circle.h),
            even,
            Rows.empty(circle.h, even),
            hits,
            Pairs.empty(hits, finds.CANDIDATE_CAPACITY),
            aligned([-1, 0, 0, 0], np.int64),
        )
        self._held: Stage | None = None
        # This loads the kernels. A leader from the middle has short lists.
        small = self._stage(0, circle.leaders[len(circle.leaders) // 2 :][:1])
        search(self._work, small, 0, 0, 0, 0, zeros(BLOCKS, np.int64), 1)

    def _stage(self, start: int, leaders: Array) -> Stage:
        odd = odd_lists(self._work.terms, self._work.draft, leaders)
        columns = Columns.of(self._space.circle.h, odd)
        return Stage(start, self._space.even_supports, aligned(leaders, np.int64), odd, columns)

    def _search(self, positions: range, bound: int) -> Iterator[Pause | Done]:
        space, work, start = self._space, self._work, positions.start
        if bound > _MOST_BOUND and space.problem.n > _LONGEST_WITH_ANY_BOUND:
            raise finds.too_loose(space, bound)
        while start < positions.stop:
            whole = space.stage_around(start)
            if not self._held or self._held.start != whole.start:
                self._held = None  # free the old lists first
                self._held = self._stage(whole.start, space.leaders(space.stage(start)))
                yield Pause.SET_UP
            counts, reached, stop = np.zeros(BLOCKS, np.int64), start, min(positions.stop, whole.stop)
            work.state[[RESUME, OVERFLOWED]] = work.pairs.candidate_count[0] = 0
            while True:
                reached = search(
                    work, self._held, reached, stop, bound, EFFORT, counts, block_size(space.size)
                )
                if work.state[OVERFLOWED]:
                    raise finds.too_loose(space, bound)
                if not work.state[RESUME]:
                    break
                stop = reached + 1
                yield Pause.SEARCH
            found = work.pairs.candidates[: work.pairs.candidate_count[0], : space.problem.n]
            candidates = (sequences.from_spins(spins.tolist()) for spins in found)
            classes = yield from self._owned(candidates, range(start, reached), bound)
            yield Done(reached, classes, counts)
            start = reached
