"""The sphere decoder of one root: one 16-bit lane for each node, a level at a time.

    Σ_{d<2k} z_d² + Σ_{j≤k} P_j ≤ B_k,    P_j = (R_{n−j} − 2x_j)² + ⟨R_j − 2x_j⟩²

This is inequality (2) of docs/split-ordinary.md, and "The search" there describes the walk. A node of level k
has the k outermost spins at each end of v, and x_j counts the negative products among the outermost j. Every
node on the way to a solution passes (2), and only nodes that fail it are dropped.

A node is three words: the left side of (2), and for each end a bit for each spin that is −1, in the order of
v. So bit t of the left word is v_t, at depth 2t, and bit t of the right word is v_{n−k+t}.

Units: z and R are multiplied by the scale c. Squares and their sums are also divided by 2¹⁶, rounded down.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS
from labs.vector.debug import DEBUG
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
"""The three words of a node."""
DEAD = 12_000
"""The sum of an empty lane: above every limit, and low enough for the squares of one more level."""
_MOST_LEVELS = 16
"""The bits of a word."""
_DEPTHS = 2 * _MOST_LEVELS
_CHUNK = 1024
"""The most parents that are expanded at once."""
_ROW = 4 * _CHUNK + 352  # The odd size keeps the rows apart in the cache.


class Walk(NamedTuple):
    """All but `counts` hold int16. `rounding` fills the arrays that have a lane for each root."""

    flips: Array
    """[depth, earlier depth, ROOTS]. −2ρ: what an earlier spin adds to z by being −1."""
    starts: Array
    """[depth, 2, ROOTS]. z when all earlier spins are +1, and this one is +1 or −1."""
    high_residuals: Array
    """[level k, ROOTS]. R_{n−k}."""
    slopes: Array
    """[ROOTS]. 2c: what each negative product takes off that."""
    low_squares: Array
    """[level k, 2, ROOTS]. ⟨R_k − 2x⟩², for even x and for odd x."""
    limits: Array
    """[level, ROOTS]. The largest sum that a solution can have there."""
    bit_masks: Array
    """[bit, entry of a table]. All ones where that bit of the entry's number is set."""
    tables: Array
    """Indexed by `_table_index`. What each value of four bits of a parent adds to the z of a new spin."""
    nodes: Array
    """Indexed by `node_index`. The nodes that wait at each level."""
    counts: Array
    """[level]. How many wait there."""


def make_walk(n: int) -> Walk:
    # Level n/2 is left out, since its two lags are one.
    levels = 1 + min((n - 1) // 2, _MOST_LEVELS)
    return Walk(
        flips=zeros((_DEPTHS, _DEPTHS, ROOTS), np.int16),
        starts=zeros((_DEPTHS, 2, ROOTS), np.int16),
        high_residuals=zeros((levels, ROOTS), np.int16),
        slopes=zeros(ROOTS, np.int16),
        low_squares=zeros((levels, 2, ROOTS), np.int16),
        limits=zeros((levels, ROOTS), np.int16),
        bit_masks=aligned(-((np.arange(TABLE_ENTRIES) >> np.arange(4)[:, None]) & 1), np.int16),
        tables=zeros(_MOST_LEVELS * TABLE_ENTRIES, np.int16),
        nodes=zeros(levels * 3 * _ROW, np.int16),
        counts=zeros(levels, np.int64),
    )


@inlined
def last_level(walk: Walk) -> int:
    return len(walk.counts) - 1


@inlined
def node_index(level: int, word: int, node: int) -> int:
    """`walk.nodes` is flat, so that its strides are constants."""
    if DEBUG:
        assert 0 <= node <= _ROW - WORD_LANES, "a level's nodes run into the next row"
    return (3 * level + word) * _ROW + node


@inlined
def _table_index(spin: int, end: int, nibble: int) -> int:
    """`spin` is 0 for a level's new left spin and 1 for its right one. `end` is LEFT or RIGHT."""
    return (4 * nibble + 2 * spin + end - LEFT) * TABLE_ENTRIES


@inlined
def _fill_tables(walk: Walk, lane: int, level: int, spin: int, nibbles: int) -> None:
    """A parent has no bit from `level − 1` on, so any coefficient will do for those."""
    depth = 2 * level - 2 + spin
    for nibble in range(nibbles):
        left, right = full(0, np.int16, TABLE_ENTRIES), full(0, np.int16, TABLE_ENTRIES)
        for bit in range(4):
            is_set, t = load(walk.bit_masks, (bit, 0), TABLE_ENTRIES), 4 * nibble + bit
            # The depths of the parent's two bits t. The mask keeps that of an unused bit inside the array.
            left_depth, right_depth = 2 * t, (2 * (level - 2 - t) + 1) & (_DEPTHS - 1)
            left += is_set & item(walk.flips, (depth, left_depth, lane))
            right += is_set & item(walk.flips, (depth, right_depth, lane))
        store_word_table(walk.tables, _table_index(spin, LEFT, nibble), left)
        store_word_table(walk.tables, _table_index(spin, RIGHT, nibble), right)


@inlined
def _pull(walk: Walk, spin: int, left: Vector, right: Vector, nibbles: int) -> Vector:
    """What a parent's spins of −1 add to the z of a new spin."""
    pull = full(0, np.int16, WORD_LANES)
    for nibble in range(nibbles):
        pull += look_up_words(walk.tables, _table_index(spin, LEFT, nibble), _nibble(left, nibble))
        pull += look_up_words(walk.tables, _table_index(spin, RIGHT, nibble), _nibble(right, nibble))
    return pull


@inlined
def _nibble(words: Vector, nibble: int) -> Vector:
    return (words >> (4 * nibble)) & 15


@inlined
def _keep(walk: Walk, level: int, count: int, sums: Vector, left: Vector, right: Vector, limit: int) -> int:
    """Append the children that pass (2). A sum is below DEAD + 3 · 2¹⁴ + 413, so it fits if read unsigned."""
    alive = to_bits(convert(sums, np.uint16) <= limit)
    store_chosen(walk.nodes, node_index(level, SUMS, count), sums, alive)
    store_chosen(walk.nodes, node_index(level, LEFT, count), left, alive)
    store_chosen(walk.nodes, node_index(level, RIGHT, count), right, alive)
    return count + count_bits(alive)


@inlined
def _expand(walk: Walk, lane: int, level: int, first: int, last: int, nibbles: int) -> int:
    """Fill a level with the surviving children of the nodes `first … last − 1`. `nibbles` is a constant.

    A child's sum is its parent's, plus the z² of its two new spins, plus the two squares of P.
    """
    _fill_tables(walk, lane, level, 0, nibbles)
    _fill_tables(walk, lane, level, 1, nibbles)
    depth, new_bit, count = 2 * level - 2, 1 << (level - 1), as_int64(0)
    left_starts = item(walk.starts, (depth, 0, lane)), item(walk.starts, (depth, 1, lane))
    right_starts = item(walk.starts, (depth + 1, 0, lane)), item(walk.starts, (depth + 1, 1, lane))
    coupling, limit = item(walk.flips, (depth + 1, depth, lane)), item(walk.limits, (level, lane))
    all_plus, slope = item(walk.high_residuals, (level, lane)), item(walk.slopes, lane)
    if_even, if_odd = item(walk.low_squares, (level, 0, lane)), item(walk.low_squares, (level, 1, lane))
    for node in range(first, last, WORD_LANES):
        sums = load(walk.nodes, node_index(level - 1, SUMS, node), WORD_LANES)
        left = load(walk.nodes, node_index(level - 1, LEFT, node), WORD_LANES)
        right = load(walk.nodes, node_index(level - 1, RIGHT, node), WORD_LANES)
        if DEBUG:
            assert to_bits(convert(sums, np.uint16) > DEAD) == 0, "a sum could overflow"
        left_pull, right_pull = _pull(walk, 0, left, right, nibbles), _pull(walk, 1, left, right, nibbles)

        # First both new spins are +1. The shift makes room for the right one, and then the bits t of the
        # two words are the factors of one product of the high lag.
        right += right
        negative = count_lane_bits(left ^ right)  # x
        high = all_plus - negative * slope
        low_square = if_even + (negative & 1) * (if_odd - if_even)
        other_low_square = if_even + if_odd - low_square
        for left_spin in range(2):
            shared = sums + square_high(left_pull + left_starts[left_spin])
            child = shared + square_high(right_pull + right_starts[0]) + square_high(high) + low_square
            count = _keep(walk, level, count, child, left, right, limit)
            # The new right spin meets v_0 = +1, so as −1 it adds one to x.
            child = shared + square_high(right_pull + right_starts[1]) + square_high(high - slope)
            count = _keep(walk, level, count, child + other_low_square, left, right | 1, limit)

            # Now the new left spin is −1. It meets v_{n−1}: x rises by one if that is +1, and else falls.
            left, right_pull = left | new_bit, right_pull + coupling
            low_square, other_low_square = other_low_square, low_square
            high = where((right & new_bit) == 0, high - slope, high + slope)
    return count


@inlined
def _descend(walk: Walk, lane: int, level: int) -> int:
    """Replace a chunk of the nodes above `level` by their children. Returns how many it took."""
    last = item(walk.counts, level - 1)
    first, nibbles = max(0, last - _CHUNK), (level + 2) // 4  # enough for a parent's level − 1 bits
    if DEBUG:
        assert item(walk.counts, level) == 0, "children would overwrite nodes that still wait"
    store(walk.counts, level - 1, first)
    # The last vector may reach past the last node. No child of those lanes passes.
    store(walk.nodes, node_index(level - 1, SUMS, last), full(DEAD, np.int16, WORD_LANES))
    # One copy of the loop for each count of nibbles, so that each is unrolled.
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
    """Put the node with no spins at level 0."""
    for word in SUMS, LEFT, RIGHT:
        store(walk.nodes, node_index(0, word, 0), 0)
    store(walk.counts, 0, 1)


@inlined
def abandon(walk: Walk) -> None:
    """Drop the nodes that still wait, as `begin` expects every level to be empty."""
    for level in range(len(walk.counts)):
        store(walk.counts, level, 0)


@inlined
def walk_to_leaves(walk: Walk, lane: int, level: int) -> tuple[int, int]:
    """Go on from the deepest nodes, at `level`, until the last level has some or no node is left.

    It goes up only from an empty level, so it leaves no node behind.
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
