"""The sphere decoder of one root: one 16-bit lane for each node, a level at a time.

A node of level k has the k outermost spins at each end of v. It is its partial sum of squares, and a word
for each end, with a bit for each spin that is −1, in the order of v.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS
from labs.vector.jit import as_int64, inlined
from labs.vector.lanes import (
    WORD_LANES,
    convert,
    count_bits,
    count_lane_bits,
    full,
    item,
    load,
    square_high,
    store,
    to_bits,
    where,
)
from labs.vector.memory import Array, aligned, zeros
from labs.vector.shuffles import TABLE_ENTRIES, look_up_words, store_chosen, store_word_table
from labs.vector.values import Vector

SUMS, LEFT, RIGHT = 0, 1, 2
DEAD = 12_000
"""Above every limit, and low enough for the squares of one more level."""
_MOST_LEVELS = 16
_DEPTHS = 2 * _MOST_LEVELS
_CHUNK = 1024
_ROW = 4 * _CHUNK + 352  # The odd size keeps the rows apart in the cache.


class Walk(NamedTuple):
    """The arrays down to `limits` hold whole numbers, with a lane for each root."""

    rows: Array
    """For each depth, −2ρ: what each spin adds to z by being −1."""
    starts: Array
    """For each depth, z when all of y is +1, for v = +1 and for v = −1."""
    residuals: Array
    """For each level, the high lag's C − λ when all of v is +1."""
    slopes: Array
    """What a negative product of v takes off that."""
    gaps: Array
    """For each level, the least square of the low lag, for an even and an odd count of those products."""
    limits: Array
    """For each level, the largest partial sum that a solution can have."""
    bit_masks: Array
    """Row b is all ones where bit b of 0, 1, 2 … is set."""
    tables: Array
    """For each new spin, end and nibble, what the set bits add to z."""
    nodes: Array
    counts: Array
    """For each level, the nodes that wait there, and how many they are."""


def make_walk(n: int) -> Walk:
    levels = 1 + min((n - 1) // 2, _MOST_LEVELS)
    return Walk(
        zeros((_DEPTHS, _DEPTHS, ROOTS), np.int16),
        zeros((_DEPTHS, 2, ROOTS), np.int16),
        zeros((levels, ROOTS), np.int16),
        zeros(ROOTS, np.int16),
        zeros((levels, 2, ROOTS), np.int16),
        zeros((levels, ROOTS), np.int16),
        aligned(-(np.arange(TABLE_ENTRIES) >> np.arange(4)[:, None] & 1), np.int16),
        zeros(_MOST_LEVELS * TABLE_ENTRIES, np.int16),
        zeros(levels * 3 * _ROW, np.int16),
        zeros(levels, np.int64),
    )


@inlined
def last_level(walk: Walk) -> int:
    return len(walk.counts) - 1


@inlined
def place(level: int, row: int, node: int) -> int:
    """An index into `walk.nodes`."""
    return (3 * level + row) * _ROW + node


@inlined
def _table(spin: int, end: int, nibble: int) -> int:
    return (4 * nibble + 2 * spin + end - LEFT) * TABLE_ENTRIES


@inlined
def _fill_tables(walk: Walk, lane: int, level: int, spin: int, nibbles: int) -> None:
    """A parent has no bit from `level − 1` on, so any coefficient will do for those."""
    depth = 2 * level - 2 + spin
    for nibble in range(nibbles):
        left, right = full(0, np.int16, TABLE_ENTRIES), full(0, np.int16, TABLE_ENTRIES)
        for bit in range(4):
            is_set, t = load(walk.bit_masks, (bit, 0), TABLE_ENTRIES), 4 * nibble + bit
            left += is_set & item(walk.rows, (depth, 2 * t, lane))
            right += is_set & item(walk.rows, (depth, 2 * (level - 2 - t) + 1 & _DEPTHS - 1, lane))
        store_word_table(walk.tables, _table(spin, LEFT, nibble), left)
        store_word_table(walk.tables, _table(spin, RIGHT, nibble), right)


@inlined
def _pull(walk: Walk, spin: int, left: Vector, right: Vector, nibbles: int) -> Vector:
    pull = full(0, np.int16, WORD_LANES)
    for nibble in range(nibbles):
        pull += look_up_words(walk.tables, _table(spin, LEFT, nibble), _nibble(left, nibble))
        pull += look_up_words(walk.tables, _table(spin, RIGHT, nibble), _nibble(right, nibble))
    return pull


@inlined
def _nibble(words: Vector, nibble: int) -> Vector:
    return words >> 4 * nibble & 15


@inlined
def _keep(walk: Walk, level: int, count: int, sums: Vector, left: Vector, right: Vector, limit: int) -> int:
    alive = to_bits(convert(sums, np.uint16) <= limit)
    store_chosen(walk.nodes, place(level, SUMS, count), sums, alive)
    store_chosen(walk.nodes, place(level, LEFT, count), left, alive)
    store_chosen(walk.nodes, place(level, RIGHT, count), right, alive)
    return count + count_bits(alive)


@inlined
def _expand(walk: Walk, lane: int, level: int, first: int, last: int, nibbles: int) -> int:
    """Fill a level with the surviving children of the nodes `first … last − 1`. `nibbles` is a constant."""
    _fill_tables(walk, lane, level, 0, nibbles)
    _fill_tables(walk, lane, level, 1, nibbles)
    depth, new_bit, count = 2 * level - 2, 1 << level - 1, as_int64(0)
    left_starts = item(walk.starts, (depth, 0, lane)), item(walk.starts, (depth, 1, lane))
    right_starts = item(walk.starts, (depth + 1, 0, lane)), item(walk.starts, (depth + 1, 1, lane))
    coupling, limit = item(walk.rows, (depth + 1, depth, lane)), item(walk.limits, (level, lane))
    all_plus, slope = item(walk.residuals, (level, lane)), item(walk.slopes, lane)
    even_gap, odd_gap = item(walk.gaps, (level, 0, lane)), item(walk.gaps, (level, 1, lane))
    for node in range(first, last, WORD_LANES):
        sums = load(walk.nodes, place(level - 1, SUMS, node), WORD_LANES)
        left = load(walk.nodes, place(level - 1, LEFT, node), WORD_LANES)
        right = load(walk.nodes, place(level - 1, RIGHT, node), WORD_LANES)
        left_pull, right_pull = _pull(walk, 0, left, right, nibbles), _pull(walk, 1, left, right, nibbles)

        # First both new spins are +1. The new right spin meets v_0 = +1, and the new left one meets v_n−1.
        right += right
        negative = count_lane_bits(left ^ right)
        residual = all_plus - negative * slope
        gap = even_gap + (negative & 1) * (odd_gap - even_gap)
        other_gap = even_gap + odd_gap - gap
        for left_spin in range(2):
            shared = sums + square_high(left_pull + left_starts[left_spin])
            child = shared + square_high(right_pull + right_starts[0]) + square_high(residual) + gap
            count = _keep(walk, level, count, child, left, right, limit)
            child = shared + square_high(right_pull + right_starts[1]) + square_high(residual - slope)
            count = _keep(walk, level, count, child + other_gap, left, right | 1, limit)

            left, right_pull, gap, other_gap = left | new_bit, right_pull + coupling, other_gap, gap
            residual = where(right & new_bit == 0, residual - slope, residual + slope)
    return count


@inlined
def _descend(walk: Walk, lane: int, level: int) -> int:
    """Replace a chunk of the nodes above `level` by their children. Returns how many it took."""
    last = item(walk.counts, level - 1)
    first, nibbles = max(0, last - _CHUNK), (level + 2) // 4
    store(walk.counts, level - 1, first)
    store(walk.nodes, place(level - 1, SUMS, last), full(DEAD, np.int16, WORD_LANES))
    if nibbles <= 1:
        count = _expand(walk, lane, level, first, last, as_int64(1))
    elif nibbles == 2:
        count = _expand(walk, lane, level, first, last, as_int64(2))
    elif nibbles == 3:
        count = _expand(walk, lane, level, first, last, as_int64(3))
    else:
        count = _expand(walk, lane, level, first, last, as_int64(4))
    store(walk.counts, level, count)
    return last - first


@inlined
def begin(walk: Walk) -> None:
    for row in SUMS, LEFT, RIGHT:
        store(walk.nodes, place(0, row, 0), 0)
    store(walk.counts, 0, 1)


@inlined
def walk_to_leaves(walk: Walk, lane: int, level: int) -> tuple[int, int]:
    """Go on from the deepest nodes, at `level`, until the last level has some or no node is left.

    Returns the nodes that it expanded, and the level that it ended at.
    """
    nodes = 0
    while level >= 0:
        if item(walk.counts, level) == 0:
            level -= 1
        elif level == last_level(walk):
            break
        else:
            level += 1
            nodes += _descend(walk, lane, level)
    return nodes, level
