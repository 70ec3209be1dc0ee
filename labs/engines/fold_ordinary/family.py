"""Works out what a pattern costs in each member of a family. See docs/fold-ordinary.md, "Families"."""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_ordinary.space import EVEN_PLACES
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import (
    BYTE_LANES,
    add_saturated,
    convert,
    full,
    item,
    load,
    lowest_bit,
    reverse_bits,
    store,
    to_bits,
    where,
    without_lowest_bit,
)
from labs.vector.memory import Array, aligned, zeros
from labs.vector.shuffles import look_up_bytes
from labs.vector.values import Vector

KEY_SHIFT, MOST_HITS, MOST_COST = 48, 1 << 22, 255
_LANES = 2 * BYTE_LANES


class Family(NamedTuple):
    members: Array
    """[member]. r and c: its odd place j holds the spin of the leader's place c + j, or c − j if r is 1."""
    costs: Array
    """[whether the lag is n/2, P_k mod 16]"""
    bytes: Array
    """[row, pattern]. The patterns' six bytes, their costs, and then their spins: 0 for +, and −2 for −."""
    sums: Array
    """[r, n + d, pattern]. R(d) and K(d)."""
    order: Array
    hits: Array
    """Patterns, each under its key: member · width + cost."""

    @staticmethod
    def of(n: int) -> "Family":
        turns = 1 if n % 2 else n // 2 if n % 4 else n // 4
        members = np.array([(r, 2 * (t - turns // 2)) for r in range(2 - n % 2) for t in range(turns)])
        costs = aligned(((np.arange(16) + 8) % 16 - 8) ** 2 // [[4], [8]], np.uint8)
        rows = zeros((7 + n, _LANES), np.uint8), zeros((2, 2 * n, _LANES), np.uint8)
        return Family(members, costs, *rows, zeros(n, np.int64), zeros(MOST_HITS + 1, np.int64))


@inlined
def moved(family: Family, n: int, member: int, word: int, twist: int) -> int:
    """A support or a pattern of the leader, in a member. `twist` is the places that negate as they wrap."""
    r, c = item(family.members, (member, 0)), item(family.members, (member, 1))
    c += n if c < 0 else 0
    odd = (word >> c | (word ^ twist) << n - c) & (1 << n) - 1
    return word & EVEN_PLACES | (reverse_bits(odd, n + 1) if r else odd) & EVEN_PLACES << 1 & (1 << n) - 1


@subroutine
def list_hits(
    family: Family, n: int, places: int, twist: int, patterns: Array, limits: Array, width: int, count: int
) -> int:
    """Append the patterns that cost at most a member's limit, and return the new count, which may overflow."""
    evens = _list_places(family.order, 0, places & (-1 if n % 2 else EVEN_PLACES))
    size = _list_places(family.order, evens, 0 if n % 2 else places & ~EVEN_PLACES)
    for at in range(0, len(patterns), _LANES):
        _correlate(family, n, twist, load(patterns, at, _LANES), evens, size)
        shared = _plus_costs(family, n, full(0, np.uint8, _LANES), 0, 0, 2 - n % 2)
        for member in range(len(family.members)):
            if limits[member] < 0:
                continue
            r, c = item(family.members, (member, 0)), item(family.members, (member, 1))
            store(family.bytes, (6, 0), shared if n % 2 else _plus_costs(family, n, shared, r, c, 1))
            for first in range(0, _LANES, BYTE_LANES):
                lanes = to_bits(load(family.bytes, (6, first), BYTE_LANES) <= limits[member])
                while lanes and at + first + lowest_bit(lanes) < len(patterns):
                    lane, lanes = first + lowest_bit(lanes), without_lowest_bit(lanes)
                    key = member * width + item(family.bytes, (6, lane))
                    pattern = moved(family, n, member, item(patterns, at + lane), twist)
                    store(family.hits, min(count, MOST_HITS), key << KEY_SHIFT | pattern)
                    count += 1
    return count


@inlined
def _list_places(order: Array, count: int, places: int) -> int:
    while places:
        order[count], places, count = lowest_bit(places), without_lowest_bit(places), count + 1
    return count


@inlined
def _correlate(family: Family, n: int, twist: int, patterns: Vector, evens: int, size: int) -> None:
    """Add the product of each two spins to R at their difference, and across the rings to K at their sum."""
    sums, rows = family.sums, family.bytes
    for byte in range(6):
        store(rows, (byte, 0), convert(patterns >> 8 * byte, np.uint8))
    sums[: 2 - n % 2] = 0
    for a in range(size):
        i = item(family.order, a)
        spin = where(load(rows, (i >> 3, 0), _LANES) & 1 << (i & 7) != 0, full(-2, np.uint8, _LANES), 0)
        store(rows, (7 + a, 0), spin)
        for b in range(a):
            j, product = item(family.order, b), spin ^ 1 ^ load(rows, (7 + b, 0), _LANES)
            store(sums, (0, n + i - j, 0), load(sums, (0, n + i - j, 0), _LANES) + product)
            if b < evens <= a:
                store(sums, (1, i + j, 0), load(sums, (1, i + j, 0), _LANES) + product)
    for r in range(2 - n % 2):
        for d in range(1, n, 1 + r):
            near, far = load(sums, (r, n + d, 0), _LANES), load(sums, (r, d, 0), _LANES)
            store(sums, (r, n + d, 0), near - far if twist else near + far)
            store(sums, (r, d, 0), far - near if twist else near + far)


@inlined
def _plus_costs(family: Family, n: int, costs: Vector, r: int, c: int, first: int) -> Vector:
    """Those of the lags from `first` on: of every other one if n is even."""
    for k in range(first, n // 2 + 1, 2 - n % 2):
        p_k = load(family.sums, (r, n + c + k, 0), _LANES) + load(family.sums, (r, n + c - k, 0), _LANES)
        costs = add_saturated(costs, look_up_bytes(family.costs, (int(2 * k == n), 0), p_k & 15))
    return costs
