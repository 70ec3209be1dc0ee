"""Lists the leaders of a position. See docs/math/fold-ordinary.md, "Positions"."""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_ordinary.space import OrdinaryFoldSpace, rings, units
from labs.engines.folds import STRIDE, subsets
from labs.vector.jit import inlined, lean_kernel
from labs.vector.lanes import count_bits, item, joined, load, lowest_bit
from labs.vector.memory import Array, zeros
from labs.vector.reductions import least

_DIGITS, _DIGIT_BITS, _TURNS = 7, 6, 24


class Orbits(NamedTuple):
    n: int
    rings: tuple[int, int]
    size: int
    stride: int
    """A field, since the cache does not watch the file of `STRIDE`."""
    images: Array
    """[map, digit, sign, value]. Where i → ±ai + swap takes one digit of a support."""
    turns: Array
    """By even steps. For odd n, the swap gives the others."""
    leaders: Array

    @staticmethod
    def of(space: OrdinaryFoldSpace) -> "Orbits":
        n, digits = space.half, np.arange(_DIGITS * _DIGIT_BITS).reshape(_DIGITS, -1)
        maps = [(a, swap) for a in units(n) for swap in (0, 1)]
        images = [[[subsets((b * i + swap) % n) for b in (a, -a)] for i in digits] for a, swap in maps]
        turns, leaders = 2 * np.arange(_TURNS) % n, zeros((1 << n) // space.size, int)
        return Orbits(n, rings(n), space.size, STRIDE, np.array(images), turns, leaders)


@lean_kernel
def list_leaders(orbits: Orbits, position: int) -> int:
    """Decide the places above the tail from the top down. Return how many leaders there are."""
    support, undecided, count = position * orbits.stride & orbits.size - 1, 1 << orbits.n, 0
    while support >> orbits.n == 0:
        # The places from the tail's end up to the bit `undecided` are still open.
        if not _is_beaten(orbits, support, support + undecided - orbits.size):
            if undecided > orbits.size:
                undecided >>= 1
                continue
            orbits.leaders[count], count = support, count + 1
        support += undecided
        undecided = 1 << lowest_bit(support & -orbits.size)
    return count


@inlined
def _is_beaten(orbits: Orbits, lowest: int, highest: int) -> bool:
    """Whether no support between these can lead: even the highest has an image below the lowest."""
    n, turns = orbits.n, load(orbits.turns, 0, _TURNS)
    if n % 2 and 2 * count_bits(lowest) > n:
        return True
    for k in range(len(orbits.images) if lowest == highest else 2):
        image = mirrored = 0
        for digit in range(_DIGITS):
            image |= item(orbits.images, (k, digit, 0, highest >> _DIGIT_BITS * digit & 63))
            mirrored |= item(orbits.images, (k, digit, 1, highest >> _DIGIT_BITS * digit & 63))
        turned = joined(image >> turns | image << n - turns, mirrored >> turns | mirrored << n - turns)
        if least(turned & orbits.rings[0]) + least(turned & orbits.rings[1]) < lowest:
            return True
    return False
