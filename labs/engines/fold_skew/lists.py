"""The sign patterns of the even or the odd places of a part, sorted by load.

See docs/math/fold-skew.md, "Loads".

With x_j the lags of a pattern, a_t its amplitudes and g(a) = max(κ − |a|, 0)³ (κ + 3|a|) / 3,

    norm = Σ_{0<j<h} x_j²,        load ≤ norm + κ⁴/3 − mean_t g(a_t).

An even pattern and an odd one, of masses x_0 and y_0, together cost at least their loads − κ⁴/3 − 2 x_0 y_0.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_skew.circle import ODD_PLACES, Circle
from labs.vector import lanes
from labs.vector.jit import as_int64, inlined, lean_kernel, subroutine
from labs.vector.lanes import convert, count_bits, full, item, load, lowest_bit, store, without_lowest_bit
from labs.vector.memory import Array, aligned, zeros
from labs.vector.products import MATRIX_ROWS
from labs.vector.reductions import total
from labs.vector.values import Vector

LAGS = 64
"""Lane j − 1 holds lag j. Those from h − 1 to 55 are zero."""
_USED_LAGS = 40
_FREQUENCIES = 24
MOST_LOAD = 10_000
"""A heavier pattern is dropped, so that the scan's sums fit in 16 bits."""
_PADDING_NORM = 20_000
"""Beyond every limit."""
_MARGIN = 0.25
"""For the rounding of floats."""
_KNEE_SQUARED = 0.35
"""κ² / N. Any value is sound, and this one prunes best."""


class Terms(NamedTuple):
    """What each place adds. A variant is 2 × (bit 0 of the support) + part, where p is 0 and q is 1."""

    h: int
    products: Array
    """[variant, place i, place k, whether s_i s_k = −1, lag]. Their terms in the lags."""
    waves: Array
    """[variant, place, frequency]. Its term in the amplitudes, if its spin is +."""
    masses: Array
    """[variant, place]. Four times its term in lag 0."""
    weights: Array
    """[part, frequency]. Its share in the mean."""
    knee: float
    """κ."""
    ceiling: int
    """κ⁴/3, which is whole."""


def terms(circle: Circle) -> Terms:
    h, m = circle.h, circle.m
    products = zeros((4, h + 1, h + 1, 2, LAGS), np.int8)
    waves, weights = zeros((4, h + 1, _FREQUENCIES), np.float32), zeros((2, _FREQUENCIES), np.float32)
    masses, places = zeros((4, h + 1), np.int64), np.arange(h + 1)
    for variant in range(4):
        part, twist, last_spin = variant % 2, (-1) ** variant, 1 if variant // 2 else -1
        # Row i is the part over one period, if place i alone is in it.
        rows = np.zeros((h + 1, m))
        rows[places[1:], m - places[1:]] = twist * (-1) ** places[1:]
        rows[places, places] = 1
        rows[0, 0] = 0.5 + twist * circle.epsilon * last_spin
        periods = np.hstack([rows, twist * rows])
        for j in range(1, h):
            crossed = np.einsum("ix,kx->ik", rows, periods[:, 2 * j : 2 * j + m])
            products[variant, :, :, 0, j - 1] = crossed + crossed.T - np.diag(crossed.diagonal())
        masses[variant] = 4 * (rows**2).sum(1)
        turns = np.arange(part, h + 1, 2)
        spectra = np.einsum("ix,xt->it", rows, np.exp(1j * np.pi / m * np.outer(np.arange(m), turns)))
        waves[variant, :, : len(turns)] = np.where(places[:, None] % 2, spectra.imag, spectra.real)
        weights[part, : len(turns)] = np.where(turns % h, 2, 1) / h
    products[:, :, :, 1] = -products[:, :, :, 0]
    ceiling = round((_KNEE_SQUARED * circle.n) ** 2 / 3) + 1
    return Terms(h, products, waves, masses, weights, (3 * ceiling) ** 0.25, ceiling)


class Lists(NamedTuple):
    """List 2k + part is of the k-th support held. Its entries begin at a multiple of `MATRIX_ROWS`."""

    starts: Array
    """[list]. And the end of the last."""
    places: Array
    """[list]. As bits."""
    masses: Array
    """[list]. Four times lag 0."""
    lags: Array
    """[entry, lag]."""
    patterns: Array
    """[entry]. It lies in the last lanes of the lags, so that one cache line holds both. Write it second."""
    norms: Array
    loads: Array

    @staticmethod
    def empty(count: int, entries: int) -> "Lists":
        entries += count * MATRIX_ROWS
        starts, places, masses = (zeros(count + 1, np.int64) for _ in range(3))
        norms, loads = (zeros(entries, np.int16) for _ in range(2))
        lags = zeros((entries, LAGS), np.int8)
        return Lists(starts, places, masses, lags, lags.view(np.int64)[:, -1], norms, loads)


class Draft(NamedTuple):
    """One list before it is sorted."""

    entries: Lists
    amplitudes: Array
    """[entry, frequency]."""
    next_entry: Array
    """[load]. Where the next pattern of that load goes."""

    @staticmethod
    def empty(h: int) -> "Draft":
        most = 1 << h // 2
        return Draft(Lists.empty(1, most), zeros((most, _FREQUENCIES), np.float32), zeros(MOST_LOAD + 2, int))


def odd_lists(terms: Terms, draft: Draft, supports: Array) -> Lists:
    in_p = np.bitwise_count(supports).astype(np.int64)
    lists = Lists.empty(2 * len(supports), int((2**in_p + 2 ** ((terms.h + 1) // 2 - in_p)).sum()))
    _fill_all(terms, draft, lists, aligned(supports, np.int64), ODD_PLACES)
    return lists


@lean_kernel
def _fill_all(terms: Terms, draft: Draft, lists: Lists, supports: Array, parity: int) -> None:
    for k in range(len(supports)):
        fill(terms, draft, lists, k, supports[k], parity)


@subroutine
def fill(terms: Terms, draft: Draft, lists: Lists, k: int, support: int, parity: int) -> None:
    """Make both lists of the k-th support, after those of the one before. `parity` has its places' bits."""
    h = terms.h
    in_p = support | (1 - h % 2) << h
    for part in range(2):
        # The centre has a share in both parts.
        places = ((~in_p if part else in_p) | 1) & parity & ((2 << h) - 1)
        count, mass = _enumerate(terms, draft, 2 * (support & 1) + part, places)
        lists.places[2 * k + part], lists.masses[2 * k + part] = places, mass
        _sort(draft, count, lists, 2 * k + part)


@inlined
def _enumerate(terms: Terms, draft: Draft, variant: int, places: int) -> tuple[int, int]:
    """Draft every pattern whose first place is +. Return their number, and four times their mass."""
    entries, mass = draft.entries, 0
    lags, amplitudes = full(0, np.int8, LAGS), full(0, np.float32, _FREQUENCIES)
    rest = places
    while rest:
        i = lowest_bit(rest)
        lags += _field(terms.products, variant, i, rest, as_int64(0))
        amplitudes += load(terms.waves, (variant, i, 0), _FREQUENCIES)
        mass += item(terms.masses, (variant, i))
        rest = without_lowest_bit(rest)

    free, pattern = without_lowest_bit(places), 0
    count = 1 << count_bits(free)
    for entry in range(count):
        if entry:
            # The next pattern is an earlier one with one more spin flipped.
            pattern = (pattern - free) & free
            earlier, i = without_lowest_bit(entry), lowest_bit(pattern)
            field = _field(terms.products, variant, i, places ^ 1 << i, pattern)
            lags = load(entries.lags, (earlier, 0), LAGS) - field - field
            wave = load(terms.waves, (variant, i, 0), _FREQUENCIES)
            amplitudes = load(draft.amplitudes, (earlier, 0), _FREQUENCIES) - (wave + wave)
        store(entries.lags, (entry, 0), lags)
        store(entries.patterns, entry, pattern)
        store(draft.amplitudes, (entry, 0), amplitudes)

        wide = convert(lanes.first_lanes(lags, _USED_LAGS), np.int32)
        norm, size = total(wide * wide), lanes.absolute(amplitudes)
        gap = lanes.maximum(terms.knee - size, 0)
        weights = load(terms.weights, (variant % 2, 0), _FREQUENCIES)
        relief = total(gap * gap * gap * (terms.knee + 3 * size) * weights) / 3
        its_load = norm + int(terms.ceiling - relief - _MARGIN)
        store(entries.norms, entry, norm)
        store(entries.loads, entry, min(its_load, MOST_LOAD + 1))
    return count, mass


@inlined
def _field(products: Array, variant: int, i: int, others: int, pattern: int) -> Vector:
    """The terms of place i, taken as +, with each of some places."""
    field = full(0, np.int8, LAGS)
    while others:
        k = lowest_bit(others)
        field += load(products, (variant, i, k, pattern >> k & 1, 0), LAGS)
        others = without_lowest_bit(others)
    return field


@inlined
def _sort(draft: Draft, count: int, lists: Lists, which: int) -> None:
    """A counting sort."""
    entries, next_entry, heaviest = draft.entries, draft.next_entry, 0
    for entry in range(count):
        its_load = item(entries.loads, entry)
        if its_load <= MOST_LOAD:
            next_entry[its_load] += 1
            heaviest = max(heaviest, its_load)
    stop = lists.starts[which]
    for its_load in range(heaviest + 1):
        next_entry[its_load], stop = stop, stop + next_entry[its_load]
    for entry in range(count):
        its_load = item(entries.loads, entry)
        if its_load <= MOST_LOAD:
            at = next_entry[its_load]
            next_entry[its_load] += 1
            store(lists.lags, (at, 0), load(entries.lags, (entry, 0), LAGS))
            store(lists.norms, at, item(entries.norms, entry))
            store(lists.loads, at, its_load)
    for its_load in range(heaviest + 1):
        next_entry[its_load] = 0
    while stop % MATRIX_ROWS or stop == lists.starts[which]:
        store(lists.lags, (stop, 0), full(0, np.int8, LAGS))
        lists.norms[stop], lists.loads[stop] = _PADDING_NORM, _PADDING_NORM
        stop += 1
    lists.starts[which + 1] = stop
