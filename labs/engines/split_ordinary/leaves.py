"""Adds the squares (C_2j − λ_j)² that the walk leaves out. There is one byte lane for each leaf."""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS, Forms
from labs.engines.split_ordinary.walk import DEAD, ROW, Walk
from labs.vector.jit import inlined, step
from labs.vector.lanes import (
    BYTE_LANES,
    convert,
    full,
    item,
    load,
    lowest_bit,
    minimum,
    square_high,
    store,
    to_bits,
)
from labs.vector.memory import Array, zeros
from labs.vector.reductions import any_at_most


class Leaves(NamedTuple):
    residuals: Array
    """For each lag, C_2j − λ_j in words when all of v is +1, with a lane for each root."""
    slopes: Array
    """For each root, what a negative product of v takes off that."""
    limits: Array
    """For each root, the largest sum of all the squares that a solution can have."""
    spins: Array
    """For each spin of v, 1 in the leaves where it is −1."""
    candidates: Array
    """Each row: u and v."""


def make_leaves(n: int, capacity: int) -> Leaves:
    return Leaves(
        zeros((n, ROOTS), np.int16),
        zeros(ROOTS, np.int16),
        zeros(ROOTS, np.int16),
        zeros(n * BYTE_LANES, np.int8),
        zeros((capacity, 2), np.int64),
    )


@inlined
def _unpack(forms: Forms, walk: Walk, leaves: Leaves, first: int) -> None:
    deepest = len(forms.order) - 1
    for byte in range((deepest + 7) // 8):
        words = load(walk.stacks, first + (1 + byte // 2) * ROW, BYTE_LANES)
        bits = convert(words >> 8 if byte & 1 else words, np.uint8)
        for depth in range(8 * byte + 1, min(8 * byte + 8, deepest) + 1):
            store(leaves.spins, item(forms.order, depth) * BYTE_LANES, convert(bits & 1, np.int8))
            bits >>= 1


@inlined
def _survivors(walk: Walk, leaves: Leaves, lane: int, first: int) -> int:
    n, limit = len(leaves.residuals), item(leaves.limits, lane)
    sums = load(walk.stacks, first, BYTE_LANES)
    for lag in range(1, n):
        negative = full(0, np.int8, BYTE_LANES)
        for at in range(0, (n - lag) * BYTE_LANES, BYTE_LANES):
            negative += load(leaves.spins, at, BYTE_LANES) ^ load(
                leaves.spins, at + lag * BYTE_LANES, BYTE_LANES
            )
        residual = item(leaves.residuals, (lag, lane)) - convert(negative, np.int16) * item(
            leaves.slopes, lane
        )
        sums = minimum(sums + square_high(residual), DEAD)
        if not any_at_most(sums, limit):
            return 0
    return to_bits(sums <= limit)


@step
def take_leaves(forms: Forms, walk: Walk, leaves: Leaves, lane: int, found: int) -> int:
    """Take the leaves off the stack, and keep those whose whole energy may be within the bound."""
    n = len(forms.order)
    bottom, top = walk.bottoms[n - 1], walk.tops[n - 1]
    store(walk.stacks, top, full(DEAD, np.int16, BYTE_LANES))
    for first in range(bottom, top, BYTE_LANES):
        _unpack(forms, walk, leaves, first)
        left = _survivors(walk, leaves, lane, first)
        while left:
            leaf, v = lowest_bit(left), 0
            left ^= 1 << leaf
            for i in range(n):
                v |= item(leaves.spins, i * BYTE_LANES + leaf) << i
            if found < len(leaves.candidates):
                leaves.candidates[found, 0], leaves.candidates[found, 1] = forms.roots[lane], v
            found += 1
    walk.tops[n - 1] = bottom
    return found
