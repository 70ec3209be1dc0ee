"""Tests every image of a batch of circles with one room. See docs/fold-ordinary.md, "Unfolding"."""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_ordinary import slices
from labs.engines.fold_ordinary.slices import REGISTERS, WIDE, WORDS, plus_bit
from labs.engines.fold_ordinary.space import ODD_LAGS_BY_ROOM, units
from labs.vector.jit import inlined, lean_kernel
from labs.vector.lanes import count_bits, full, item, load, repeat, store
from labs.vector.memory import Array, zeros
from labs.vector.values import Vector

BATCH, ROOMS, IN_USE = 64 * WORDS, len(ODD_LAGS_BY_ROOM), 62
"""A circle is two words, each of n spins. The bit `IN_USE` of the first tells it from an empty lane."""


class Batches(NamedTuple):
    places: Array
    """[a, i]. ai mod N."""
    circles: Array
    """[room, half, circle]"""
    counts: Array
    spins: Array
    """[i]. The plane of y_i, the spin at place ai, for two rounds of the circle."""
    prefixes: Array
    """[i]. X_i, the xor of the spins before y_i."""
    rises: Array
    """[lag, bit]. N − μ mod 4."""
    parities: Array
    """[k]. What the cost of an even lag adds to X_{t+k} xor X_{t−k}."""
    twos: Array
    """[odd lag, t − n]. Whether it costs 2."""
    passed: Array
    candidates: Array
    candidate_count: Array

    @staticmethod
    def empty(n: int, capacity: int) -> "Batches":
        places, rounds = np.outer(units(2 * n), np.arange(4 * n + REGISTERS)) % (2 * n), (4 * n + REGISTERS, WORDS)
        shapes = (ROOMS, 2, BATCH), ROOMS, rounds, rounds, (2 * n, 2, WORDS), (n + 1, WORDS)
        shapes += (n // 2, 2 * n + REGISTERS, WORDS), (2 * n + REGISTERS + 1) * BATCH
        arrays = (zeros(shape, np.int64) for shape in shapes)
        return Batches(places, *arrays, zeros((capacity + 1, 2 * n), np.int8), zeros(1, np.int64))


@lean_kernel
def unfold(work: Batches, n: int, room: int, bound: int) -> int:
    """Empty a batch. Return how many images passed the first test."""
    circles, nodes, odd_lags = work.circles[room], 0, min(ODD_LAGS_BY_ROOM[room], n // 4 * 2)
    _transpose(circles)
    unused = repeat(load(circles, (0, IN_USE * WORDS), WORDS) ^ -1, REGISTERS)
    for places in work.places:
        prefix = full(0, np.int64, WORDS)
        for i in range(len(places)):
            half = int(places[i] >= n)
            spins = load(circles, (half, (places[i] - half * n) * WORDS), WORDS)
            store(work.spins, (i, 0), spins)
            store(work.prefixes, (i, 0), prefix)
            prefix ^= spins
        if places[1] == 1:
            _count_rises(work, n, 1 if odd_lags else 2)
        for k in range(n, 0, -2):
            store(work.parities, (k, 0), load(work.rises, (places[k], 0, 0), WORDS) ^ -((n - k) // 2 & 1))
        for index in range(odd_lags):
            _slide(work, n, index, places)
        # Each call is compiled for its number of planes.
        if room == 0:
            count = _first_test(work, n, room, 0, 0, unused)
        elif room == 1:
            count = _first_test(work, n, room, 1, 0, unused)
        elif room < 4:
            count = _first_test(work, n, room, 2, odd_lags, unused)
        elif room < 8:
            count = _first_test(work, n, room, 3, odd_lags, unused)
        else:
            count = _first_test(work, n, room, 5, odd_lags, unused)
        for lane in work.passed[:count]:
            if lane < 2 * n * BATCH and work.candidate_count[0] < len(work.candidates):
                nodes += 1
                _evaluate(work, 2 * n, n + lane // BATCH, lane % BATCH, bound)
    circles[:], work.counts[room] = 0, 0
    return nodes


@inlined
def _transpose(circles: Array) -> None:
    """Each half is 64 vectors. In each of their words, swap the number of the vector with that of the bit."""
    for half in range(2):
        mask = (1 << 32) - 1
        for step in 32, 16, 8, 4, 2, 1:
            for pair in range(32):
                row = (pair + (pair & -step)) * WORDS
                low, high = load(circles, (half, row), WORDS), load(circles, (half, row + step * WORDS), WORDS)
                change = (low >> step ^ high) & mask
                store(circles, (half, row), low ^ change << step)
                store(circles, (half, row + step * WORDS), high ^ change)
            mask ^= mask << (step >> 1)


@inlined
def _y(work: Batches, i: int) -> Vector:
    return load(work.spins, (i, 0), WORDS)


@inlined
def _count_rises(work: Batches, n: int, step: int) -> None:
    for k in range(n, 0, -step):
        low = high = full(0, np.int64, WORDS)
        for i in range(2 * n):
            low, high = plus_bit(low, high, _y(work, i) | _y(work, i + k) ^ -1)
        for lag in k, 2 * n - k:
            store(work.rises, (lag, 0, 0), low)
            store(work.rises, (lag, 1, 0), high)


@inlined
def _slide(work: Batches, n: int, index: int, places: Array) -> None:
    """Follow ⌊NAF(k)/4⌋ mod 4 from shift to shift. The lag costs 2 where its two bits differ."""
    k, constant = n - 1 - 2 * index, index + 2 * n
    low, high = load(work.rises, (places[k], 0, 0), WORDS), load(work.rises, (places[k], 1, 0), WORDS)
    low, high = plus_bit(low, high ^ -(constant >> 1 & 1), -(constant & 1))
    for i in range(n, n + k):
        low, high = plus_bit(low, high, _y(work, i) ^ _y(work, i - k))
    two = low ^ high
    for t in range(n, 3 * n):
        store(work.twos, (index, t - n, 0), two)
        change = _y(work, t + k) ^ _y(work, t - k)
        two, low = two ^ change & (low ^ _y(work, t + k) ^ _y(work, t)), low ^ change


@inlined
def _first_test(work: Batches, n: int, room: int, planes: int, odd_lags: int, unused: Vector) -> int:
    """List the shifts and circles at which the lags cost no more than the room. Several shifts go at once."""
    count = 0
    for t in range(n, 3 * n, REGISTERS):
        cost = slices.counter(room, unused)
        if room < ROOMS - 1:
            for k in range(2 - n % 2, n, 4):  # the lag n, which costs nothing, may fill the last pair
                cost = slices.plus_ones(cost, planes, _one(work, t, k), _one(work, t, k + 2), 0, 0)
            for index in range(0, odd_lags, 2):
                two, another = load(work.twos, (index, t - n, 0), WIDE), load(work.twos, (index + 1, t - n, 0), WIDE)
                cost = slices.plus_twos(cost, planes, two, another, 0)
        count = slices.list_within(cost, (t - n) * BATCH, work.passed, count)
    return count


@inlined
def _one(work: Batches, t: int, k: int) -> Vector:
    parities = repeat(load(work.parities, (k, 0), WORDS), REGISTERS)
    return load(work.prefixes, (t + k, 0), WIDE) ^ load(work.prefixes, (t - k, 0), WIDE) ^ parities


@inlined
def _evaluate(work: Batches, length: int, t: int, circle: int, bound: int) -> None:
    """Add up the energy of an image from the longest lag down, and keep the image if it is within the bound."""
    t, word, bit = t - length if t >= length else t, circle >> 6, circle & 63
    head = tail = energy = 0
    for terms in range(1, min(length, 63)):
        head = head << 1 | item(work.spins, (t + terms - 1, word)) >> bit & 1
        tail |= (item(work.spins, (t + length - terms, word)) >> bit & 1) << terms - 1
        energy += (terms - 2 * count_bits(head ^ tail)) ** 2
        if energy > bound:
            return
    spins = work.candidates[work.candidate_count[0]]
    for i in range(length):
        spins[i] = 1 - 2 * (item(work.spins, (t + i, word)) >> bit & 1)
    for k in range(1, length - 62):
        c_k = 0
        for i in range(length - k):
            c_k += spins[i] * spins[i + k]
        energy += c_k * c_k
    work.candidate_count[0] += energy <= bound
