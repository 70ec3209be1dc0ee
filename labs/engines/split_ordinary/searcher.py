"""Runs the ordinary split's kernel over a range, and turns its candidates into finds."""

import numpy as np

from labs.engines import finds
from labs.engines.interface import Step
from labs.engines.split_ordinary import kernel
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.engines.split_ordinary.weights import make_weights

FLOAT_MARGIN = 2.0**-12
WORD_ERROR = 0.5
"""The most that rounding changes a number."""
_NODES_PER_STEP = 300_000_000


def _margins(n: int) -> kernel.Margins:
    # The square at depth d adds up d + 1 rounded numbers. One more word covers the floats in the limit.
    errors = WORD_ERROR * np.arange(1, n + 1)
    return kernel.Margins(np.float32(FLOAT_MARGIN), (np.sqrt(np.cumsum(errors**2)) + 1).astype(np.float32))


class OrdinarySearcher:
    def __init__(self, space: OrdinarySplitSpace) -> None:
        self._space = space
        self._forms, self._model, self._walk, self._work = kernel.make_workspace(
            space, finds.CANDIDATE_CAPACITY
        )
        self._weights, self._margins = make_weights(space), _margins(space.v_spins)
        self._search(0, 0, 0)

    def advance(self, start: int, stop: int, bound: int) -> Step:
        space = self._space
        reached, nodes, found = self._search(start, stop, finds.tightened(space, bound))
        if reached == start < stop:
            raise finds.too_loose(space, bound)
        candidates = (space.signs(u, v) for u, v in self._work.candidates[:found].tolist())
        return Step(reached, nodes, finds.owned_finds(space, candidates, range(start, reached), bound))

    def _search(self, start: int, stop: int, bound: int) -> tuple[int, int, int]:
        state = self._forms, self._model, self._walk, self._work, self._weights, self._margins
        return kernel.search(*state, start, stop, bound, _NODES_PER_STEP)
