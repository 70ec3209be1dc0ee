"""Streams the halves of one sweep after another past a light list, in batches, and reports what they own.

See docs/math/split-skew.md, "The search".
"""

from collections.abc import Iterator
from time import process_time

import numpy as np

from labs.engines import finds
from labs.engines.pausing import Done, Pause, PausingSearcher, Work, owned
from labs.engines.split_skew import invariants, join
from labs.engines.split_skew.lists import PIECE, Lists
from labs.engines.split_skew.sieve import HALF_MASK
from labs.engines.split_skew.space import SkewSplitSpace, Sweep
from labs.engines.split_skew.spectra import SPARE_FREQUENCY
from labs.engines.split_skew.tiles import TILE
from labs.proof import BLOCKS, block_size
from labs.vector.debug import DEBUG
from labs.vector.memory import Array

REVISION = "2"
_LONGEST_BATCH_SECONDS = 8
"""A checkpoint holds whole batches only."""


class SkewSearcher(PausingSearcher):
    revision = REVISION
    _space: SkewSplitSpace

    def __init__(
        self, space: SkewSplitSpace, partner_halves: range | None = None, short_sweep: range | None = None
    ) -> None:
        """A `Patch` narrows the light list to `partner_halves`.

        It may also have its positions searched as a whole sweep is: held, and then taken in several batches.
        """
        super().__init__(space)
        self._partner_halves, self._short_sweep = partner_halves, short_sweep
        self._lists: Lists | None = None
        self._load_kernels()

    def _search(self, positions: range, bound: int) -> Iterator[Pause | Done]:
        space, most = self._space, 1 if self._short_sweep else join.MOST_STREAMED
        while positions:
            sweep = space.sweep(positions.start)
            if self._short_sweep:
                sweep = sweep.cut_to(self._short_sweep)
            yield from self._prepare(sweep, positions, bound)
            assert self._lists
            keys, batch = _next_batch(self._lists, sweep, positions, most)
            began = process_time()
            done = yield from self._search_batch(self._lists, sweep, keys, batch, bound)
            seconds = process_time() - began
            if done is None and len(keys) == 1:
                raise finds.too_loose(space, bound)
            if done is None or seconds > _LONGEST_BATCH_SECONDS:
                most = max(len(keys) // 4, 1)
            elif seconds < _LONGEST_BATCH_SECONDS / 8:
                most = min(2 * most, join.MOST_STREAMED)
            if done:
                positions = positions[len(batch) :]
                yield done

    def _prepare(self, sweep: Sweep, positions: range, bound: int) -> Work[None]:
        chosen = self._partner_halves or sweep.lot
        lot = range(max(sweep.lot.start, chosen.start), min(sweep.lot.stop, chosen.stop))
        if self._lists is None or not self._lists.serve(sweep.side, lot, bound):
            self._lists = None  # its memory is needed
            lists = Lists(self._space, sweep.side, lot, bound)
            yield from lists.build()
            self._lists = lists
        # A few positions of one sweep are sieved by themselves.
        is_many = len(positions) > PIECE or positions.stop > sweep.positions.stop
        if sweep.peaks and (is_many or self._short_sweep):
            yield from self._lists.hold(sweep)

    def _search_batch(
        self, lists: Lists, sweep: Sweep, keys: Array, batch: range, bound: int
    ) -> Work[Done | None]:
        """None if the candidates overflow."""
        found, work = (yield from _join(lists, sweep, keys, bound)), lists.work
        if found > len(work.candidates):
            return None
        pairs = {tuple(pair[:: -1 if sweep.side else 1]) for pair in work.candidates[:found].tolist()}
        classes = yield from owned(self._space, map(self._space.halves.signs, pairs), batch, bound)
        blocks = ((keys & HALF_MASK) + sweep.offset) // block_size(self._space.size)
        # The sums are doubles, and exact: a batch has far below 2⁵³ nodes.
        counts = np.bincount(blocks, work.nodes[: len(keys)], BLOCKS).astype(np.int64)
        # The tiles of a higher bound pass other pairs, so their nodes are no witness.
        return Done(batch.stop, classes, counts, is_witness=bound == lists.bound)

    def _load_kernels(self) -> None:
        """Join one half with one, under a bound that lets both through."""
        lists = Lists(self._space, 0, range(1), finds.clamped_bound(self._space, 10**9))
        sweep = self._space.sweep(0)._replace(chunk=range(1))
        list(lists.build())
        lists.streamed(sweep, sweep.chunk)
        list(_join(lists, sweep, lists.light, lists.bound))


def _next_batch(lists: Lists, sweep: Sweep, positions: range, most: int) -> tuple[Array, range]:
    """At most `most` sorted keys, and the positions from the first on that they stand for."""
    stop = min(positions.stop, sweep.positions.stop)
    if not sweep.peaks:
        stop = min(stop, positions.start + 32 * most)
    keys = lists.streamed(sweep, sweep.cut_to(range(positions.start, stop)).chunk)
    if len(keys) > most:
        keys, stop = keys[:most], int(keys[most] & HALF_MASK) + sweep.offset
    return np.sort(keys), range(positions.start, stop)


def _join(lists: Lists, sweep: Sweep, keys: Array, bound: int) -> Work[int]:
    """Returns the number of candidates."""
    if not len(keys):
        return 0
    streamed, light, limits = lists.streamed_sieve.spectra, lists.light_sieve.spectra, lists.limits(bound)
    peaks, found = sweep.peaks or (SPARE_FREQUENCY, SPARE_FREQUENCY), 0
    join.begin(streamed, keys, peaks, limits, lists.work)
    for band in lists.bands:
        batch, tile = join.Batch(streamed, keys, peaks, light, band, limits), 0
        while tile * TILE < len(band.keys) and found <= len(lists.work.candidates):
            tile, found = join.join(batch, lists.tiles, lists.work, tile, found)
            if DEBUG:
                invariants.check_dealing(lists.space.halves, 1 - sweep.side, batch, lists.tiles)
            yield Pause.SEARCH
    return found
