"""From the steps of running workers to a share, a rate and the time left."""

import math
import time
from collections.abc import Callable, Iterable

from labs.proof import Incumbent, Progress, Proof
from labs.work.remaining import Unsearched
from labs.work.worker import Advance

REPORT_SECONDS = 0.5


class Meter:
    """The progress of one search, from where its checkpoints left it."""

    def __init__(
        self,
        search: Unsearched,
        proofs: Iterable[Proof],
        incumbent: Incumbent | None,
        report: Callable[[Progress], object],
    ) -> None:
        self._space, self._left, self._report = search.space, search.positions, report
        self._parts = search.part[1]
        own = (proof for proof in proofs if proof.numbering == search.space.numbering)
        self._nodes = sum(searched.nodes for proof in own for searched in proof.ranges)
        self._energy = incumbent.energy if incumbent else None
        self._reported = -math.inf
        # The clock starts at the first position covered, so compiling and set-up do not count.
        self._first: tuple[float, int] | None = None

    def add(self, advances: Iterable[Advance]) -> None:
        now = time.monotonic()
        for advance in advances:
            self._left = max(self._left - advance.positions, 0)
            self._nodes += advance.nodes
            self._energy = min(filter(None, (self._energy, advance.energy)), default=None)
            if advance.positions and self._first is None:
                self._first = now, self._left
        if now - self._reported >= REPORT_SECONDS:
            self._reported = now
            space, share = self._space, max(0, 1 - self._left * self._parts / self._space.size)
            self._report(
                Progress(
                    space.problem, space.engine, share, self._energy, self._nodes, self._seconds_left(now)
                )
            )

    def _seconds_left(self, now: float) -> float | None:
        if self._first is None:
            return None
        began, left_then = self._first
        covered = left_then - self._left
        return (now - began) * self._left / covered if covered and now > began else None
