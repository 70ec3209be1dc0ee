"""Tests every image of every pair of hits. See docs/math/fold-skew.md, "Unfolding".

A pair's room is the budget less its two costs. Its image under a is within the bound if and only if

    Σ_{0<j<h} excess(d_j) ≤ room,      d_j = A_{aj} + B_{aj} − c_{M−j},

where the excess is d², less 4 if d/2 is odd. Test 1 counts 16 for each d_j ≡ 4 mod 8. Test 2 adds up eight of
the terms. Test 3 works out the energy.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_skew.circle import ODD_PLACES
from labs.engines.fold_skew.images import IMAGES, OUTER_LAGS, PAIR_LAGS, SPINS, SYNDROME, Images, xor_tabled
from labs.engines.fold_skew.lists import Lists
from labs.engines.fold_skew.scan import Hits
from labs.vector import lanes
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import convert, count_bits, full, item, load, lowest_bit, store, to_bits
from labs.vector.memory import Array, zeros
from labs.vector.reductions import fold, total
from labs.vector.shuffles import choose_bytes
from labs.vector.values import Vector

STRIP = 64
"""A hit meets those of the other part this many at a time."""
MOST_WAITING = 512
_TESTED_LAGS = 32


class Pairs(NamedTuple):
    patterns: Array
    """[part, hit], like the next three."""
    lags: Array
    """A or B."""
    parities: Array
    """Bit r − 1 differs between the two hits of a pair if d_j / 2 is even, for aj ≡ ±r."""
    syndromes: Array
    """The same bit of an image then differs if d_j ≡ 4 mod 8."""
    waiting: Array
    """[3, pair]. The hit of p, that of q, and as bits the images that have passed test 1."""
    candidates: Array
    """[candidate, spin]. The images that have passed test 3."""
    candidate_count: Array

    @staticmethod
    def empty(hits: Hits, capacity: int) -> "Pairs":
        shape, waiting = hits.costs.shape, zeros((3, MOST_WAITING + STRIP), np.int64)
        lags, syndromes = zeros((*shape, PAIR_LAGS), np.int8), zeros((*shape, SYNDROME), np.uint8)
        found = zeros((capacity + 1, SPINS), np.int8), zeros(1, np.int64)
        return Pairs(zeros(shape, np.int64), lags, zeros(shape, np.int32), syndromes, waiting, *found)


@inlined
def _for_each_image(planes: Array, lag_bits: int) -> Vector:
    return choose_bytes(lanes.reinterpret(full(lag_bits, np.int32, 4), np.uint8), load(planes, 0, SYNDROME))


@inlined
def describe(
    images: Images, group: int, support: int, even: Lists, odd: Lists, hits: Hits, pairs: Pairs
) -> None:
    """(A + B − N)/2 + 1 = ⌊(A + 3)/2⌋ + ⌊(B − N)/2⌋, and where that is odd, nothing carries from bit 0."""
    real_lags = (1 << min(images.h - 1, _TESTED_LAGS)) - 1
    # The support's share of a syndrome goes with p.
    shared = xor_tabled(full(0, np.uint8, SYNDROME), images.by_support, group, support)
    for part in range(2):
        for hit in range(hits.counts[part]):
            row, column = item(hits.rows, (part, hit)), item(hits.columns, (part, hit))
            pattern = item(even.patterns, row) | item(odd.patterns, column)
            lags = load(even.lags, (row, 0), PAIR_LAGS) + load(odd.lags, (column, 0), PAIR_LAGS)
            doubled = lanes.first_lanes(lags, _TESTED_LAGS) + (-images.n if part else 3)
            syndrome = shared ^ _for_each_image(images.planes, to_bits((doubled & 4) != 0))
            store(pairs.patterns, (part, hit), pattern)
            store(pairs.lags, (part, hit, 0), lags)
            store(pairs.parities, (part, hit), to_bits((doubled & 2) != 0) & real_lags)
            syndrome = xor_tabled(syndrome, images.by_pattern, group, pattern >> 1)
            store(pairs.syndromes, (part, hit, 0), syndrome)
        shared = full(0, np.uint8, SYNDROME)


@inlined
def first_test(
    images: Images, group: int, hits: Hits, pairs: Pairs, budget: int, at: tuple[int, int, int], waiting: int
) -> tuple[int, int]:
    """Pair a part's hit with a strip of the other's, from `first` on. Return the pairs, and how many wait."""
    part, hit, first = at
    left, other_part, listed = budget - item(hits.costs, (part, hit)), 1 - part, hits.counts[1 - part] - first
    others = to_bits(load(hits.costs, (other_part, first), STRIP) <= left)
    others &= -1 if listed >= STRIP else ~(-1 << listed)
    count, real_images = count_bits(others), (1 << min(images.multipliers - group * IMAGES, IMAGES)) - 1
    parities, syndrome = item(pairs.parities, (part, hit)), load(pairs.syndromes, (part, hit, 0), SYNDROME)
    while others:
        other = first + lowest_bit(others)
        is_even = _for_each_image(images.planes, parities ^ item(pairs.parities, (other_part, other)))
        is_four = (syndrome ^ load(pairs.syndromes, (other_part, other, 0), SYNDROME)) & is_even
        room = left - item(hits.costs, (other_part, other))
        # Halving twice moves fewer lanes within registers than quartering does.
        fours = fold(fold(lanes.count_lane_bits(is_four), 2), 2)
        passed = to_bits(fours <= min(room >> 4, _TESTED_LAGS)) & real_images
        store(pairs.waiting, (part, waiting), hit)
        store(pairs.waiting, (other_part, waiting), other)
        store(pairs.waiting, (2, waiting), passed)
        waiting, others = waiting + (passed != 0), lanes.without_lowest_bit(others)
    return count, waiting


@inlined
def later_tests(
    images: Images, group: int, support: int, hits: Hits, pairs: Pairs, waiting: int, budget: int, bound: int
) -> tuple[int, int]:
    """Return how many images of the waiting pairs have passed test 1, and how many pass test 2."""
    at = firsts = seconds = 0
    while at < waiting:
        p, q = item(pairs.waiting, (0, at)), item(pairs.waiting, (1, at))
        passed = item(pairs.waiting, (2, at))
        image, passed = group * IMAGES + lowest_bit(passed), lanes.without_lowest_bit(passed)
        store(pairs.waiting, (2, at), passed)
        at, firsts = at + (passed == 0), firsts + 1

        pattern = item(pairs.patterns, (0, p)) | item(pairs.patterns, (1, q))
        words = lanes.joined(full(pattern, np.int64, 1), full(pattern ^ ~support ^ ODD_PLACES, np.int64, 1))
        sequence = lanes.reinterpret(words, np.uint8)
        sums = load(pairs.lags, (0, p, 0), PAIR_LAGS) + load(pairs.lags, (1, q, 0), PAIR_LAGS)
        moved = lanes.first_lanes(choose_bytes(sums, load(images.outer_lags, (image, 0), 16)), OUTER_LAGS)
        d = convert(moved, np.int32) - _outer_correlations(images.ends, images.outer_terms, image, sequence)
        # d is even, so bit 2 of its square says whether d/2 is odd.
        if total(d * d & ~4) <= budget - item(hits.costs, (0, p)) - item(hits.costs, (1, q)):
            seconds, spins = seconds + 1, pairs.candidates[pairs.candidate_count[0]]
            pairs.candidate_count[0] += _is_within(bound, images.n, images.spins, image, sequence, spins)
            if pairs.candidate_count[0] == len(pairs.candidates):
                raise BufferError
    return firsts, seconds


@inlined
def _outer_correlations(ends: Array, terms: Array, image: int, sequence: Vector) -> Vector:
    """c_{M−j} of an image, for each outer j."""
    chosen = choose_bytes(sequence, load(ends, (image, 0, 0), 64))
    bits = to_bits(chosen & load(ends, (image, 1, 0), 64) != load(ends, (image, 2, 0), 64))
    partners = full(bits >> 32, np.int32, OUTER_LAGS) >> load(terms, (0, 0), OUTER_LAGS)
    negative = lanes.count_lane_bits((partners ^ bits) & load(terms, (1, 0), OUTER_LAGS))
    return load(terms, (2, 0), OUTER_LAGS) - (negative << 2)


@subroutine
def _is_within(bound: int, n: int, sources: Array, image: int, sequence: Vector, spins: Array) -> bool:
    """Test 3. It leaves the image in `spins`."""
    chosen = choose_bytes(sequence, load(sources, (image, 0, 0), SPINS))
    is_plus = chosen & load(sources, (image, 1, 0), SPINS) == load(sources, (image, 2, 0), SPINS)
    store(spins, 0, lanes.where(is_plus, full(1, np.int8, SPINS), -1))
    energy = 0
    for lag in range(2, n, 2):
        c = n - lag
        for at in range(0, n - lag, 64):
            differ = to_bits(load(spins, at, 64) != load(spins, at + lag, 64))
            c -= 2 * count_bits(differ << max(at + 64 + lag - n, 0))
        energy += c * c
        if energy > bound:
            return False
    return True
