"""The nodes that wait at each level of a walk, and how the surviving children of a chunk join them.

A node's first word is its balance: the left side of inequality (2), less its level's limit, less 1. So a
node passes if that is negative. Its spins follow in up to three words, the planes. Plane i has eight bits
of the left end in its low byte, and eight of the right end in its high byte. A bit is set for a spin of −1.
Both ends are in the order of v: at level k, left bit t is v_t, and right bit t is v_{n−k+t}.

For even N, left bit 0 says which outermost spin is missing: the first if it is set, and else the last.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from labs.vector.debug import DEBUG
from labs.vector.jit import as_int64, inlined
from labs.vector.lanes import (
    WORD_LANES,
    count_bits,
    count_lane_bits,
    full,
    item,
    load,
    store,
    to_bits,
)
from labs.vector.memory import Array, zeros
from labs.vector.shuffles import store_chosen
from labs.vector.values import Vector

LEFT, RIGHT = 0, 1
MOST_LEVELS = 24
DEAD = 2**15 - 1
"""The balance of an empty lane."""
CHUNK = 1024
"""The most parents that are expanded at once."""
_WORDS = 4
_ROW = 4 * CHUNK + 352  # The odd size keeps the rows apart in the cache.

Planes: TypeAlias = tuple[Vector, Vector, Vector]


class Nodes(NamedTuple):
    words: Array
    """Indexed by `node_index`."""
    counts: Array
    """[level]. How many wait there."""


def make_nodes(n: int) -> Nodes:
    # Level n/2 is left out, since its two lags are one.
    levels = 1 + (n - 1) // 2
    return Nodes(
        words=zeros(levels * _WORDS * _ROW, np.int16),
        counts=zeros(levels, np.int64),
    )


@inlined
def node_index(level: int, word: int, node: int) -> int:
    """`nodes.words` is flat, so that its strides are constants."""
    if DEBUG:
        assert 0 <= node <= _ROW - WORD_LANES, "a level's nodes run into the next row"
    return (_WORDS * level + word) * _ROW + node


@inlined
def balances(nodes: Nodes, level: int, node: int) -> Vector:
    return load(nodes.words, node_index(level, 0, node), WORD_LANES)


@inlined
def _plane(nodes: Nodes, level: int, node: int, word: int, words: int) -> Vector:
    if word < words:
        return load(nodes.words, node_index(level, 1 + word, node), WORD_LANES)
    return full(0, np.int16, WORD_LANES)


@inlined
def planes_of(nodes: Nodes, level: int, node: int, words: int) -> Planes:
    return (
        _plane(nodes, level, node, as_int64(0), words),
        _plane(nodes, level, node, as_int64(1), words),
        _plane(nodes, level, node, as_int64(2), words),
    )


@inlined
def nibble_of(planes: Planes, end: int, nibble: int) -> Vector:
    return (planes[nibble // 2] >> (8 * end + 4 * (nibble % 2))) & 15


@inlined
def widened(planes: Planes, words: int) -> Planes:
    """Those of the child whose two new spins are +1: the right bits move up by one."""
    low, middle, high = planes
    return (
        low + (low & -256),
        middle + (middle & -256) + ((low >> 7) & 256) if words > 1 else middle,
        high + (high & -256) + ((middle >> 7) & 256) if words > 2 else high,
    )


@inlined
def differing_bits(planes: Planes) -> Vector:
    """The two bits t are the factors of one product of the level's high lag."""
    low, middle, high = planes
    count = count_lane_bits(((low ^ (low >> 8)) & 255) | ((middle ^ (middle << 8)) & -256))
    return count + count_lane_bits((high ^ (high >> 8)) & 255)


@inlined
def keep(
    nodes: Nodes, level: int, count: int, balance: Vector, planes: Planes, child: int, words: int
) -> int:
    """Append the children that pass. Bit 1 of `child` is its new left spin, and bit 0 its right one."""
    alive = to_bits(balance < 0)
    store_chosen(nodes.words, node_index(level, 0, count), balance, alive)
    for word in range(words):
        left = (child >> 1) << ((level - 1) & 7) if word == words - 1 else 0
        right = (child & 1) << 8 if word == 0 else 0
        store_chosen(nodes.words, node_index(level, 1 + word, count), planes[word] | left | right, alive)
    return count + count_bits(alive)


@inlined
def drop_marked(nodes: Nodes, level: int, marks: int) -> None:
    """Drop each node of level 3 whose six bits, the left ones lowest, number a set bit of `marks`."""
    count = 0
    for node in range(item(nodes.counts, level)):
        plane = item(nodes.words, node_index(level, 1, node))
        store(nodes.words, node_index(level, 0, count), item(nodes.words, node_index(level, 0, node)))
        store(nodes.words, node_index(level, 1, count), plane)
        count += 1 - ((marks >> ((plane | (plane >> 5)) & 63)) & 1)
    store(nodes.counts, level, count)


@inlined
def spins_of(nodes: Nodes, level: int, node: int) -> tuple[int, int]:
    """The bits of its left end, and those of its right."""
    left = right = 0
    for word in range((level + 7) // 8):
        plane = item(nodes.words, node_index(level, 1 + word, node))
        left, right = left | ((plane & 255) << (8 * word)), right | (((plane >> 8) & 255) << (8 * word))
    return left, right


@inlined
def begin(nodes: Nodes) -> None:
    """Put the node with no spins at level 0."""
    for word in range(2):
        store(nodes.words, node_index(0, word, 0), 0)
    store(nodes.counts, 0, 1)
