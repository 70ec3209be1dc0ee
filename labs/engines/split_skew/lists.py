"""The two lists that a searcher holds: the light halves of a lot, and the streamed halves of a chunk.

    L(streamed) + L(light) ≤ R  and  L(light) ≤ L(streamed),  so  L(light) ≤ R/2

The first follows from inequality (2) of docs/math/split-skew.md, and the second holds for the classes that
the streamed half owns. See "The search" and "Memory" there.
"""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from labs.engines import finds
from labs.engines.pausing import Pause, Work
from labs.engines.split_skew import invariants, join
from labs.engines.split_skew.sieve import (
    HALF_BITS,
    HALF_MASK,
    ByPeaks,
    Sieve,
    by_peaks,
    keys_within,
    make_sieve,
)
from labs.engines.split_skew.space import KEY_BYTES, SkewSplitSpace, Sweep
from labs.engines.split_skew.spectra import INNER_HALVES, UNIT_BITS, UNITS_IN_SCALE, make_spectra
from labs.engines.split_skew.tiles import Band, make_bands, make_tiles
from labs.errors import BadInput
from labs.vector.debug import DEBUG
from labs.vector.memory import Array

MARGIN = 2.0**-13
"""This share of Q is added to R, and allowed between two loads in a near-tie."""
PIECE = 1 << 22
"""How many halves are sieved at a time."""
_SAMPLES = 4096
_MOST_LIGHT_SHARE = 7 / 8
"""Of the memory for lists. The rest can always hold some sweeps of a chunk."""


@dataclass
class Lists:
    space: SkewSplitSpace
    side: int
    lot: range
    bound: int
    light: Array = field(init=False)
    """Sorted keys."""
    bands: list[Band] = field(default_factory=list)
    """The same halves."""
    _chunk: range = range(0)
    _streamed: list[ByPeaks] = field(default_factory=list)

    def __post_init__(self) -> None:
        halves = self.space.halves
        self.scale = halves.frequencies * (2 * self.bound + halves.length**2)
        """Q."""
        self.ticks_per_load = (UNITS_IN_SCALE << UNIT_BITS) / self.scale
        self.streamed_sieve, self.light_sieve = (
            make_sieve(halves, make_spectra(halves, side), self.ticks_per_load)
            for side in (self.side, 1 - self.side)
        )
        self.work = join.make_workspace(halves, self.ticks_per_load, finds.CANDIDATE_CAPACITY)
        self.tiles = make_tiles()
        self._is_held = np.zeros(halves.frequencies**2, np.bool_)
        """[group of `ByPeaks`]. Whether `_streamed` has its keys."""

    def serve(self, side: int, lot: range, bound: int) -> bool:
        """Lists for a higher bound hold more than is needed, and so still serve."""
        return (side, lot) == (self.side, self.lot) and bound <= self.bound

    def limits(self, bound: int) -> join.Limits:
        margin = MARGIN * self.scale
        budget = 2 * self.space.halves.frequencies * bound + margin
        return join.Limits(
            np.float32(budget), int(budget * self.ticks_per_load), int(margin * self.ticks_per_load)
        )

    def build(self) -> Work[None]:
        """Fill the light list."""
        most_ticks = self.limits(self.bound).budget_ticks // 2
        room_mb = int(self._allowed_mb * _MOST_LIGHT_SHARE)
        needed_mb = _needed_mb(self.light_sieve, self.lot, most_ticks, self.space.light_bytes, room_mb)
        if needed_mb > room_mb:
            raise BadInput(
                f"{self.space.problem} up to energy {self.bound} needs a list of about {needed_mb:,} MB, "
                f"and {room_mb:,} MB is the limit here: lower the bound, or start from a better sequence"
            )
        parts = [np.empty(0, np.int64)]
        for piece in _pieces(self.lot):
            parts.append(self._keys(1 - self.side, piece, most_ticks))
            yield Pause.SET_UP
        self.light = np.concatenate(parts)
        del parts
        yield from _sort(self.light)
        for band in make_bands(self.light_sieve.spectra, self.light):
            self.bands.append(band)
            yield Pause.SET_UP

    def hold(self, sweep: Sweep) -> Work[None]:
        """Sieve a chunk once for all of its sweeps, or else for as many as fit, from this one on."""
        if self._holds(sweep):
            return
        self._chunk, self._streamed, order = range(0), [], self.space.peak_order
        room_mb = max(self._allowed_mb - ((len(self.light) * self.space.light_bytes) >> 20), 1)
        needed_mb = _needed_mb(self.streamed_sieve, sweep.chunk, self._heaviest, KEY_BYTES, room_mb)
        if needed_mb > room_mb:
            order = order[order.index(sweep.peaks) :][: 1 + len(order) * room_mb // needed_mb]
        self._is_held[:] = False
        self._is_held[[self._group(peaks) for peaks in order]] = True
        for piece in _pieces(sweep.chunk):
            keys, starts = self._by_peaks(self._keys(self.side, piece, self._heaviest))
            counts = np.diff(starts)
            starts[1:] = np.cumsum(counts * self._is_held)
            self._streamed.append(ByPeaks(keys[np.repeat(self._is_held, counts)], starts))
            yield Pause.SET_UP
        self._chunk = sweep.chunk

    def _holds(self, sweep: Sweep) -> bool:
        return sweep.chunk == self._chunk and self._is_held[self._group(sweep.peaks)]

    def _group(self, peaks: tuple[int, ...]) -> int:
        return peaks[0] * self.space.halves.frequencies + peaks[1]

    def streamed(self, sweep: Sweep, halves: range) -> Array:
        """The keys of the halves that have the sweep's peaks and are light enough for a partner, in order."""
        if self._holds(sweep):
            pieces = self._streamed
        else:
            keys = self._keys(self.side, halves, self._heaviest)
            if not sweep.peaks:
                return keys
            pieces = [self._by_peaks(keys)]
        group = self._group(sweep.peaks)
        keys = np.concatenate([keys[starts[group] : starts[group + 1]] for keys, starts in pieces])
        return keys[slice(*np.searchsorted(keys & HALF_MASK, (halves.start, halves.stop)))]

    def _by_peaks(self, keys: Array) -> ByPeaks:
        return by_peaks(self.streamed_sieve.spectra, keys, self.space.halves.peak_distance)

    @property
    def _heaviest(self) -> int:
        """No heavier half passes test 1 with any tile."""
        least_ticks = int(self.light[0] >> HALF_BITS) if len(self.light) else 1 << 23
        return self.limits(self.bound).budget_ticks - least_ticks

    def _keys(self, side: int, halves: range, most_ticks: int) -> Array:
        keys = keys_within(self.streamed_sieve if side == self.side else self.light_sieve, halves, most_ticks)
        if DEBUG:
            invariants.check_loads(self.space.halves, side, keys, self.ticks_per_load, self.scale)
        return keys

    @property
    def _allowed_mb(self) -> int:
        return min((os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")) >> 20, self.space.most_list_mb)


def _needed_mb(sieve: Sieve, halves: range, most_ticks: int, each: int, room_mb: int) -> int:
    """From a sample, with `each` bytes to a key. If all the halves would fit, it is what they need."""
    whole_mb = (len(halves) * each) >> 20
    if whole_mb <= room_mb:
        return whole_mb
    starts = np.random.default_rng(0).integers(len(halves), size=_SAMPLES).tolist()
    kept = sum(len(keys_within(sieve, halves[at : at + INNER_HALVES], most_ticks)) for at in starts)
    return whole_mb * kept // (_SAMPLES * INNER_HALVES)


def _pieces(halves: range) -> Iterator[range]:
    return (halves[at : at + PIECE] for at in range(0, len(halves), PIECE))


def _sort(keys: Array) -> Work[None]:
    """In place, and in parts that are quick."""
    if len(keys) <= 4 * PIECE:
        keys.sort()
        yield Pause.SET_UP
    else:
        middle = len(keys) // 2
        keys.partition(middle)
        yield Pause.SET_UP
        yield from _sort(keys[:middle])
        yield from _sort(keys[middle:])
