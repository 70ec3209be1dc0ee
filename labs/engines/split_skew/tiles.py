"""Deals a band of light halves into tiles, whose members are alike in load and at the two peaks of a sweep.

    a tile's least load ≤ each member's,    its least code at a peak ≤ each member's

That is all that tests 1 and 2 need: see docs/math/split-skew.md, "The search". `floor_of` measures both from
what a tile holds, so the order of the dealing decides only the speed.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from labs.engines.split_skew.sieve import HALF_BITS, HALF_MASK
from labs.engines.split_skew.spectra import MOST_UNITS, TOP_CODE, UNIT_BITS, WIDTH, Spectra, levels_of
from labs.vector.jit import inlined, kernel, subroutine
from labs.vector.lanes import item, load, store
from labs.vector.memory import Array, aligned, zeros
from labs.vector.reductions import least
from labs.vector.shuffles import transposed

TILE = 256
"""The same for every vector width, since the tiles decide the witness."""
BAND = 1 << 17
"""The most halves in a band."""
_FIRST_BAND = 1 << 13
_GROWTH = 3
"""A later band is up to this many times as long as all before it."""
_FINE = 1 << 16
"""From this length on, each cell of a band has a turn of its own."""
PLACE_BITS = 24
_PLACE_MASK = (1 << PLACE_BITS) - 1
_CELLS = (TOP_CODE + 1) ** 2
_STRIP, _STRIP_MEMBERS = 16, 32
"""The shape that `transposed` takes."""
_STRIP_BYTES = _STRIP * _STRIP_MEMBERS


class Band(NamedTuple):
    """Light halves, in order of load."""

    keys: Array
    codes: Array
    """[place, byte]. Byte 16i + j has the code at frequency 32i + j, below that at 32i + 16 + j."""
    turns: Array
    """[cell]. Its turn in the dealing. Cells may share one."""


def make_bands(light: Spectra, keys: Array) -> Iterator[Band]:
    """The lightest halves are few and far apart in load, so their bands are short."""
    first, row_bytes = 0, -(-light.frequencies // (2 * _STRIP)) * _STRIP
    while first < len(keys):
        part = keys[first : first + min(max(_GROWTH * first, _FIRST_BAND), BAND)]
        band = Band(part, zeros((len(part), row_bytes), np.uint8), _turns(len(part)))
        _fill_codes(light, band)
        first += len(part)
        yield band


def _turns(length: int) -> Array:
    """In a short band, several codes go together, so that a turn still fills a tile."""
    step = next((step for step in (1, 2, 3, 4, 6) if length * step**2 >= _FINE), 8)
    first, second = (codes // step for codes in np.divmod(np.arange(_CELLS), TOP_CODE + 1))
    across = second.max() + 1
    # To and fro, so that a tile which spans two turns spans neighbours.
    return aligned(first * across + np.where(first % 2, across - 1 - second, second), np.uint8)


@kernel
def _fill_codes(light: Spectra, band: Band) -> None:
    levels = np.empty(WIDTH, np.uint16)
    for place in range(len(band.keys)):
        store(levels, 0, levels_of(light, band.keys[place] & HALF_MASK))
        for byte in range(band.codes.shape[1]):
            t = byte + (byte & -_STRIP)
            low, high = item(light.codes, item(levels, t)), item(light.codes, item(levels, t + _STRIP))
            store(band.codes, (place, byte), low | (high << 4))


class Tiles(NamedTuple):
    """A cell is a light half's code at one peak, times 16, plus that at the other."""

    cells: Array
    """[place in the band]."""
    ends: Array
    """[turn]. Scratch: where its next member goes."""
    members: Array
    """[tile, TILE], flat. Each member's cell, above PLACE_BITS bits for its place in the band."""
    strips: Array
    """[strip of 16 bytes, member, byte], flat. Scratch: the present tile's rows of `Band.codes`."""
    codes: Array
    """[frequency, TILE], flat. The present tile's codes, one to a byte."""
    extra_units: Array
    """[TILE]. Each member's load above the present tile's least, held at 255."""


def make_tiles() -> Tiles:
    return Tiles(
        cells=zeros(BAND, np.uint8),
        ends=zeros(_CELLS, np.int32),
        members=zeros(BAND, np.uint32),
        strips=zeros(WIDTH // 2 * TILE, np.uint8),
        codes=zeros(WIDTH * TILE, np.uint8),
        extra_units=zeros(TILE, np.uint8),
    )


@inlined
def _code(band: Band, place: int, t: int) -> int:
    """A spare frequency has the code 0."""
    byte = t // (2 * _STRIP) * _STRIP + t % _STRIP
    if byte >= band.codes.shape[1]:
        return 0
    return (item(band.codes, (place, byte)) >> (4 * (t // _STRIP % 2))) & 15


@subroutine
def deal(band: Band, peaks: tuple[int, ...], tiles: Tiles) -> None:
    """Fill `members`, by a counting sort. The last member fills up the last tile.

    The load rises within an even turn and falls within an odd one, so that like meets like where they join.
    """
    length = len(band.keys)
    for turn in range(_CELLS):
        tiles.ends[turn] = 0
    for place in range(length):
        cell = (_code(band, place, peaks[0]) << 4) | _code(band, place, peaks[1])
        turn = item(band.turns, cell)
        store(tiles.cells, place, cell)
        store(tiles.ends, turn, item(tiles.ends, turn) + 1)
    dealt = 0
    for turn in range(_CELLS):
        count = tiles.ends[turn]
        tiles.ends[turn] = dealt + count - 1 if turn % 2 else dealt
        dealt += count
    # Any lanes will do. In plain order, a patch would nearly always have its class in the first.
    stir = item(band.keys, 0) & (TILE - 1)
    for place in range(length):
        cell = item(tiles.cells, place)
        turn = item(band.turns, cell)
        at = item(tiles.ends, turn)
        store(tiles.members, at ^ stir, (cell << PLACE_BITS) | place)
        store(tiles.ends, turn, at + 1 - 2 * (turn & 1))
    for at in range(length, length + -length % TILE):
        tiles.members[at ^ stir] = tiles.members[(length - 1) ^ stir]


@inlined
def place_of(tiles: Tiles, tile: int, lane: int) -> int:
    return item(tiles.members, tile * TILE + lane) & _PLACE_MASK


@inlined
def floor_of(band: Band, tiles: Tiles, tile: int) -> tuple[int, int, int]:
    """A tile's least load in ticks, and its least code at each peak. The first in a band is the lightest."""
    members = load(tiles.members, tile * TILE, TILE)
    ticks = item(band.keys, least(members & _PLACE_MASK)) >> HALF_BITS
    return ticks, least(members) >> (PLACE_BITS + 4), least(members << 4) >> (PLACE_BITS + 4)


@subroutine
def lay_out(band: Band, tiles: Tiles, tile: int, least_ticks: int) -> None:
    """Fill `extra_units` and `codes`."""
    for lane in range(TILE):
        # Each load is rounded down by itself, so the least and the extra add up to no more than it.
        units = item(band.keys, place_of(tiles, tile, lane)) >> (HALF_BITS + UNIT_BITS)
        store(tiles.extra_units, lane, min(units - (least_ticks >> UNIT_BITS), MOST_UNITS))
    for strip in range(0, band.codes.shape[1], _STRIP):
        for lane in range(TILE):
            row = load(band.codes, (place_of(tiles, tile, lane), strip), _STRIP)
            store(tiles.strips, strip * TILE + lane * _STRIP, row)
        for lane in range(0, TILE, _STRIP_MEMBERS):
            at = strip * TILE + lane * _STRIP
            store(tiles.strips, at, transposed(load(tiles.strips, at, _STRIP_BYTES)))
            for byte in range(_STRIP):
                two_codes = load(tiles.strips, at + byte * _STRIP_MEMBERS, _STRIP_MEMBERS)
                store(tiles.codes, (2 * strip + byte) * TILE + lane, two_codes & 15)
                store(tiles.codes, (2 * strip + _STRIP + byte) * TILE + lane, two_codes >> 4)
