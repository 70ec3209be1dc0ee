"""The two lists that a searcher holds: the light halves of a lot, and the streamed halves of a chunk.

    L(streamed) + L(light) ≤ R  and  L(light) ≤ L(streamed),  so  L(light) ≤ R/2

The first follows from inequality (2) of docs/split-skew.md, and the second holds for the classes that the
streamed half owns. See "The search" and "Memory" there.
"""

import gc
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
        self._refuse_long_list(self.light_sieve, self.lot, most_ticks, self.space.light_bytes, 0)
        if len(self.lot) > PIECE:
            gc.collect()  # a searcher and its paused work hold each other, so a dropped one keeps its lists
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

    def hold(self, chunk: range) -> Work[None]:
        """Sieve a chunk once for all of its sweeps."""
        if chunk != self._chunk:
            self._chunk, self._streamed = range(0), []
            self._refuse_long_list(self.streamed_sieve, chunk, self._heaviest, KEY_BYTES, len(self.light))
            for piece in _pieces(chunk):
                keys = self._keys(self.side, piece, self._heaviest)
                self._streamed.append(self._by_peaks(keys))
                yield Pause.SET_UP
            self._chunk = chunk

    def streamed(self, sweep: Sweep, halves: range) -> Array:
        """The keys of the halves that have the sweep's peaks and are light enough for a partner, in order."""
        if sweep.chunk == self._chunk:
            pieces = self._streamed
        else:
            keys = self._keys(self.side, halves, self._heaviest)
            if not sweep.peaks:
                return keys
            pieces = [self._by_peaks(keys)]
        group = sweep.peaks[0] * self.space.halves.frequencies + sweep.peaks[1]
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

    def _refuse_long_list(self, sieve: Sieve, halves: range, most_ticks: int, each: int, held: int) -> None:
        """`each` is the bytes of a key, and `held` counts the keys that the searcher has already."""
        machine_mb = (os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")) >> 20
        allowed_mb, held_mb = min(machine_mb, self.space.most_list_mb), (held * self.space.light_bytes) >> 20
        whole_mb = (len(halves) * each) >> 20
        if held_mb + whole_mb > allowed_mb:
            starts = np.random.default_rng(0).integers(len(halves), size=_SAMPLES).tolist()
            kept = sum(len(keys_within(sieve, halves[at : at + INNER_HALVES], most_ticks)) for at in starts)
            needed_mb = held_mb + whole_mb * kept // (_SAMPLES * INNER_HALVES)
            if needed_mb > allowed_mb:
                raise BadInput(
                    f"{self.space.problem} up to energy {self.bound} needs a list of about {needed_mb:,} MB, "
                    f"and {allowed_mb:,} MB is the limit here: "
                    "lower the bound, or start from a better sequence"
                )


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
