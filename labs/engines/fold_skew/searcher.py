"""Holds the odd lists of one stage, and calls the kernel for a tenth of a second at a time."""

from collections.abc import Iterator
from functools import partial

from labs.engines import finds
from labs.engines.fold_driver import drive
from labs.engines.fold_skew.images import images
from labs.engines.fold_skew.kernel import RESUME, Stage, Workspace, search
from labs.engines.fold_skew.lists import Draft, Lists, odd_lists, terms
from labs.engines.fold_skew.scan import Columns, Hits, Rows
from labs.engines.fold_skew.space import SkewFoldSpace
from labs.engines.fold_skew.unfold import Pairs
from labs.engines.pausing import Done, Pause, PausingSearcher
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
        rows, pairs = Rows.empty(circle.h, even), Pairs.empty(hits, finds.CANDIDATE_CAPACITY)
        tables, state = (terms(circle), images(circle)), aligned([-1, 0, 0], int)
        self._work = Workspace(*tables, Draft.empty(circle.h), even, rows, hits, pairs, state)
        self._held: Stage | None = None
        # This loads the kernels. A leader from the middle has short lists.
        small = self._stage(0, circle.leaders[len(circle.leaders) // 2 :][:1])
        search(self._work, small, 0, 0, 0, 0, zeros(1, int), 1)

    def _stage(self, start: int, leaders: Array) -> Stage:
        odd = odd_lists(self._work.terms, self._work.draft, leaders)
        columns = Columns.of(self._space.circle.h, odd)
        return Stage(start, self._space.even_supports, aligned(leaders, int), odd, columns)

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
            work.state[RESUME], part = 0, range(start, min(positions.stop, whole.stop))
            found = work.pairs.candidates[:, : space.problem.n], work.pairs.candidate_count
            yield from drive(space, partial(search, work, self._held, bound, EFFORT), *found, part, bound)
            start = part.stop
