"""Searches one family after another. See docs/fold-ordinary.md, "The search"."""

from typing import NamedTuple

from labs.engines.fold_ordinary.family import KEY_SHIFT, MOST_COST, MOST_HITS, Family, list_hits, moved, sift
from labs.engines.fold_ordinary.orbits import Orbits, list_leaders
from labs.engines.fold_ordinary.scan import CHUNK_BITS, Scan, scan, set_up
from labs.engines.fold_ordinary.unfold import BATCH, IN_USE, ROOMS, Batches, unfold
from labs.vector.jit import inlined, lean_kernel
from labs.vector.lanes import count_bits, item, store, without_lowest_bit
from labs.vector.memory import Array

RESUME, OVERFLOWED, SPENT, NODES, TURN, AT, PARTNER, HITS, LARGE_HITS, SLOTS, WIDTH = range(11)
"""The fields of `Workspace.state`. RESUME is how many leaders of the position are left. For the last of them,
TURN is the step, and AT the next chunk or hit. WIDTH is one more than the highest cost that a hit may have."""
_BEGIN, _PROBE, _LARGE, _SMALL, _JOIN = range(5)
# Effort only decides when to return. Its unit is the evaluation of one survivor.
_POSITION_EFFORT, _CHUNK_EFFORT, _BATCH_EFFORT, _IMAGE_EFFORT = 500, 2000, 3000, 10


class Workspace(NamedTuple):
    orbits: Orbits
    scan: Scan
    family: Family
    batches: Batches
    supports: Array
    """[member], as are the next two."""
    spares: Array
    limits: Array
    ends: Array
    """[1 + key]. Where the hits of this turn with that key end in `partners`."""
    partners: Array
    state: Array


@lean_kernel
def search(work: Workspace, start: int, stop: int, bound: int, effort: int, counts: Array, block: int) -> int:
    """Return the first position that is not done, once the effort is spent or there are candidates.

    Each position adds its nodes to `counts[position // block]`.
    """
    n, state, batches = work.orbits.n, work.state, work.batches
    state[SPENT] = 0
    for position in range(start, stop):
        if not state[RESUME]:
            state[RESUME] = list_leaders(work.orbits, position)
            state[SPENT], state[NODES] = state[SPENT] + _POSITION_EFFORT, state[NODES] + state[RESUME]
        while state[RESUME]:
            leader = work.orbits.leaders[state[RESUME] - 1]
            if state[TURN] == _BEGIN:
                _begin(work, n, leader, bound)
            if _join(work, n, bound, effort) if state[TURN] == _JOIN else _scan_chunk(work, n, leader):
                state[RESUME], state[TURN] = state[RESUME] - 1, _BEGIN
            state[OVERFLOWED] = state[HITS] > MOST_HITS or batches.candidate_count[0] == len(batches.candidates)
            if state[OVERFLOWED] or (state[SPENT] > effort and state[RESUME]):
                return position
        is_last = state[SPENT] > effort or batches.candidate_count[0] > 0 or position + 1 == stop
        if is_last or (position + 1) % block == 0:
            for room in range(ROOMS):
                if batches.counts[room]:
                    _unfold(work, n, room, bound)
            counts[position // block], state[NODES] = counts[position // block] + state[NODES], 0
            state[OVERFLOWED] = batches.candidate_count[0] == len(batches.candidates)
        if is_last or state[OVERFLOWED]:
            return position + 1
    return stop


@inlined
def _begin(work: Workspace, n: int, leader: int, bound: int) -> None:
    """A member's spare is the room of a pair that costs nothing."""
    d, state = 2 * count_bits(leader) - n, work.state
    state[TURN], state[AT], state[HITS], state[WIDTH] = _PROBE, 0, 0, 1
    for member in range(len(work.supports)):
        support, floor = moved(work.family, n, member, leader, 0), 2 * d * d
        for k in range(1, n // 2 + 1):
            pairs = count_bits(support & (support | support << n) >> k)
            floor += 8 * (pairs & 2 if 2 * k == n else pairs % 2 + (pairs - d) % 2)
        work.supports[member], work.spares[member] = support, (2 * bound - 4 * (n // 2) - floor) // 16
        work.limits[member] = min(work.spares[member] // 4, MOST_COST)
        state[WIDTH] = max(state[WIDTH], min(work.spares[member] // 2, MOST_COST) + 1)


@inlined
def _scan_chunk(work: Workspace, n: int, leader: int) -> bool:
    """Go on with a turn, and return whether the family has turned out to have no pair."""
    state, rings, whole, limit = work.state, work.orbits.rings, (1 << n) - 1, -1
    twist = 0 if (2 * count_bits(leader) > n) == (state[TURN] == _LARGE) else whole
    places = leader ^ twist
    free = without_lowest_bit(places & rings[0]) | without_lowest_bit(places & rings[1])
    for each in work.limits:
        limit = max(limit, each)
    if limit < 0:
        return True
    if state[AT] == 0:
        state[SLOTS] = set_up(work.scan, n, places, twist, free)
    count = scan(work.scan, n, twist, state[SLOTS], count_bits(free), state[AT], limit)
    high, width = (state[AT] ^ state[AT] >> 1) << CHUNK_BITS, state[WIDTH]
    state[AT], state[SPENT] = state[AT] + 1, state[SPENT] + _CHUNK_EFFORT + count
    count = sift(work.family, work.scan, n, places, twist, high, count, limit)
    state[HITS] = list_hits(work.family, work.scan, n, places, twist, high, count, work.limits, width, state[HITS])
    if state[AT] << CHUNK_BITS >> count_bits(free) and state[HITS] <= MOST_HITS:
        _end_turn(work, width)
    return False


@inlined
def _end_turn(work: Workspace, width: int) -> None:
    """Sort its hits by key. A member's cheapest sets the limit for the other part."""
    state, ends = work.state, work.ends[: len(work.limits) * width + 2]
    hits = work.family.hits[state[LARGE_HITS] if state[TURN] == _SMALL else 0 : state[HITS]]
    ends[:] = 0
    for hit in hits:
        ends[(hit >> KEY_SHIFT) + 2] += 1
    for key in range(1, len(ends)):
        ends[key] += ends[key - 1]
    for hit in hits:
        work.partners[ends[(hit >> KEY_SHIFT) + 1]] = hit
        ends[(hit >> KEY_SHIFT) + 1] += 1
    for member in range(len(work.limits)):
        least = work.limits[member] + 1 if state[TURN] == _PROBE else 1 << 40
        if ends[member * width] < ends[member * width + width]:
            least = (work.partners[ends[member * width]] >> KEY_SHIFT) - member * width
        work.limits[member] = min(work.spares[member] // 2 - max(least, 0), MOST_COST)
    state[LARGE_HITS] = state[HITS] if state[TURN] == _LARGE else state[LARGE_HITS]
    state[HITS] = 0 if state[TURN] == _PROBE else state[HITS]
    state[TURN], state[AT], state[PARTNER] = state[TURN] + 1, 0, 0


@inlined
def _join(work: Workspace, n: int, bound: int, effort: int) -> bool:
    """Put each pair in the batch of its room. Return whether they are all done, or else note the next."""
    state, batches, width, whole = work.state, work.batches, work.state[WIDTH], (1 << n) - 1
    for at in range(state[AT], state[LARGE_HITS]):
        hit = item(work.family.hits, at)
        member = (hit >> KEY_SHIFT) // width
        support, first = item(work.supports, member), member * width
        large = support if 2 * count_bits(support) > n else support ^ whole
        spare = item(work.spares, member) - 2 * ((hit >> KEY_SHIFT) - first)
        start = max(item(work.ends, first), state[PARTNER])
        stop, state[PARTNER] = item(work.ends, first + min(spare // 2 + 1, width)), 0
        for index in range(start, stop):
            partner = item(work.partners, index)
            room = min(spare - 2 * ((partner >> KEY_SHIFT) - first), ROOMS - 1)
            pattern, count = (hit & large | partner & ~large) & whole, item(batches.counts, room)
            store(batches.circles, (room, count), pattern | 1 << IN_USE)
            store(batches.circles, (room, BATCH + count), pattern ^ support ^ whole)
            store(batches.counts, room, count + 1)
            if count + 1 == BATCH:
                _unfold(work, n, room, bound)
                if state[SPENT] > effort:
                    state[AT], state[PARTNER] = at, index + 1
                    return False
    return True


@inlined
def _unfold(work: Workspace, n: int, room: int, bound: int) -> None:
    pairs = work.batches.counts[room]
    images = unfold(work.batches, n, room, bound)
    work.state[NODES] += pairs + images
    work.state[SPENT] += _BATCH_EFFORT + _IMAGE_EFFORT * images
