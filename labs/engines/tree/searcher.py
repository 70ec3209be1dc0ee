"""Runs the vector kernel over a range, and turns its leaves into finds."""

from collections.abc import Iterator

from labs import sequences
from labs.engines import finds
from labs.engines.interface import Step
from labs.engines.tree import kernel
from labs.engines.tree.plan import cost_limit, make_plan
from labs.engines.tree.space import TreeSpace, decision_order, template

_NODES_PER_STEP = 20_000_000
_SATURATED = 255


class TreeSearcher:
    def __init__(self, space: TreeSpace) -> None:
        self._space = space
        self._plan = make_plan(space)
        self._work = kernel.make_workspace(self._plan, finds.CANDIDATE_CAPACITY)
        self._template, self._order = template(space.problem), decision_order(space.problem)
        kernel.search(self._plan, self._work, 0, 0, 0, 0)

    def advance(self, start: int, stop: int, bound: int) -> Step:
        limit = min(cost_limit(self._space.problem, bound), _SATURATED)
        if limit < 0:
            return Step(stop)
        blocks = _NODES_PER_STEP // kernel.LANES
        reached, nodes, found = kernel.search(self._plan, self._work, start, stop, limit, blocks)
        if reached == start < stop:
            raise finds.too_loose(self._space, bound)
        leaves = self._work.candidates[:found].tolist()
        candidates = (signs for position, below in leaves for signs in self._completions(position, below))
        return Step(reached, nodes, finds.owned_finds(self._space, candidates, range(start, reached), bound))

    def _completions(self, position: int, below: int) -> Iterator[str]:
        """The kernel makes two decisions at a time, so it leaves the last of an odd number open."""
        problem = self._space.problem
        for last in range(1 + problem.free_spins % 2):
            decisions = position | below << self._space.prefix_decisions | last << problem.free_spins - 1
            spins = list(self._template[: problem.free_spins])
            for i, p in enumerate(self._order):
                if decisions >> i & 1:
                    spins[p] = sequences.negated(spins[p])
            yield sequences.from_skew_half("".join(spins)) if problem.skew else "".join(spins)
