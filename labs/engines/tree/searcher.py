"""Runs the vector kernel over a range, and turns its leaves into finds."""

from labs import sequences
from labs.engines import finds
from labs.engines.interface import Step
from labs.engines.tree import kernel
from labs.engines.tree.plan import cost_limit, make_plan
from labs.engines.tree.space import TreeSpace, decision_order, template

REVISION = "1"
_NODES_PER_STEP = 20_000_000
_SATURATED = 255


class TreeSearcher:
    def __init__(self, space: TreeSpace) -> None:
        self._space = space
        self._plan = make_plan(space)
        self._work = kernel.make_workspace(self._plan, finds.CANDIDATE_CAPACITY)
        self._template, self._order = template(space.problem), decision_order(space.problem)
        kernel.search(self._plan, self._work, 0, 0, 0, 0)  # an empty range, to load the kernel

    def advance(self, start: int, stop: int, bound: int) -> Step:
        # Sums of costs stick at 255, so that limit passes everything, as any higher one must.
        limit = min(cost_limit(self._space.problem, bound), _SATURATED)
        if limit < 0:
            return Step(stop)
        batches = _NODES_PER_STEP // kernel.LANES
        reached, nodes, found = kernel.search(self._plan, self._work, start, stop, limit, batches)
        witness = finds.take_witness(self._space, self._work.witness, range(start, reached))
        if reached == start < stop:
            raise finds.too_loose(self._space, bound)
        leaves = self._work.candidates[:found].tolist()
        # Decisions come in twos, so the last of an odd number has a partner that means nothing.
        spins, prefix = self._space.problem.free_spins, self._space.prefix_decisions
        candidates = map(
            self._signs, {(position | (below << prefix)) % 2**spins for position, below in leaves}
        )
        classes = finds.owned_finds(self._space, candidates, range(start, reached), bound)
        return Step(reached, nodes, classes, witness, REVISION)

    def _signs(self, decisions: int) -> str:
        departures = (p for i, p in enumerate(self._order) if (decisions >> i) & 1)
        return sequences.flipped(self._template, departures, self._space.problem.skew)
