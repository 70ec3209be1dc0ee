"""Works out what the survivors cost in each member of a family. See docs/fold-ordinary.md, "Families"."""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_ordinary.scan import CHUNK_BITS, Scan, pattern_of
from labs.engines.fold_ordinary.space import EVEN_PLACES
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import (
    add_saturated,
    convert,
    count_bits,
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
from labs.vector.shuffles import look_up_bytes, store_chosen
from labs.vector.values import Vector

KEY_SHIFT, MOST_HITS, MOST_COST = 48, 1 << 22, 255
_LANES = 128


class Family(NamedTuple):
    members: Array
    """[member]. r and c: its odd place j holds the spin of the leader's place c + j, or c − j if r is 1."""
    table: Array
    """[whether the lag is n/2, P_k mod 16]. The cost."""
    spins: Array
    """[place < 2n, survivor]. 0 for +, and −2 for −."""
    sums: Array
    """[r, n + d, survivor]. R_r(d)."""
    costs: Array
    shared: Array
    """[survivor]. The cost of its shared lags."""
    hits: Array
    """Patterns, each under its key: member · width + cost."""

    @staticmethod
    def of(n: int) -> "Family":
        turns = 1 if n % 2 else n // 2 if n % 4 else n // 4
        members = np.array([(r, 2 * (t - turns // 2)) for r in range(2 - n % 2) for t in range(turns)])
        table = aligned(((np.arange(16) + 8) % 16 - 8) ** 2 // [[4], [8]], np.uint8).ravel()
        rows = (zeros(count * _LANES, np.uint8) for count in (2 * n, 4 * n, 1))
        return Family(members, table, *rows, zeros((1 << CHUNK_BITS) + 256, np.uint16), zeros(MOST_HITS + 1, np.int64))


@inlined
def moved(family: Family, n: int, member: int, word: int, twist: int) -> int:
    """A support or a pattern of the leader, in a member. `twist` is the places that negate as they wrap."""
    r, c = item(family.members, (member, 0)), item(family.members, (member, 1))
    c += n if c < 0 else 0
    odd = (word >> c | (word ^ twist) << n - c) & (1 << n) - 1
    return word & EVEN_PLACES | (reverse_bits(odd, n + 1) if r else odd) & EVEN_PLACES << 1 & (1 << n) - 1


@subroutine
def sift(family: Family, scan: Scan, n: int, places: int, twist: int, high: int, count: int, limit: int) -> int:
    """Keep the survivors whose shared lags cost at most `limit`. Their numbers have the upper bits `high`."""
    kept = 0
    for at in range(0, count, _LANES):
        _spread(family, scan, n, places, twist, high, at)
        costs = full(0, np.uint8, _LANES)
        for k in range(2 - n % 2, n // 2 + 1, 2 - n % 2):
            p_k = _products(family, places & (places | places << n) >> k, 1, k)
            costs = add_saturated(costs, look_up_bytes(family.table, 16 * (2 * k == n), p_k & 15))
        store(family.costs, 0, costs)
        for first in range(0, min(count - at, _LANES), 64):
            lanes = _within(family, first, count - at, limit)
            store_chosen(scan.survivors, kept, load(scan.survivors, at + first, 64), lanes)
            store_chosen(family.shared, kept, convert(load(family.costs, first, 64), np.uint16), lanes)
            kept += count_bits(lanes)
    return kept


@subroutine
def list_hits(
    family: Family, scan: Scan, n: int, places: int, twist: int, high: int, count: int, limits: Array, width: int, hits: int
) -> int:
    """Append the patterns that cost at most a member's limit. Return their new count, which may overflow."""
    for at in range(0, count, _LANES):
        if n % 2 == 0:
            _spread(family, scan, n, places, twist, high, at)
            _cross(family, n, places, twist)
        shared = convert(load(family.shared, at, _LANES), np.uint8)
        for member in range(len(family.members)):
            if item(limits, member) < 0:
                continue
            costs, centre = shared, item(family.members, (member, 0)) * 2 * n + n + item(family.members, (member, 1))
            for k in range(1, 0 if n % 2 else n // 2 + 1, 2):
                p_k = load(family.sums, (centre + k) * _LANES, _LANES) + load(family.sums, (centre - k) * _LANES, _LANES)
                costs = add_saturated(costs, look_up_bytes(family.table, 16 * (2 * k == n), p_k & 15))
            store(family.costs, 0, costs)
            for first in range(0, _LANES, 64):
                lanes = _within(family, first, count - at, item(limits, member))
                while lanes:
                    lane, lanes = first + lowest_bit(lanes), without_lowest_bit(lanes)
                    pattern = moved(family, n, member, pattern_of(scan, high | item(scan.survivors, at + lane)), twist)
                    key = member * width + item(family.costs, lane)
                    store(family.hits, min(hits, MOST_HITS), key << KEY_SHIFT | pattern)
                    hits += 1
    return hits


@inlined
def _within(family: Family, first: int, count: int, limit: int) -> int:
    in_use = -1 if count - first >= 64 else ~(-1 << max(count - first, 0))
    return to_bits(load(family.costs, first, 64) <= limit) & in_use


@inlined
def _spread(family: Family, scan: Scan, n: int, places: int, twist: int, high: int, at: int) -> None:
    numbers = load(scan.survivors, at, _LANES)
    lower, upper = convert(numbers, np.uint8), convert(numbers >> 8, np.uint8)
    while places:
        i, places = lowest_bit(places), without_lowest_bit(places)
        b = item(scan.bits, i)
        byte = lower if b < 8 else upper if b < CHUNK_BITS else full(high >> (b & -8), np.uint8, _LANES)
        spins = where(byte & 1 << (b & 7) != 0, full(-2, np.uint8, _LANES), 0)
        store(family.spins, i * _LANES, spins)
        store(family.spins, (n + i) * _LANES, spins ^ (-2 if twist else 0))


@inlined
def _products(family: Family, pairs: int, sign: int, d: int) -> Vector:
    """Σ s_i s_{d ± i}, over the places i in `pairs`."""
    total = full(count_bits(pairs), np.uint8, _LANES)
    while pairs:
        i, pairs = lowest_bit(pairs), without_lowest_bit(pairs)
        total += load(family.spins, i * _LANES, _LANES) ^ load(family.spins, (d + sign * i) * _LANES, _LANES)
    return total


@inlined
def _cross(family: Family, n: int, places: int, twist: int) -> None:
    for r in range(2):
        mirrored = reverse_bits(places, n)
        for d in range(1, n, 2):
            ring, turn = (mirrored, n - 1 - d) if r else (places, d)
            pairs = places & EVEN_PLACES & (ring >> turn | ring << n - turn)
            total = _products(family, pairs, 1 - 2 * r, d + r * n)
            store(family.sums, (2 * r * n + n + d) * _LANES, total)
            store(family.sums, (2 * r * n + d) * _LANES, 0 - total if twist else total)
