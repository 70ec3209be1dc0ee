"""Tables that give a sequence's images, and what is affine in its bits.

See docs/math/fold-skew.md, "Unfolding".

A sequence is held in two words. Bit i of the first is set if s_i = −1, and bit i of the second if s_{M−i} is.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_skew.circle import ODD_PLACES, Circle
from labs.vector.jit import inlined
from labs.vector.lanes import item, load
from labs.vector.memory import Array, aligned, zeros
from labs.vector.values import Vector

IMAGES = 32
"""They are tested in groups of this many."""
SYNDROME = 4 * IMAGES
"""Byte 32k + i of a syndrome has the lags 8k + 1 … 8k + 8 of image i."""
_CHUNKS, _CHUNK_BITS = 5, 8
"""They cover the longest length's h bits. A fixed count unrolls the look-ups."""
OUTER_LAGS = 8
PAIR_LAGS = 48
"""More than any length has, so that the last lane is zero."""
SPINS = 256
"""Room for a sequence, and for a load of 64 spins from its end."""


class Images(NamedTuple):
    n: int
    h: int
    epsilon: int
    multipliers: int
    preferences: Array
    """[chunk, bits of a support, 2]. Bit i: whether d_j / 2 is odd if s_i = +1, for 2j = M − i and 2j = i."""
    by_support: Array
    """[group, (chunk, bits, byte)]. With `by_pattern`, the syndrome: (c_{M−j} − N)/4 mod 2, at lag ±aj."""
    by_pattern: Array
    """The same, for the bits of a pattern from place 1 on."""
    spins: Array
    """[image, 3, spin]. Where in the two words each spin is: see `_sources`."""
    ends: Array
    """The same for 32 spins of each end: those from 0 on, and those from 2(M − j) on for the last outer j."""
    outer_lags: Array
    """[image, 16]. For each outer j, the lane of the lag ±aj. A spare lane names one that holds zero."""
    outer_terms: Array
    """[3, outer j]. With k = M − j: how far the second end lies before spin 2k, half of c_k's terms as bits,
    and c_k if all those terms are positive."""
    planes: Array
    """[byte of a syndrome]. Which byte of a word of lags it belongs to."""


def images(circle: Circle) -> Images:
    n, h, m = circle.n, circle.h, circle.m
    sources = _sources(circle)
    # The sequence whose support and pattern are 0, then one for each bit of the support and of the pattern.
    units = [0, *(1 << bit for bit in range(h))]
    supports, patterns = np.array(units + [0] * h), np.array([0] * h + [2 * unit for unit in units])
    words = np.stack([patterns, patterns ^ ~supports ^ ODD_PLACES], 1).astype("<i8").view(np.uint8)
    spins = 1 - 2 * (words[:, sources[:, 0]] & sources[:, 1] != sources[:, 2]).view(np.int8)

    def correlation(spins: Array, j: int) -> Array:
        return (spins[..., 2 * j :] * spins[..., : n - 2 * j]).sum(-1)

    preferences = np.zeros((h + 1, 2), np.int64)
    bits = np.zeros((len(spins), -(-len(sources) // IMAGES) * IMAGES, max(h, 32)), bool)
    moved = np.array([[circle.folded(a * j) - 1 for j in range(1, h)] for a in circle.multipliers], np.int64)
    for j in range(1, h):
        outer = correlation(spins, m - j)
        bits[:, range(len(sources)), moved[:, j - 1]] = (outer - n) // 4 % 2
        is_odd = (correlation(spins[: h + 1, 0], j) - outer[: h + 1, 0]) // 4 % 2
        preferences[:, int(2 * j < h)] |= is_odd << circle.folded(2 * j)
    planes = np.packbits(bits[..., :32], -1, "little").reshape(len(bits), -1, IMAGES, 4)
    syndromes = planes.swapaxes(2, 3).reshape(len(bits), -1, SYNDROME)

    last_outer = min(h - 1, 26 - circle.epsilon)
    right = np.minimum(2 * (m - last_outer) + np.arange(32), n - 1)
    outer_lags, outer_terms = np.full((len(sources), 16), PAIR_LAGS - 1), zeros((3, OUTER_LAGS), np.int32)
    for lane, j in enumerate(range(last_outer, 0, -1)[:OUTER_LAGS]):
        # The terms of c_k come in equal pairs, but for s_{−k} s_k = (−1)^k.
        pairs = n // 2 - (m - j)
        outer_lags[:, lane] = moved[:, j - 1]
        outer_terms[:, lane] = 2 * lane, (1 << pairs) - 1, 2 * pairs + (-1) ** j
    preferred = _chunk_tables(preferences[0], preferences[1:] ^ preferences[0])
    by_support = _syndrome_tables(syndromes[0], syndromes[1 : h + 1] ^ syndromes[0])
    by_pattern = _syndrome_tables(0, syndromes[h + 1 :] ^ syndromes[0])
    whole = aligned(np.pad(sources, [(0, 0), (0, 0), (0, SPINS - n)]), np.uint8)
    ends = aligned(sources[:, :, [*np.minimum(range(32), n - 1), *right]], np.uint8)
    last = aligned(outer_lags, np.uint8), outer_terms, aligned(np.arange(SYNDROME) // IMAGES, np.uint8)
    return Images(n, h, circle.epsilon, len(sources), preferred, by_support, by_pattern, whole, ends, *last)


def _sources(circle: Circle) -> Array:
    """[image, 3, spin]. A byte of the two words, a mask of one bit, and what that gives if the spin is +."""
    h, m, n = circle.h, circle.m, circle.n
    places = np.outer(circle.multipliers, np.arange(n) - n // 2) % (2 * m)
    is_negated = (places > m) * places % 2
    places = np.minimum(places, 2 * m - places)
    byte, bit = divmod(np.where(places <= h, places, 64 + m - places), 8)
    return np.stack([byte, 1 << bit, is_negated << bit], 1).astype(np.uint8)


def _chunk_tables(constant: Array | int, changes: Array) -> Array:
    """[chunk, its bits, …]. A word's entries xor to the constant and the changes of all its set bits."""
    tables = zeros((_CHUNKS, 1 << _CHUNK_BITS, *changes.shape[1:]), changes.dtype)
    tables[0, 0] = constant
    for index, change in enumerate(changes):
        chunk, bit = divmod(index, _CHUNK_BITS)
        tables[chunk, 1 << bit : 2 << bit] = tables[chunk, : 1 << bit] ^ change
    return tables


def _syndrome_tables(constant: Array | int, changes: Array) -> Array:
    by_group = np.moveaxis(_chunk_tables(constant, changes), 2, 0)
    return aligned(by_group.reshape(len(by_group), -1), np.uint8)


@inlined
def _chunk(word: int, chunk: int) -> int:
    return word >> _CHUNK_BITS * chunk & ((1 << _CHUNK_BITS) - 1)


@inlined
def preferences(tables: Array, support: int) -> tuple[int, int]:
    first = second = 0
    for chunk in range(_CHUNKS):
        first ^= item(tables, (chunk, _chunk(support, chunk), 0))
        second ^= item(tables, (chunk, _chunk(support, chunk), 1))
    return first, second


@inlined
def xor_tabled(syndrome: Vector, tables: Array, group: int, word: int) -> Vector:
    for chunk in range(_CHUNKS):
        syndrome ^= load(tables, (group, ((chunk << _CHUNK_BITS) + _chunk(word, chunk)) * SYNDROME), SYNDROME)
    return syndrome
