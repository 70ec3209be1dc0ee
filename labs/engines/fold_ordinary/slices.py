"""Bit-sliced arithmetic: a plane is a vector that holds one bit of each of many numbers."""

from typing import TypeAlias

import numpy as np

from labs.vector.jit import inlined
from labs.vector.lanes import BYTE_LANES, count_bits, item, load, lowest_bit, to_bits, without_lowest_bit
from labs.vector.memory import Array
from labs.vector.shuffles import majority, store_chosen
from labs.vector.values import Vector

WORDS = BYTE_LANES // 8
_NUMBERS = np.arange(64, dtype=np.uint16)

Counter: TypeAlias = tuple[Vector, Vector, Vector, Vector, Vector, Vector]
"""Five planes that start at 31 − limit, and one that is set where the count has passed the limit.

`planes` is a constant with limit < 2^planes. The higher planes are then all ones while they matter.
"""


@inlined
def counter(limit: int, over: Vector) -> Counter:
    ones = over | -1
    lower = ones + (limit & 1), ones + (limit >> 1 & 1), ones + (limit >> 2 & 1)
    return lower[0], lower[1], lower[2], ones + (limit >> 3 & 1), ones + (limit >> 4 & 1), over


@inlined
def plus(count: Counter, planes: int, one: Vector, other: Vector, two: Vector, four: Vector) -> Counter:
    """Add bits of weight 1, 1, 2 and 4. Any but the first may be the number 0."""
    ones, carry = _added(count[0], planes > 0, one, other)
    twos, carry = _added(count[1], planes > 1, carry, two)
    fours, carry = _added(count[2], planes > 2, carry, four)
    eights, carry = _added(count[3], planes > 3, carry, 0)
    sixteens, carry = _added(count[4], planes > 4, carry, 0)
    return ones, twos, fours, eights, sixteens, count[5] | carry


@inlined
def _added(plane: Vector, is_kept: bool, bit: Vector, other: Vector) -> tuple[Vector, Vector]:
    return (plane ^ bit ^ other, majority(plane, bit, other)) if is_kept else (plane, bit | other)


@inlined
def plus_bit(low: Vector, high: Vector, bit: Vector) -> tuple[Vector, Vector]:
    """Of a number mod 4."""
    return low ^ bit, high ^ low & bit


@inlined
def first_bits(word: int, count: int) -> int:
    return word if count >= 64 else word & ~(-1 << max(count, 0))


@inlined
def list_clear(plane: Array, words: int, numbers: Array) -> int:
    """List the lanes that are clear in the first words of a plane, and return how many there are."""
    count = 0
    for first in range(0, words, 64):
        some = first_bits(to_bits(load(plane, first, 64) != -1), words - first)
        while some:
            word, some = first + lowest_bit(some), without_lowest_bit(some)
            store_chosen(numbers, count, load(_NUMBERS, 0, 64) + 64 * word, ~item(plane, word))
            count += count_bits(~item(plane, word))
    return count
