"""The sphere decoder of one root: one 16-bit lane for each node, a level at a time.

A node is its partial sum of squares, and a bit for each spin after the first that is −1.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS
from labs.engines.split_ordinary.space import HEAD_SPINS
from labs.vector.jit import as_int64, inlined, step
from labs.vector.lanes import WORD_LANES, count_bits, full, item, load, minimum, square_high, store, to_bits
from labs.vector.memory import Array, aligned, zeros
from labs.vector.shuffles import TABLE_ENTRIES, look_up_words, store_chosen, store_word_table

_MOST_SPINS = 40
_HEADS = 1 << HEAD_SPINS - 1
_CHUNK = 4096
_MOST_NIBBLES = _MOST_SPINS // 4
DEAD = 16_000
"""Above every limit, and low enough for one more square."""
# Each stack has a row of sums, then three of bits. The odd size keeps the rows apart in the cache.
ROW = (_MOST_SPINS + 2) * _CHUNK + 544
_STACK = 4 * ROW


class Walk(NamedTuple):
    rows: Array
    """For each depth, ρ in whole numbers, with a lane for each root."""
    plus: Array
    minus: Array
    """For each depth, σv + ρ·y when all of y is +1, for v = +1 and for v = −1."""
    limits: Array
    """For each depth, the largest partial sum that a solution can have."""
    bit_values: Array
    """Row b holds bit b of 0, 1, 2 …"""
    tables: Array
    """For each depth and nibble, what its set bits add to ρ·y."""
    stacks: Array
    """The nodes of even depth, and those of odd depth. Deeper ones lie on top."""
    bottoms: Array
    tops: Array
    """For each depth, where its nodes begin and end in `stacks`."""


def make_walk(n: int) -> Walk:
    return Walk(
        zeros((n, n + 4, ROOTS), np.int16),
        zeros((n, ROOTS), np.int16),
        zeros((n, ROOTS), np.int16),
        zeros((n, ROOTS), np.int16),
        aligned(np.arange(_HEADS) >> np.arange(HEAD_SPINS)[:, None] & 1, np.int16),
        zeros(n * _MOST_NIBBLES * TABLE_ENTRIES, np.int16),
        zeros(2 * _STACK, np.int16),
        zeros(n + 1, np.int64),
        zeros(n + 1, np.int64),
    )


@inlined
def begin(walk: Walk, lane: int, last_head: int) -> int:
    """Make the nodes of the first few spins all at once, up to the one whose bits are `last_head`."""
    depth = min(HEAD_SPINS, len(walk.rows)) - 1
    sums, bits = full(0, np.int16, _HEADS), full(0, np.int16, _HEADS)
    for d in range(1, depth + 1):
        plus, minus = item(walk.plus, (d, lane)), item(walk.minus, (d, lane))
        z = load(walk.bit_values, (d - 1, 0), _HEADS) * (minus - plus) + plus
        for k in range(1, d):
            z -= load(walk.bit_values, (k - 1, 0), _HEADS) * (2 * item(walk.rows, (d, k, lane)))
        sums = minimum(sums + square_high(z), DEAD)
        bits |= load(walk.bit_values, (d - 1, 0), _HEADS) << d - 1
    alive = to_bits(sums <= item(walk.limits, (depth, lane))) & (1 << min(1 << depth, last_head + 1)) - 1
    bottom = depth % 2 * _STACK
    store_chosen(walk.stacks, bottom, sums, alive)
    store_chosen(walk.stacks, bottom + ROW, bits, alive)
    walk.bottoms[depth], walk.tops[depth] = bottom, bottom + count_bits(alive)
    walk.tops[depth - 1] = _STACK - bottom
    return depth


@inlined
def _fill_tables(walk: Walk, lane: int, depth: int, nibbles: int) -> None:
    for nibble in range(nibbles):
        table = full(0, np.int16, TABLE_ENTRIES)
        for bit in range(4):
            coefficient = item(walk.rows, (depth, 1 + 4 * nibble + bit, lane))
            table -= load(walk.bit_values, (bit, 0), TABLE_ENTRIES) * coefficient
        store_word_table(walk.tables, nibble * TABLE_ENTRIES, table + table)


@inlined
def _expand(walk: Walk, lane: int, depth: int, first: int, last: int, top: int, nibbles: int) -> int:
    """Write the surviving children of nodes `first … last − 1` from `top` on. `nibbles` is a constant."""
    stacks, words = walk.stacks, (nibbles + 3) // 4
    plus, minus = item(walk.plus, (depth, lane)), item(walk.minus, (depth, lane))
    limit, new_bit = item(walk.limits, (depth, lane)), 1 << (depth - 1) % 16
    _fill_tables(walk, lane, depth, nibbles)
    for node in range(first, last, WORD_LANES):
        sums, low = load(stacks, node, WORD_LANES), load(stacks, node + ROW, WORD_LANES)
        middle, high = load(stacks, node + 2 * ROW, WORD_LANES), load(stacks, node + 3 * ROW, WORD_LANES)
        pull = full(0, np.int16, WORD_LANES)
        for nibble in range(nibbles):
            word = low if nibble < 4 else middle if nibble < 8 else high
            pull += look_up_words(walk.tables, nibble * TABLE_ENTRIES, word >> 4 * (nibble % 4) & 15)
        for offset, bit in (plus, 0), (minus, new_bit):
            child = sums + square_high(pull + offset)
            alive = to_bits(child <= limit)
            store_chosen(stacks, top, child, alive)
            store_chosen(stacks, top + ROW, low | bit if words == 1 else low, alive)
            if words > 1:
                store_chosen(stacks, top + 2 * ROW, middle | bit if words == 2 else middle, alive)
            if words > 2:
                store_chosen(stacks, top + 3 * ROW, high | bit, alive)
            top += count_bits(alive)
    return top


@inlined
def _descend(walk: Walk, lane: int, depth: int) -> int:
    """Replace a chunk of the nodes above `depth` by their children. Returns how many it took."""
    last, top = item(walk.tops, depth - 1), item(walk.tops, depth - 2)
    first = max(item(walk.bottoms, depth - 1), last - _CHUNK)
    store(walk.tops, depth - 1, first)
    store(walk.bottoms, depth, top)
    store(walk.stacks, last, full(DEAD, np.int16, WORD_LANES))
    if depth % 16 == 1:
        for node in range(first, last, WORD_LANES):
            store(walk.stacks, node + (1 + depth // 16) * ROW, full(0, np.int16, WORD_LANES))
    nibbles = (depth + 3) // 4
    if nibbles == 2:
        top = _expand(walk, lane, depth, first, last, top, as_int64(2))
    elif nibbles == 3:
        top = _expand(walk, lane, depth, first, last, top, as_int64(3))
    elif nibbles == 4:
        top = _expand(walk, lane, depth, first, last, top, as_int64(4))
    elif nibbles == 5:
        top = _expand(walk, lane, depth, first, last, top, as_int64(5))
    elif nibbles == 6:
        top = _expand(walk, lane, depth, first, last, top, as_int64(6))
    elif nibbles == 7:
        top = _expand(walk, lane, depth, first, last, top, as_int64(7))
    elif nibbles == 8:
        top = _expand(walk, lane, depth, first, last, top, as_int64(8))
    elif nibbles == 9:
        top = _expand(walk, lane, depth, first, last, top, as_int64(9))
    else:
        top = _expand(walk, lane, depth, first, last, top, as_int64(10))
    store(walk.tops, depth, top)
    return last - first


@step
def walk_to_leaves(walk: Walk, lane: int, depth: int) -> tuple[int, int]:
    """Go on from the deepest nodes, at `depth`, until there are leaves or no node is left.

    Returns the nodes that it expanded, and the depth that it ended at.
    """
    nodes, head, deepest = 0, min(HEAD_SPINS, len(walk.rows)) - 1, len(walk.rows) - 1
    while depth >= head:
        if item(walk.tops, depth) == item(walk.bottoms, depth):
            depth -= 1
        elif depth == deepest:
            break
        else:
            depth += 1
            nodes += _descend(walk, lane, depth)
    return nodes, depth
