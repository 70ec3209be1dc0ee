"""Finds the patterns of one part whose cost is within a limit. See docs/math/fold-skew.md, "The scan".

A pattern of a part is a row, which has the signs of its even places, and a column, which has the odd ones.
With x the lags of the row, y those of the column, and w_j = 2, or 1 for j = h/2,

    cost = charges + norm(x) + norm(y) + Σ_{0<j≤h/2} w_j x_j · 2 y_j.

A matrix holds 2y + 80 for 16 columns, so that its bytes are not negative. The row's norm makes up for the 80.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.fold_skew.lists import MOST_LOAD, Lists
from labs.vector import lanes, products
from labs.vector.jit import as_int64, inlined
from labs.vector.lanes import convert, full, item, load, lowest_bit, prefetch, store, to_bits
from labs.vector.memory import Array, aligned, zeros
from labs.vector.products import COLUMNS_AT_ONCE, MATRIX_ROWS, Sum, as_matrices, plus_matrix_product
from labs.vector.reductions import least, total
from labs.vector.values import Vector

MOST_HITS, MOST_TILES = 1 << 19, 1 << 25
"""A scan refuses the bound past either, which bounds its memory and its time."""
_BIAS = 80
_MOST_LAGS = 20
_WORDS = _MOST_LAGS // COLUMNS_AT_ONCE
_TILE_ROWS = 4
_TILE = _TILE_ROWS * MATRIX_ROWS
# The scan is compiled for three numbers of lags, so that a matrix stays in registers.
_SMALL, _MEDIUM, _LARGE = (MATRIX_ROWS * (lags + -lags % COLUMNS_AT_ONCE) for lags in (16, 18, _MOST_LAGS))


class Rows(NamedTuple):
    """The two lists of one even support, as the scan reads them."""

    starts: Array
    """[part]."""
    weights: Array
    """[lag]. w."""
    factors: Array
    """w x, in `_WORDS` words for each row."""
    norms: Array
    signs: Array
    """[row]. Its pattern, packed."""
    costs: Array
    """[row]. Its norm and its charges, under the support at hand."""
    stops: Array
    """[part, load]. The first row that is heavier, up to the load `heaviest[part]`."""
    heaviest: Array

    @staticmethod
    def empty(h: int, even: Lists) -> "Rows":
        weights = aligned(np.clip(h + 1 - 2 * np.arange(1, _MOST_LAGS + 1), 0, 2), np.int8)
        factors, norms, signs, costs = (zeros(len(even.norms) * each, np.int32) for each in (_WORDS, 1, 1, 1))
        stops = zeros((2, MOST_LOAD + 1), np.int32)
        return Rows(even.starts, weights, factors, norms, signs, costs, stops, zeros(2, int))


class Columns(NamedTuple):
    """The odd lists of a stage, as the scan reads them. Matrix k has the entries from 16k on."""

    starts: Array
    """[list]. Its first matrix."""
    matrices: Array
    norms: Array
    loads: Array
    """[matrix]. The least."""

    @staticmethod
    def of(h: int, odd: Lists) -> "Columns":
        size = min(size for size in (_SMALL, _MEDIUM, _LARGE) if size >= MATRIX_ROWS * (h // 2))
        count = odd.starts[-1]
        matrices = as_matrices(2 * odd.lags[:count, : size // MATRIX_ROWS].view(np.uint8) + _BIAS)
        loads = aligned(odd.loads[:count:MATRIX_ROWS], np.int16)
        return Columns(odd.starts // MATRIX_ROWS, matrices, odd.norms, loads)


class Hits(NamedTuple):
    counts: Array
    rows: Array
    """[part, hit], like the next two."""
    columns: Array
    costs: Array
    marks: Array
    """The tiles of one scan that have a hit: the matrix in the upper 32 bits, and the first row below."""
    sums: Array
    """64 for each mark: the costs in its tile, but for the norms of the columns."""

    @staticmethod
    def empty(even: Lists) -> "Hits":
        rows, columns = (zeros((2, MOST_HITS + 2 * _TILE), np.int32) for _ in range(2))
        marks = zeros(MOST_HITS + len(even.norms) // _TILE_ROWS + 2, np.int64)
        costs, sums = zeros(rows.shape, np.int16), zeros(len(marks) * _TILE, Sum)
        return Hits(zeros(2, int), rows, columns, costs, marks, sums)


@inlined
def _packed(even_bits: int) -> int:
    """In 32 bits. The places from 32 on move to odd bits."""
    return (even_bits | even_bits >> 31) & 0xFFFF_FFFF


@inlined
def lay_out(even: Lists, rows: Rows) -> None:
    for part in range(2):
        filled = 0
        for row in range(even.starts[part], even.starts[part + 1]):
            factor = load(even.lags, (row, 0), _MOST_LAGS) * load(rows.weights, 0, _MOST_LAGS)
            products.store_factor(rows.factors, row * _WORDS, factor)
            store(rows.norms, row, item(even.norms, row) - _BIAS * total(convert(factor, np.int16)))
            store(rows.signs, row, _packed(item(even.patterns, row)))
            if item(even.loads, row) <= MOST_LOAD:
                while filled < item(even.loads, row):
                    store(rows.stops, (part, filled), row)
                    filled += 1
                store(rows.stops, (part, filled), row + 1)
            elif row == even.starts[part]:
                store(rows.stops, (part, 0), row)
        rows.heaviest[part] = filled


@inlined
def _stop(rows: Rows, part: int, most_load: int) -> int:
    return item(rows.stops, (part, min(most_load, item(rows.heaviest, part))))


@inlined
def charge(rows: Rows, part: int, most_load: int, preferred: int, twice: int, once: int) -> None:
    """Set the costs of the rows up to a load. A spin that is not the preferred one pays 4, once or twice."""
    for row in range(item(rows.starts, part), _stop(rows, part, most_load), MATRIX_ROWS):
        wrong = load(rows.signs, row, MATRIX_ROWS) ^ _packed(preferred)
        costs = load(rows.norms, row, MATRIX_ROWS) + (lanes.count_lane_bits(wrong & _packed(twice)) << 3)
        store(rows.costs, row, lanes.where((wrong & _packed(once)) == 0, costs, costs + 4))


@inlined
def scan(
    rows: Rows, columns: Columns, odd_list: int, allowance: int, limit: int, falls: bool, hits: Hits
) -> tuple[int, int, int]:
    """Mark each tile that has a cost within the limit. Return the marks, the least cost, and the tiles tried.

    A row and a column whose loads add up to more than limit + allowance are beyond the limit. If the limit
    `falls`, only the least cost is sought. If nothing is within the limit, that is given as limit + 1.
    """
    count, tiles, lowest, size = as_int64(0), 0, limit + 1, columns.matrices.shape[1]
    for at in range(item(columns.starts, odd_list), item(columns.starts, odd_list + 1)):
        start = item(rows.starts, odd_list % 2)
        stop = _stop(rows, odd_list % 2, max(limit + allowance - item(columns.loads, at), 0))
        if stop == start:
            break
        if count > MOST_HITS or tiles > MOST_TILES:
            raise BufferError
        norms = convert(load(columns.norms, at * MATRIX_ROWS, MATRIX_ROWS), Sum)
        task = rows, start, stop, at, limit - norms, hits, count
        if size == _SMALL:
            count, sums = _sweep(load(columns.matrices, (at, 0), _SMALL), *task)
        elif size == _MEDIUM:
            count, sums = _sweep(load(columns.matrices, (at, 0), _MEDIUM), *task)
        else:
            count, sums = _sweep(load(columns.matrices, (at, 0), _LARGE), *task)
        lowest, tiles = min(lowest, least(sums + norms)), tiles + (stop - start) // _TILE_ROWS
        if falls:
            count, limit = as_int64(0), lowest - 1
    return count, lowest, tiles


@inlined
def _sweep(
    matrix: Vector, rows: Rows, row: int, stop: int, at: int, most: Vector, hits: Hits, count: int
) -> tuple[int, Vector]:
    """Pass rows by one matrix. Return the count of marks, and each column's least sum, or its most + 1."""
    lowest = most + 1
    while row < stop:
        # Every tile is written down, and the next overwrites it unless it has a hit. A branch costs more.
        in_tile = most
        for k in range(_TILE_ROWS):
            sums = full(item(rows.costs, row + k), Sum, MATRIX_ROWS)
            sums = plus_matrix_product(rows.factors, (row + k) * _WORDS, matrix, sums)
            store(hits.sums, count * _TILE + k * MATRIX_ROWS, sums)
            in_tile = lanes.minimum(in_tile, sums) if k else sums
        store(hits.marks, count, at << 32 | row)
        count += to_bits(in_tile <= most) != 0
        lowest, row = lanes.minimum(lowest, in_tile), row + _TILE_ROWS
    return count, lowest


@inlined
def collect(count: int, odd: Lists, limit: int, part: int, hits: Hits) -> None:
    """List the hits of the marked tiles."""
    hit = 0
    for mark in range(count):
        tile = item(hits.marks, mark)
        first_column, first_row = (tile >> 32) * MATRIX_ROWS, tile & 0xFFFF_FFFF
        most = limit - convert(load(odd.norms, first_column, MATRIX_ROWS), Sum)
        chosen = to_bits(load(hits.sums, mark * _TILE, _TILE) <= lanes.repeat(most, _TILE_ROWS))
        if hit > MOST_HITS:
            raise BufferError
        while chosen:
            lane = lowest_bit(chosen)
            column = first_column + lane % MATRIX_ROWS
            prefetch(odd.lags, (column, 0))
            store(hits.rows, (part, hit), first_row + lane // MATRIX_ROWS)
            store(hits.columns, (part, hit), column)
            store(hits.costs, (part, hit), item(hits.sums, mark * _TILE + lane) + item(odd.norms, column))
            hit, chosen = hit + 1, lanes.without_lowest_bit(chosen)
    hits.counts[part] = hit


@inlined
def prefetch_lightest(columns: Columns, k: int) -> None:
    """Of the k-th support. A stage's lists outgrow the inner caches."""
    for odd_list in range(2 * k, 2 * k + 2):
        at = item(columns.starts, odd_list)
        prefetch(columns.loads, at)
        prefetch(columns.norms, at * MATRIX_ROWS)
        for byte in range(0, _SMALL, 64):
            prefetch(columns.matrices, (at, byte))
