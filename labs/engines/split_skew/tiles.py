"""The light halves, in tiles of about equal load whose members share some peaks.

    a tile's least load ≤ each member's,    its level at a shared peak ≤ each member's

That is all that tests 1 and 2 need: see docs/split-skew.md, "The search". `_describe` measures both from what
a tile holds, so how the halves are dealt into tiles decides only the speed.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from labs.engines.split_skew.spectra import (
    HALF_BITS,
    HALF_MASK,
    LEVELS_PER_CODE,
    TOP_CODE,
    TOP_LEVEL,
    UNIT_BITS,
    WIDTH,
    Spectra,
    levels_of,
)
from labs.vector.jit import kernel, subroutine
from labs.vector.lanes import full, item, minimum, store
from labs.vector.memory import Array, zeros

TILE = 256
"""The same for every vector width, since the tiles decide the witness."""
SHARED_PEAKS = 4
_BAND_TICKS = 12 << UNIT_BITS
_BAND_TILES = (1 << 19) // TILE
_SAMPLE = 256
_LEAST_SHARED_LEVEL = 48
_SPARE_FREQUENCY = WIDTH - 1
"""Stands in for a peak that a tile lacks. Every half has level 0 there."""
_LEVELS_PER_BUCKET = 4


class Tiles(NamedTuple):
    keys: Array
    """[tile, TILE]. Its members."""
    codes: Array
    """[tile, pair of frequencies, TILE]. Each member's code at the even one, below that at the odd one."""
    least_ticks: Array
    """[tile]. Its least load."""
    extra_units: Array
    """[tile, TILE]. Each member's load above that, held at 255."""
    peaks: Array
    """[tile, SHARED_PEAKS, 2]. A frequency, and a level that every member reaches there."""


def make_tiles(spectra: Spectra, keys: Array) -> Generator[None, None, Tiles]:
    """Tile sorted keys that fill whole tiles, in place. It yields after each band of loads."""
    count = len(keys) // TILE
    tiles = Tiles(
        keys.reshape(count, TILE),
        zeros((count, (spectra.frequencies + 1) // 2, TILE), np.uint8),
        zeros(count, np.int64),
        zeros((count, TILE), np.uint8),
        zeros((count, SHARED_PEAKS, 2), np.uint8),
    )
    first = 0
    while first < count:
        next_ticks = tiles.keys[first : first + _BAND_TILES, 0] >> HALF_BITS
        last = first + int(np.searchsorted(next_ticks, next_ticks[0] + _BAND_TICKS))
        band = keys[first * TILE : last * TILE]
        levels, order = np.empty((len(band), WIDTH), np.uint8), np.arange(len(band))
        _measure(spectra, band, levels)
        _gather_peaks(levels[:, : spectra.frequencies].T.copy(), order)
        members = band[order].reshape(-1, TILE)
        # Any lanes will do. In order of load, a patch would always have its class in one of the first.
        tiles.keys[first:last] = np.take_along_axis(members, np.argsort(members & HALF_MASK), axis=1)
        _describe(spectra, tiles, first, last, np.empty((TILE, WIDTH), np.uint8))
        first = last
        yield
    return tiles


@kernel
def _measure(spectra: Spectra, keys: Array, levels: Array) -> None:
    for i in range(len(keys)):
        store(levels, (i, 0), levels_of(spectra, keys[i] & HALF_MASK))


@subroutine
def _best_frequency(levels: Array, members: Array, chosen: int, counts: Array) -> int:
    """Where the `chosen` highest members stand furthest above the lowest, judged from a sample."""
    stride = max(1, len(members) // _SAMPLE)
    wanted, best, best_gain = chosen // stride, 0, -1
    for t in range(len(levels)):
        for bucket in range(len(counts)):
            counts[bucket] = 0
        lowest = len(counts)
        for i in range(0, len(members), stride):
            bucket = item(levels, (t, item(members, i))) // _LEVELS_PER_BUCKET
            counts[bucket] += 1
            lowest = min(lowest, bucket)
        bucket, above = len(counts), 0
        while above < wanted:
            bucket -= 1
            above += counts[bucket]
        if bucket**2 - lowest**2 > best_gain:
            best, best_gain = t, bucket**2 - lowest**2
    return best


@subroutine
def _bring_forward(levels: Array, members: Array, chosen: int, counts: Array, spare: Array) -> None:
    """Put the `chosen` members of highest level first, and keep the order within both parts."""
    for level in range(len(counts)):
        counts[level] = 0
    for member in members:
        counts[item(levels, member)] += 1
    threshold, ties = TOP_LEVEL, chosen
    while counts[threshold] < ties:
        ties -= counts[threshold]
        threshold -= 1
    front, back = 0, chosen
    for member in members:
        tie = (item(levels, member) == threshold) & (ties > 0)
        high = (item(levels, member) > threshold) | tie
        store(spare, front if high else back, member)
        front, back, ties = front + high, back + 1 - high, ties - tie
    for i in range(len(members)):
        members[i] = spare[i]


@kernel
def _gather_peaks(levels: Array, order: Array) -> None:
    """Tile the best third of the eighth that is highest at some frequency, in the same way, and repeat.

    The rest would share few further peaks, so it goes back to be chosen at another frequency.
    """
    counts, spare = np.empty(TOP_LEVEL + 1, np.int64), np.empty(len(order), np.int64)
    groups = [(0, len(order), len(order))]
    while groups:
        start, stop, wanted = groups.pop()
        if wanted > 0 and stop - start > TILE:
            members, tiles = order[start:stop], (stop - start) // TILE
            chosen, taken = max(1, tiles // 8) * TILE, min(wanted, max(1, tiles // 24) * TILE)
            t = _best_frequency(levels, members, chosen, counts[: len(counts) // _LEVELS_PER_BUCKET])
            _bring_forward(levels[t], members, chosen, counts, spare)
            groups.append((start + taken, stop, wanted - taken))
            groups.append((start, start + chosen, taken))


@kernel
def _describe(spectra: Spectra, tiles: Tiles, first: int, last: int, rows: Array) -> None:
    """Fill in the tiles `first … last − 1` from their keys. `rows` is scratch, [TILE, WIDTH]."""
    for tile in range(first, last):
        keys = tiles.keys[tile]
        least_key, lowest = keys[0], full(TOP_LEVEL, np.uint8, WIDTH)
        for lane in range(TILE):
            levels = levels_of(spectra, keys[lane] & HALF_MASK)
            least_key, lowest = min(least_key, keys[lane]), minimum(lowest, levels)
            store(rows, (lane, 0), minimum(levels // LEVELS_PER_CODE, TOP_CODE))
        tiles.least_ticks[tile] = least_key >> HALF_BITS
        for lane in range(TILE):
            # Each load is rounded down by itself, so the least and the extra add up to no more than it.
            extra = (keys[lane] >> (HALF_BITS + UNIT_BITS)) - (least_key >> (HALF_BITS + UNIT_BITS))
            tiles.extra_units[tile, lane] = min(extra, 255)
            for pair in range(tiles.codes.shape[1]):
                two_codes = item(rows, (lane, 2 * pair)) | (item(rows, (lane, 2 * pair + 1)) << 4)
                store(tiles.codes, (tile, pair, lane), two_codes)
        store(rows, (0, 0), lowest)
        for peak in range(SHARED_PEAKS):
            t = int(np.argmax(rows[0]))
            if rows[0, t] < _LEAST_SHARED_LEVEL:
                t = _SPARE_FREQUENCY
            tiles.peaks[tile, peak, 0], tiles.peaks[tile, peak, 1] = t, rows[0, t]
            rows[0, t] = 0  # no frequency may count twice
