"""Drives the kernel of either fold, which may pause in the midst of a position."""

from collections.abc import Callable, Iterator

import numpy as np

from labs import sequences
from labs.engines import finds
from labs.engines.interface import Space
from labs.engines.pausing import Done, Pause, owned
from labs.proof import BLOCKS, block_size
from labs.vector.memory import Array

Kernel = Callable[[int, int, Array, int], tuple[int, bool]]
"""Given `start, stop, counts, block`, it adds the nodes of each position to `counts[position // block]`.

Once its effort is spent or it has candidates, it returns the first position that is not done, and whether it
has begun that one. It raises BufferError if the bound is too loose.
"""


def drive(
    space: Space, kernel: Kernel, candidates: Array, found: Array, positions: range, bound: int
) -> Iterator[Pause | Done]:
    """The kernel fills `found[0]` rows of `candidates`. Any N consecutive spins of one may be a find."""
    n, block = space.problem.n, block_size(space.size)
    while positions:
        counts, found[0] = np.zeros(BLOCKS, np.int64), 0
        try:
            reached, is_begun = kernel(positions.start, positions.stop, counts, block)
            while is_begun:
                yield Pause.SEARCH
                reached, is_begun = kernel(reached, reached + 1, counts, block)
        except BufferError:
            raise finds.too_loose(space, bound) from None
        rows = map(sequences.from_spins, candidates[: found[0]])
        windows = (signs[at : at + n] for signs in rows for at in range(len(signs) - n + 1))
        classes = yield from owned(space, windows, range(positions.start, reached), bound)
        yield Done(reached, classes, counts)
        positions = range(reached, positions.stop)
