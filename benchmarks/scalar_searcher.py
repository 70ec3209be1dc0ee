"""The scalar tree behind the engines' interface, over the same positions as the vector kernel."""

import time

from labs import sequences
from labs.engines.interface import Step
from labs.engines.scalar_tree.switches import TREE_ENGINE
from labs.engines.scalar_tree.walk import Walk
from labs.engines.tree.space import TreeSpace

_STEP_SECONDS = 0.25


class ScalarSearcher:
    """Its nodes are the calls of each position's walk, from the root down."""

    def __init__(self, space: TreeSpace) -> None:
        self._prefix_decisions = space.prefix_decisions
        self._walk = Walk(space.problem, TREE_ENGINE)
        self._position: int | None = None
        self._bound = 0
        self._finds: list[tuple[int, str]] = []

    def advance(self, start: int, stop: int, bound: int) -> Step:
        deadline = time.monotonic() + _STEP_SECONDS
        position, nodes = start, 0
        finds: list[str] = []
        while position < stop:
            self._work_on(position, bound)
            if self._walk.finished:
                finds += [signs for energy, signs in self._finds if energy <= bound]
                nodes += self._walk.calls
                position += 1
                self._position = None
            if time.monotonic() > deadline:
                break
        return Step(position, nodes, tuple(finds))

    def _work_on(self, position: int, bound: int) -> None:
        """Go on with an unfinished position, unless it was begun under too low a bound."""
        if position != self._position or bound > self._bound:
            self._walk.restart([(position >> i) & 1 for i in range(self._prefix_decisions)])
            self._position, self._finds = position, []
        self._walk.bound = self._bound = bound
        self._finds += [(energy, sequences.canonical(signs)) for energy, signs in self._walk.finds()]
