"""Searches one family after another. See docs/math/fold-ordinary.md, "The search"."""

from typing import NamedTuple

from labs.engines.fold_ordinary.family import COSTS, KEY_SHIFT, MOST_HITS, Family, list_hits, moved
from labs.engines.fold_ordinary.orbits import Orbits, list_leaders
from labs.engines.fold_ordinary.scan import CHUNK_BITS, Part, Scan, scan
from labs.engines.fold_ordinary.space import OrdinaryFoldSpace
from labs.engines.fold_ordinary.unfold import BATCH, IN_USE, ROOMS, Batches, unfold
from labs.vector.jit import inlined, lean_kernel
from labs.vector.lanes import count_bits, item, store, without_lowest_bit
from labs.vector.memory import Array, zeros

LEADERS, TURN, AT, PARTNER, HITS, NODES, SPENT = range(7)
"""The fields of `Workspace.state`: how many leaders of the position are left; for the last of them its turn,
the next chunk or hit, that hit's next partner, and the hits; the nodes not yet given; this call's effort."""
_PROBE, _LARGER, _SMALLER, _JOIN = range(4)
# Effort only decides when to return. Its unit is the sifting of one survivor.
_POSITION_EFFORT, _CHUNK_EFFORT, _BATCH_EFFORT, _IMAGE_EFFORT = 500, 1000, 5000, 20


class Workspace(NamedTuple):
    orbits: Orbits
    scan: Scan
    family: Family
    batches: Batches
    supports: Array
    spares: Array
    """[member], like the supports. The room of a pair that costs nothing."""
    partners: Array
    """The hits of the last turn, sorted by key."""
    starts: Array
    """[key]. Its first partner."""
    state: Array

    @staticmethod
    def empty(space: OrdinaryFoldSpace, capacity: int) -> "Workspace":
        n, family = space.half, Family.of(space.half)
        arrays = (zeros(size, int) for size in (n, n, MOST_HITS, len(family.members) * COSTS + 1, SPENT + 1))
        return Workspace(Orbits.of(space), Scan.empty(), family, Batches.empty(n, capacity), *arrays)


@lean_kernel
def search(
    work: Workspace, bound: int, effort: int, start: int, stop: int, counts: Array, block: int
) -> tuple[int, bool]:
    n, state, batches = work.orbits.n, work.state, work.batches
    state[SPENT] = 0
    for position in range(start, stop):
        if not state[LEADERS]:
            state[LEADERS] = list_leaders(work.orbits, position)
            state[SPENT], state[NODES] = state[SPENT] + _POSITION_EFFORT, state[NODES] + state[LEADERS]
        while state[LEADERS]:
            if _join(work, n, bound, effort) if state[TURN] == _JOIN else _scan_chunk(work, n, bound):
                state[LEADERS], state[TURN], state[AT] = state[LEADERS] - 1, _PROBE, 0
            if state[SPENT] > effort and state[LEADERS]:
                return position, True
        is_last = state[SPENT] > effort or batches.candidate_count[0] > 0 or position + 1 == stop
        if is_last or (position + 1) % block == 0:
            for room in range(ROOMS):
                if batches.counts[room]:
                    _unfold(work, n, room, bound)
            counts[position // block], state[NODES] = counts[position // block] + state[NODES], 0
        if is_last:
            return position + 1, False
    return stop, False


@inlined
def _scan_chunk(work: Workspace, n: int, bound: int) -> bool:
    """Go on with a turn, and return whether the family is done, since every limit is negative."""
    state, rings, leader = work.state, work.orbits.rings, work.orbits.leaders[work.state[LEADERS] - 1]
    if state[AT] == 0:
        _begin_turn(work, n, leader, bound)
    limit = max(work.family.limits)
    if limit < 0:
        return True
    twist = 0 if (2 * count_bits(leader) > n) == (state[TURN] == _LARGER) else (1 << n) - 1
    free = without_lowest_bit((leader ^ twist) & rings[0]) | without_lowest_bit((leader ^ twist) & rings[1])
    part = Part(n, leader ^ twist, twist, free, state[AT], (state[AT] ^ state[AT] >> 1) << CHUNK_BITS, limit)
    survivors = scan(work.scan, part)
    state[HITS] = list_hits(work.family, work.scan, part, survivors, state[HITS])
    state[AT], state[SPENT] = state[AT] + 1, state[SPENT] + _CHUNK_EFFORT + survivors
    if state[AT] << CHUNK_BITS >> count_bits(free):
        state[TURN], state[AT] = state[TURN] + 1, 0
    return False


@inlined
def _begin_turn(work: Workspace, n: int, leader: int, bound: int) -> None:
    """Set the limits. After the probe, a member's cheapest hit of the last turn decides."""
    d, state, limits, starts = 2 * count_bits(leader) - n, work.state, work.family.limits, work.starts
    if state[TURN] != _PROBE:
        _sort(work.family.hits[: state[HITS]], work.partners, starts)
    for member in range(len(limits)):
        if state[TURN] == _PROBE:
            support, floor = moved(work.family, n, member, leader, 0), 2 * d * d
            for k in range(1, n // 2 + 1):
                pairs = count_bits(support & (support | support << n) >> k)
                floor += 8 * (pairs & 2 if 2 * k == n else pairs % 2 + (pairs - d) % 2)
            work.supports[member], work.spares[member] = support, (2 * bound - 4 * (n // 2) - floor) // 16
            for earlier in work.supports[:member]:  # a symmetric family would list each hit many times
                work.spares[member] = -1 if earlier == support else work.spares[member]
            limits[member] = work.spares[member] // 4
        elif starts[member * COSTS] < starts[(member + 1) * COSTS]:
            least = (work.partners[starts[member * COSTS]] >> KEY_SHIFT) % COSTS
            limits[member] = work.spares[member] // 2 - least
        else:
            limits[member] = work.spares[member] // 2 - limits[member] - 1 if state[TURN] == _LARGER else -1
    state[HITS] = 0


@inlined
def _sort(hits: Array, partners: Array, starts: Array) -> None:
    starts[:], total = 0, 0
    for hit in hits:
        starts[hit >> KEY_SHIFT] += 1
    for key in range(len(starts)):
        starts[key] = total = total + starts[key]
    for hit in hits:
        starts[hit >> KEY_SHIFT] -= 1
        partners[starts[hit >> KEY_SHIFT]] = hit


@inlined
def _join(work: Workspace, n: int, bound: int, effort: int) -> bool:
    """Put each pair in the batch of its room. Return whether they are all done, or else note the next."""
    state, batches, whole = work.state, work.batches, (1 << n) - 1
    for at in range(state[AT], state[HITS]):
        hit = item(work.family.hits, at)
        member, cost = divmod(hit >> KEY_SHIFT, COSTS)
        support, spare = item(work.supports, member), item(work.spares, member) - 2 * cost
        larger = support if 2 * count_bits(support) > n else support ^ whole
        start, state[PARTNER] = max(item(work.starts, member * COSTS), state[PARTNER]), 0
        for index in range(start, item(work.starts, member * COSTS + min(spare // 2 + 1, COSTS))):
            partner = item(work.partners, index)
            room = min(spare - 2 * ((partner >> KEY_SHIFT) % COSTS), ROOMS - 1)
            pattern, count = partner & larger | hit & (larger ^ whole), item(batches.counts, room)
            store(batches.circles, (room, count), pattern | 1 << IN_USE)
            store(batches.circles, (room, BATCH + count), pattern ^ support ^ whole)
            store(batches.counts, room, count + 1)
            if count + 1 == BATCH and _unfold(work, n, room, bound) > effort:
                state[AT], state[PARTNER] = at, index + 1
                return False
    return True


@inlined
def _unfold(work: Workspace, n: int, room: int, bound: int) -> int:
    """Return the effort that this call of the kernel has spent."""
    pairs, images = work.batches.counts[room], unfold(work.batches, n, room, bound)
    work.state[NODES] += pairs + images
    work.state[SPENT] += _BATCH_EFFORT + _IMAGE_EFFORT * images
    return work.state[SPENT]
