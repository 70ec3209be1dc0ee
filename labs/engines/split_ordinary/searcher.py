"""Runs the ordinary split's kernel over a range, a parcel of roots at a time, and reports what they own."""

from collections.abc import Iterator
from time import process_time

import numpy as np

from labs.engines import finds
from labs.engines.pausing import STEP_SECONDS, Done, Pause, PausingSearcher, Work, owned
from labs.engines.split_ordinary import kernel
from labs.engines.split_ordinary.space import TIERS, OrdinarySplitSpace
from labs.engines.split_ordinary.tiers import deal_roots
from labs.engines.split_ordinary.weights import make_weights
from labs.proof import BLOCKS
from labs.vector.target import FUSES

REVISION = "2" if FUSES else "2-unfused"
"""Roundings move λ, and with it the count of nodes."""
_FIRST_PARCEL, _LARGEST_PARCEL = 128, 1 << 16
_EFFORT = 30_000_000


class OrdinarySearcher(PausingSearcher):
    revision = REVISION
    _space: OrdinarySplitSpace

    def __init__(self, space: OrdinarySplitSpace, forced_tier: int | None = None) -> None:
        super().__init__(space)
        self._forced_tier = forced_tier
        self._work = kernel.make_workspace(space, finds.CANDIDATE_CAPACITY)
        self._weights = [make_weights(space, tier) for tier in TIERS]
        self._parcel_size, self._bound = _FIRST_PARCEL, -1
        list(self._search_parcel(range(1), -1))  # to load the kernels

    def _search(self, positions: range, bound: int) -> Iterator[Pause | Done]:
        if bound > self._bound:
            self._parcel_size = _FIRST_PARCEL
        self._bound = bound
        while positions:
            parcel, began = positions[: self._parcel_size], process_time()
            done = yield from self._search_parcel(parcel, bound)
            seconds = process_time() - began
            if done is None and len(parcel) == 1:
                raise finds.too_loose(self._space, bound)
            if done is None or seconds > STEP_SECONDS:
                self._parcel_size = max(len(parcel) // 4, 1)
            elif seconds < STEP_SECONDS / 8:
                self._parcel_size = min(max(4 * len(parcel), self._parcel_size), _LARGEST_PARCEL)
            if done:
                positions = positions[len(parcel) :]
                yield done

    def _search_parcel(self, parcel: range, bound: int) -> Work[Done | None]:
        """None if the candidates overflow."""
        space, work = self._space, self._work
        counts, found = np.zeros(BLOCKS, np.int64), 0
        tiers = deal_roots(space, work.disowned, parcel, bound, self._forced_tier)
        for weights, roots in zip(self._weights, tiers, strict=True):
            place = kernel.Place(root=0, level=kernel.NOT_BEGUN, found=found)
            while place.root < len(roots):
                place = kernel.search(work, weights, roots, bound, place, _EFFORT, counts)
                if place.found > len(work.candidates):
                    return None
                yield Pause.SEARCH
            found = place.found
        candidates = (space.signs(u, v) for u, v in work.candidates[:found].tolist())
        return Done(parcel.stop, (yield from owned(space, candidates, parcel, bound)), counts)
