"""The operations that have a lowering of their own, against numpy."""

import numba
import numpy as np
import pytest

from labs.vector.lanes import (
    BYTE_LANES,
    WORD_LANES,
    add_saturated,
    first_lanes,
    load,
    minus_product,
    plus_product,
    reinterpret,
    square_high,
    store,
    to_bits,
    without_lowest_bit,
)
from labs.vector.products import MATRIX_ROWS, Sum, as_matrices, plus_matrix_product, store_factor
from labs.vector.reductions import any_at_most, total
from labs.vector.shuffles import (
    choose_bytes,
    look_up_bytes,
    look_up_words,
    majority,
    store_chosen,
    store_word_table,
    transposed,
)
from labs.vector.target import FUSES

MANY = 4 * BYTE_LANES


@pytest.fixture
def generator():
    return np.random.default_rng(0)


def test_bytes_are_looked_up(generator):
    @numba.njit
    def look_up(table, entries, out):
        store(out, 0, look_up_bytes(table, 0, load(entries, 0, MANY)))

    table, out = generator.integers(1, 256, 16, np.uint8), np.zeros(MANY, np.uint8)
    entries = generator.integers(0, 16, MANY, np.uint8)
    look_up(table, entries, out)
    assert out.tolist() == table[entries].tolist()


@pytest.mark.parametrize(("size", "count"), [(16, 256), (32, 64), (48, 16), (64, 128)])
def test_bytes_are_chosen_from_a_vector(generator, size, count):
    @numba.njit
    def choose(table, entries, out):
        store(out, 0, choose_bytes(load(table, 0, size), load(entries, 0, count)))

    table, out = generator.permutation(256)[:size].astype(np.uint8), np.zeros(count, np.uint8)
    for entries in generator.integers(0, size, (20, count), np.uint8):
        choose(table, entries, out)
        assert out.tolist() == table[entries].tolist()


def test_a_matrix_multiplies_a_factor_and_the_sums_wrap(generator):
    columns, size = 20, 20 * MATRIX_ROWS

    @numba.njit
    def multiply(matrices, factor, words, sums):
        store_factor(words, 3, load(factor, 0, columns))
        matrix = load(matrices, (1, 0), size)
        store(sums, 0, plus_matrix_product(words, 3, matrix, load(sums, 0, MATRIX_ROWS)))

    for _ in range(20):
        rows = generator.integers(0, 256, (2 * MATRIX_ROWS, columns), np.uint8)
        factor = generator.integers(-64, 65, columns, np.int8)
        sums = generator.integers(np.iinfo(Sum).min, np.iinfo(Sum).max, MATRIX_ROWS, Sum)
        expected = (sums + rows[MATRIX_ROWS:].astype(int) @ factor).astype(Sum)
        multiply(as_matrices(rows), factor, np.zeros(3 + columns, np.int32), sums)
        assert sums.tolist() == expected.tolist()


@pytest.mark.parametrize(("number", "rest"), [(0, 0), (12, 8), (-1, -2), (-(2**63), 0)])
def test_the_lowest_bit_is_cleared(number, rest):
    assert numba.njit(lambda bits: without_lowest_bit(bits))(number) == rest


def test_words_are_added_up_and_read_as_bytes(generator):
    @numba.njit
    def both(words, out):
        store(out, 0, first_lanes(reinterpret(load(words, 0, 40), np.uint8), 24))
        return total(load(words, 0, 40))

    words, out = generator.integers(-(2**25), 2**25, 40, np.int32), np.zeros(24, np.uint8)
    assert both(words, out) == words.sum()
    assert out.tobytes() == words.tobytes()[:24]


def test_words_are_looked_up_and_squared(generator):
    @numba.njit
    def look_up(table, stored, entries, out):
        store_word_table(stored, 0, load(table, 0, 16))
        words = look_up_words(stored, 0, load(entries, 0, WORD_LANES))
        store(out, (0, 0), words)
        store(out, (1, 0), square_high(words))

    for _ in range(20):
        table = np.array([0, -32768, 32767, *generator.integers(-32768, 32768, 13)], np.int16)
        entries, out = generator.integers(0, 16, WORD_LANES, np.int16), np.zeros((2, WORD_LANES), np.int16)
        look_up(table, np.zeros(16, np.int16), entries, out)
        assert out.tolist() == [table[entries].tolist(), ((table[entries].astype(int) ** 2) >> 16).tolist()]


def test_chosen_words_are_stored_side_by_side(generator):
    @numba.njit
    def keep_small(words, limit, out):
        store_chosen(out, 1, load(words, 0, 64), to_bits(load(words, 0, 64) <= limit))

    for limit in range(-1100, 1101, 50):
        words, out = generator.integers(-1000, 1000, 64, np.int16), np.full(70, 5555, np.int16)
        keep_small(words, limit, out)
        assert out[: 1 + (words <= limit).sum()].tolist() == [5555, *words[words <= limit]]
        assert out[65:].tolist() == [5555] * 5


def test_a_majority_has_the_bits_that_two_of_three_have(generator):
    @numba.njit
    def vote(words, out):
        first, second = load(words, (0, 0), 16), load(words, (1, 0), 16)
        store(out, (0, 0), majority(first, second, load(words, (2, 0), 16)))
        store(out, (1, 0), majority(first, second, words[2, 0]))

    words, out = generator.integers(-(2**63), 2**63, (3, 16)), np.zeros((2, 16), np.int64)
    vote(words, out)
    x, y, z = words
    assert out.tolist() == [(x & y | x & third | y & third).tolist() for third in (z, z[0])]


def test_a_matrix_of_bytes_is_transposed(generator):
    transpose = numba.njit(lambda matrix, out: store(out, (0, 0), transposed(load(matrix, (0, 0), 512))))
    matrix, out = generator.integers(256, size=(32, 16), dtype=np.uint8), np.zeros((16, 32), np.uint8)
    transpose(matrix, out)
    assert (out == matrix.T).all()


@pytest.mark.parametrize("dtype", [np.uint8, np.int16])
def test_a_saturated_sum_stays_within_its_type(generator, dtype):
    add = numba.njit(lambda x, y: store(x, 0, add_saturated(load(x, 0, MANY), load(y, 0, MANY))))
    limits = np.iinfo(dtype)
    x, y = generator.integers(limits.min, limits.max, (2, MANY), dtype)
    expected = np.clip(x.astype(int) + y, limits.min, limits.max)
    add(x, y)
    assert (x == expected).all()


def test_one_small_lane_is_seen_wherever_it_is():
    @numba.njit
    def has_small(values, limit):
        return any_at_most(load(values, 0, MANY), limit)

    for values in 200 - 70 * np.eye(MANY, dtype=np.uint8):
        assert (has_small(values, 129), has_small(values, 130)) == (False, True)


def test_a_product_is_fused_only_where_that_is_asked():
    @numba.njit
    def three_ways(values):
        x, one = load(values, (0, 0), 8), load(values, (1, 0), 8)
        store(values, (0, 0), x * x - one)
        store(values, (1, 0), plus_product(0 - one, x, x))
        store(values, (2, 0), minus_product(one, x, x))

    values = np.repeat(np.float32([[1 + 2**-13], [1], [0]]), 8, axis=1)
    three_ways(values)
    fused = 2**-12 + FUSES * 2**-26
    assert values[:, 0].tolist() == [2**-12, fused, -fused]
