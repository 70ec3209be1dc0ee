"""Runs the ordinary split's kernel over a range, and turns its candidates into finds."""

from labs.engines import finds
from labs.engines.interface import Step
from labs.engines.split_ordinary import kernel
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.vector.target import FUSES

REVISION = "1" if FUSES else "1-unfused"
"""Roundings move λ, and with it the count of nodes."""
_NODES_PER_STEP = 300_000_000


class OrdinarySearcher:
    def __init__(self, space: OrdinarySplitSpace) -> None:
        self._space = space
        self._work = kernel.make_workspace(space, finds.CANDIDATE_CAPACITY)
        kernel.search(self._work, 0, 0, 0, 0)  # an empty range, to load the kernel

    def advance(self, start: int, stop: int, bound: int) -> Step:
        space = self._space
        bound = finds.clamped_bound(space, bound)
        reached, nodes, found = kernel.search(self._work, start, stop, bound, _NODES_PER_STEP)
        witness = finds.take_witness(space, self._work.witness, range(start, reached))
        if reached == start < stop:
            raise finds.too_loose(space, bound)
        candidates = (space.signs(u, v) for u, v in self._work.candidates[:found].tolist())
        classes = finds.owned_finds(space, candidates, range(start, reached), bound)
        return Step(reached, nodes, classes, witness, REVISION)
