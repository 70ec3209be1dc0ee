"""Works out what the survivors cost in each member of a family.

See docs/math/fold-ordinary.md, "Families".
"""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_ordinary.scan import CHUNK_BITS, Part, Scan, pattern_of
from labs.engines.fold_ordinary.slices import first_bits
from labs.engines.fold_ordinary.space import EVEN_PLACES
from labs.vector import lanes
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import convert, count_bits, full, item, load, lowest_bit, store, without_lowest_bit
from labs.vector.memory import Array, aligned, zeros
from labs.vector.shuffles import look_up_bytes, store_chosen
from labs.vector.values import Vector

COSTS, KEY_SHIFT, MOST_HITS = 64, 48, 1 << 24
"""A hit is a pattern, under the key member · COSTS + cost. A higher cost counts as COSTS − 1."""
_LANES = 128


class Family(NamedTuple):
    members: Array
    """[member]. r and c: its odd place j holds the spin of the leader's place c + j, or c − j if r is 1."""
    table: Array
    """[whether the lag is n/2, P_k mod 16]. The cost."""
    spins: Array
    """[place < 2n, survivor]. 0 for +, and −2 for −."""
    sums: Array
    """[r, n + u, survivor]. R_r(u)."""
    costs: Array
    shared_costs: Array
    limits: Array
    hits: Array

    @staticmethod
    def of(n: int) -> "Family":
        turns = 1 if n % 2 else n // 2 if n % 4 else n // 4
        members = np.array([(r, 2 * (t - turns // 2)) for r in range(2 - n % 2) for t in range(turns)])
        table = aligned(((np.arange(16) + 8) % 16 - 8) ** 2 // [[4], [8]], np.uint8).ravel()
        spins, sums, costs = (zeros(count * _LANES, np.uint8) for count in (2 * n, 4 * n, 1))
        lists = zeros(2 << CHUNK_BITS, np.uint16), zeros(len(members), int), zeros(MOST_HITS, int)
        return Family(members, table, spins, sums, costs, *lists)


@inlined
def moved(family: Family, n: int, member: int, word: int, twist: int) -> int:
    """A support or a pattern of the leader, in a member."""
    r, c, whole = item(family.members, (member, 0)), item(family.members, (member, 1)), (1 << n) - 1
    odd = (word >> c + n * (c < 0) | (word ^ twist) << n * (c >= 0) - c) & whole
    return word & EVEN_PLACES | (lanes.reverse_bits(odd, n + 1) if r else odd) & EVEN_PLACES << 1 & whole


@subroutine
def list_hits(family: Family, scan: Scan, part: Part, survivors: int, hits: int) -> int:
    """Append the patterns that cost no more than a member's limit, and return the new number of hits."""
    n, count = part.n, _sift(family, scan, part, survivors)
    for at in range(0, count, _LANES):
        if n % 2 == 0:
            _spread(family, scan, part, at)
            _cross(family, part)
        if hits + _LANES * len(family.members) > MOST_HITS:
            raise BufferError
        shared = convert(load(family.shared_costs, at, _LANES), np.uint8)
        for member in range(len(family.members)):
            if item(family.limits, member) < 0:
                continue
            store(family.costs, 0, shared if n % 2 else _plus_odd_lags(family, n, member, shared))
            for first in range(0, min(count - at, _LANES), 64):
                chosen = _within(family, first, count - at, item(family.limits, member))
                while chosen:
                    lane, chosen = first + lowest_bit(chosen), without_lowest_bit(chosen)
                    pattern = pattern_of(scan, part.high_bits | item(scan.survivors, at + lane))
                    key = member * COSTS + min(item(family.costs, lane), COSTS - 1)
                    store(family.hits, hits, key << KEY_SHIFT | moved(family, n, member, pattern, part.twist))
                    hits += 1
    return hits


@inlined
def _sift(family: Family, scan: Scan, part: Part, count: int) -> int:
    """Keep the survivors whose shared lags cost no more than the highest limit."""
    n, places, kept = part.n, part.places, 0
    for at in range(0, count, _LANES):
        _spread(family, scan, part, at)
        costs = full(0, np.uint8, _LANES)
        for k in range(2 - n % 2, n // 2 + 1, 2 - n % 2):
            p_k = _products(family, places & (places | places << n) >> k, k, 1)
            costs = _plus_cost(family, costs, p_k, 2 * k == n)
        store(family.costs, 0, costs)
        for first in range(0, min(count - at, _LANES), 64):
            chosen = _within(family, first, count - at, part.limit)
            store_chosen(scan.survivors, kept, load(scan.survivors, at + first, 64), chosen)
            store_chosen(family.shared_costs, kept, convert(load(family.costs, first, 64), np.uint16), chosen)
            kept += count_bits(chosen)
    return kept


@inlined
def _plus_odd_lags(family: Family, n: int, member: int, costs: Vector) -> Vector:
    r, c, sums = item(family.members, (member, 0)), item(family.members, (member, 1)), family.sums
    at = (2 * r + 1) * n + c
    for k in range(1, n // 2, 2):
        p_k = load(sums, (at + k) * _LANES, _LANES) + load(sums, (at - k) * _LANES, _LANES)
        costs = _plus_cost(family, costs, p_k, False)
    p_k = load(sums, (at + n // 2) * _LANES, _LANES) + load(sums, (at - n // 2) * _LANES, _LANES)
    return _plus_cost(family, costs, p_k, True) if n % 4 else costs


@inlined
def _plus_cost(family: Family, costs: Vector, p_k: Vector, is_middle_lag: bool) -> Vector:
    return lanes.add_saturated(costs, look_up_bytes(family.table, 16 * is_middle_lag, p_k & 15))


@inlined
def _within(family: Family, first: int, count: int, limit: int) -> int:
    is_within = load(family.costs, first, 64) <= (limit if limit < COSTS - 1 else 255)
    return first_bits(lanes.to_bits(is_within), count - first)


@inlined
def _spread(family: Family, scan: Scan, part: Part, at: int) -> None:
    numbers, places = load(scan.survivors, at, _LANES), part.places
    lower, upper = convert(numbers, np.uint8), convert(numbers >> 8, np.uint8)
    while places:
        i, b, places = lowest_bit(places), item(scan.bits, lowest_bit(places)), without_lowest_bit(places)
        byte = lower if b < 8 else upper if b < 16 else full(part.high_bits >> b // 8 * 8, np.uint8, _LANES)
        spins = lanes.where(byte & 1 << b % 8 != 0, full(-2, np.uint8, _LANES), 0)
        store(family.spins, i * _LANES, spins)
        store(family.spins, (part.n + i) * _LANES, spins ^ (-2 if part.twist else 0))


@inlined
def _products(family: Family, pairs: int, u: int, sign: int) -> Vector:
    """Σ s_i s_{u ± i}, over the places i in `pairs`."""
    total = full(count_bits(pairs), np.uint8, _LANES)
    while pairs:
        i, pairs = lowest_bit(pairs), without_lowest_bit(pairs)
        total += load(family.spins, i * _LANES, _LANES) ^ load(family.spins, (u + sign * i) * _LANES, _LANES)
    return total


@inlined
def _cross(family: Family, part: Part) -> None:
    """R_1 is taken a round further on, which at most negates all of it."""
    n, places = part.n, part.places
    for r in range(2):
        for u in range(1, n, 2):
            ring, turn = (lanes.reverse_bits(places, n), n - 1 - u) if r else (places, u)
            pairs = places & EVEN_PLACES & (ring >> turn | ring << n - turn)
            total = _products(family, pairs, u + r * n, 1 - 2 * r)
            store(family.sums, (2 * r * n + n + u) * _LANES, total)
            store(family.sums, (2 * r * n + u) * _LANES, 0 - total if part.twist else total)
