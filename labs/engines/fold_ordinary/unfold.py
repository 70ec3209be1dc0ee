"""Tests every image of a batch of circles with one room. See docs/math/fold-ordinary.md, "Unfolding"."""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_ordinary.slices import WORDS, counter, list_clear, plus, plus_bit
from labs.engines.fold_ordinary.space import SLIDING_LAGS_BY_ROOM, units
from labs.vector.jit import inlined, lean_kernel
from labs.vector.lanes import count_bits, full, item, joined, load, repeat, store
from labs.vector.memory import Array, zeros
from labs.vector.values import Vector

BATCH, ROOMS, IN_USE = 64 * WORDS, len(SLIDING_LAGS_BY_ROOM), 62
"""A circle is two words, each of n spins. The bit `IN_USE` of the first tells it from an empty lane."""
_SHIFTS_AT_ONCE, _MOST_SHIFTS = 4 if WORDS == 8 else 2, 96
_WIDE = _SHIFTS_AT_ONCE * WORDS


class Batches(NamedTuple):
    places: Array
    """[a, i]. The plane of the place ai mod N, in a batch that is transposed."""
    circles: Array
    """[room, half and circle]"""
    counts: Array
    passed: Array
    candidates: Array
    candidate_count: Array
    spins: Array
    """[i]. The plane of b_i, the spin at place ai, for two rounds. The next five hold planes too."""
    prefixes: Array
    """[i]. X_i, the xor of the spins before b_i."""
    rises: Array
    """[plane of a lag, low or high]. N − μ mod 4."""
    parities: Array
    """[k]. What the cost of a linear lag adds to X_{t+k} xor X_{t−k}."""
    twos: Array
    """[sliding lag, t − n]. Whether it costs 2."""
    over: Array
    """[t − n]. Whether the lags cost more than the room."""

    @staticmethod
    def empty(n: int, capacity: int) -> "Batches":
        half, place = np.divmod(np.outer(units(2 * n), np.arange(4 * n + _SHIFTS_AT_ONCE)) % (2 * n), n)
        planes = (zeros(count * WORDS, np.int64) for count in (192, 192, 256, n + 1, n * _MOST_SHIFTS, 128))
        circles = zeros((ROOMS, 2 * BATCH), np.int64), zeros(ROOMS, np.int64)
        found = zeros(_MOST_SHIFTS * BATCH, np.uint16), zeros((capacity + 1, 2 * n), np.int8), zeros(1, int)
        return Batches(64 * half + place, *circles, *found, *planes)


@lean_kernel
def unfold(work: Batches, n: int, room: int, bound: int) -> int:
    """Empty a batch. Return how many images passed the first test."""
    circles, nodes, sliding = work.circles[room], 0, min(SLIDING_LAGS_BY_ROOM[room], n // 4 * 2)
    _transpose(circles)
    unused = repeat(_plane(circles, IN_USE) ^ -1, _SHIFTS_AT_ONCE)
    for a in range(len(work.places)):
        places, prefix = work.places[a], full(0, np.int64, WORDS)
        for i in range(len(places)):
            spins = _plane(circles, item(places, i))
            store(work.spins, i * WORDS, spins)
            store(work.prefixes, i * WORDS, prefix)
            prefix ^= spins
        if a == 0:
            _count_rises(work, n, places, 1 if sliding else 2)
        for k in range(n, 0, -2):
            store(work.parities, k * WORDS, _plane(work.rises, 2 * item(places, k)) ^ -((n - k) // 2 & 1))
        for index in range(sliding):
            _slide(work, n, index, places)
        # Each call is compiled for its number of planes.
        if room == 0:
            _first_test(work, n, room, 0, 0, unused)
        elif room < 4:
            _first_test(work, n, room, 2, sliding, unused)
        elif room < 8:
            _first_test(work, n, room, 3, sliding, unused)
        else:
            _first_test(work, n, room, 5, sliding, unused)
        for image in work.passed[: list_clear(work.over, 2 * n * WORDS, work.passed)]:
            _evaluate(work, 2 * n, n + image // BATCH, image % BATCH, bound)
            nodes += 1
    circles[:], work.counts[room] = 0, 0
    return nodes


@inlined
def _plane(planes: Array, i: int) -> Vector:
    return load(planes, i * WORDS, WORDS)


@inlined
def _transpose(circles: Array) -> None:
    """Each half is 64 vectors. In each of their words, swap the number of the vector with that of the bit."""
    mask = (1 << 32) - 1
    for step in 32, 16, 8, 4, 2, 1:
        for pair in range(64):
            row = pair + (pair & -step)
            low, high = _plane(circles, row), _plane(circles, row + step)
            change = (low >> step ^ high) & mask
            store(circles, row * WORDS, low ^ change << step)
            store(circles, (row + step) * WORDS, high ^ change)
        mask ^= mask << (step >> 1)


@inlined
def _count_rises(work: Batches, n: int, places: Array, step: int) -> None:
    for k in range(n, 0, -step):
        low = high = full(0, np.int64, WORDS)
        for i in range(2 * n):
            low, high = plus_bit(low, high, _plane(work.spins, i) | _plane(work.spins, i + k) ^ -1)
        for lag in k, 2 * n - k:
            store(work.rises, 2 * item(places, lag) * WORDS, joined(low, high))


@inlined
def _slide(work: Batches, n: int, index: int, places: Array) -> None:
    """Follow ⌊NAF(k)/4⌋ mod 4 from shift to shift. The lag costs 2 where its two bits differ."""
    k, constant, b = n - 1 - 2 * index, index + 2 * n, work.spins
    low, high = _plane(work.rises, 2 * item(places, k)), _plane(work.rises, 2 * item(places, k) + 1)
    low, high = plus_bit(low, high ^ -(constant >> 1 & 1), -(constant & 1))
    for i in range(n, n + k):
        low, high = plus_bit(low, high, _plane(b, i) ^ _plane(b, i - k))
    two = low ^ high
    for t in range(n, 3 * n):
        ahead, here, behind = _plane(b, t + k), _plane(b, t), _plane(b, t - k)
        store(work.twos, (index * _MOST_SHIFTS + t - n) * WORDS, two)
        two, low = two ^ (ahead ^ behind) & (low ^ ahead ^ here), low ^ ahead ^ behind


@inlined
def _first_test(work: Batches, n: int, room: int, planes: int, sliding: int, unused: Vector) -> None:
    for t in range(n, 3 * n, _SHIFTS_AT_ONCE):
        cost = counter(room, unused)
        if room < ROOMS - 1:
            for k in range(2 - n % 2, n, 4):  # the lag n, which costs nothing, may fill the last pair
                cost = plus(cost, planes, _one(work, t, k), _one(work, t, k + 2), 0, 0)
            for index in range(0, sliding, 2):
                at = (index * _MOST_SHIFTS + t - n) * WORDS
                two, another = load(work.twos, at, _WIDE), load(work.twos, at + _MOST_SHIFTS * WORDS, _WIDE)
                cost = plus(cost, planes, two, two, another, 0)
        store(work.over, (t - n) * WORDS, cost[5])


@inlined
def _one(work: Batches, t: int, k: int) -> Vector:
    ahead, behind = load(work.prefixes, (t + k) * WORDS, _WIDE), load(work.prefixes, (t - k) * WORDS, _WIDE)
    return ahead ^ behind ^ repeat(_plane(work.parities, k), _SHIFTS_AT_ONCE)


@inlined
def _evaluate(work: Batches, length: int, t: int, circle: int, bound: int) -> None:
    """Add up an image's energy from the longest lag down, and keep the image if it is within the bound."""
    words, bit = work.spins[(t - length * (t >= length)) * WORDS + circle // 64 :], circle % 64
    head = tail = energy = 0
    for terms in range(1, min(length, 63)):
        head = head << 1 | item(words, (terms - 1) * WORDS) >> bit & 1
        tail |= (item(words, (length - terms) * WORDS) >> bit & 1) << terms - 1
        energy += (terms - 2 * count_bits(head ^ tail)) ** 2
        if energy > bound:
            return
    spins = work.candidates[work.candidate_count[0]]
    for i in range(length):
        spins[i] = 1 - 2 * (item(words, i * WORDS) >> bit & 1)
    for k in range(1, length - 62):
        c_k = 0
        for i in range(length - k):
            c_k += spins[i] * spins[i + k]
        energy += c_k * c_k
    work.candidate_count[0] += energy <= bound
    if work.candidate_count[0] == len(work.candidates):
        raise BufferError
