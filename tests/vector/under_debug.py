"""Tests that need LABS_DEBUG=1. test_debug.py runs them."""

import numba
import numpy as np
import pytest

from labs.engines import finds, numbering_named
from labs.engines.split_ordinary import invariants as ordinary_invariants
from labs.engines.split_ordinary.forms import COLUMNS, ROOTS
from labs.engines.split_ordinary.retired import InnerHeadSpace
from labs.engines.split_ordinary.walk import LIMIT, LOW_SQUARES
from labs.engines.split_skew import join as skew_join
from labs.engines.split_skew import lists as skew_lists
from labs.engines.split_skew.space import SkewSplitSpace
from labs.engines.tree.space import TreeSpace
from labs.errors import BadInput
from labs.heuristic import search as local_search
from labs.problem import Problem
from labs.vector.debug import DEBUG
from labs.vector.lanes import BYTE_LANES, WORD_LANES, convert, full, item, load, store
from labs.vector.products import MATRIX_ROWS, Sum, plus_matrix_product
from labs.vector.shuffles import choose_bytes, look_up_bytes, look_up_words, store_chosen, store_word_table
from labs.work import selftest
from tests import naive
from tests.engines.searching import comes_back, each_numbering, good_sequence, search, whole_list

assert DEBUG, "without the debug mode, these tests would write outside their arrays"

SHORT = {"ordinary": [3, 4, 5, 10, 17, 18], "skew": [3, 5, 7, 33, 35]}


@each_numbering
def test_short_lengths_are_listed_whole(entry):
    for n in SHORT[entry.kind]:
        for bound in naive.optimum(entry.kind, n), naive.loose_bound(entry.kind, n, 300):
            found = whole_list(entry.space_of(Problem(entry.kind, n)), bound)
            assert found == sorted(naive.classes(entry.kind, n, bound))


@each_numbering
def test_the_longest_lengths_stay_inside_their_arrays(entry):
    for n in entry.longest - (2 if entry.kind == "skew" else 1), entry.longest:
        space = entry.space_of(Problem(entry.kind, n))
        if entry.name != "fold-ordinary-1":
            assert comes_back(space, good_sequence(space.problem, 0))


def test_the_ordinary_fold_stays_inside_its_arrays_at_the_longest_lengths():
    """Under the energy of a quick walk it would take minutes, so these are the plants of the self-test."""
    assert selftest.find_plants(numbering_named("ordinary", "fold-ordinary-1"))


@each_numbering
def test_a_searcher_goes_on_after_its_buffer_has_overflowed(monkeypatch, entry):
    monkeypatch.setattr(finds, "CANDIDATE_CAPACITY", 100)
    space = entry.space_of(Problem(entry.kind, 32 if entry.kind == "ordinary" else 41))
    searcher, signs = space.searcher(), good_sequence(space.problem, 0)
    owner = space.owner(signs)
    for _ in range(2):
        with pytest.raises(BadInput, match="too many classes"):
            search(searcher, owner, owner + 1, 10**6)
    assert signs in search(searcher, owner, owner + 1, naive.energy(signs))


@pytest.mark.parametrize("n", [3, 33, 205, 207])
@pytest.mark.parametrize("kind", ["ordinary", "skew"])
def test_the_local_search_stays_inside_its_arrays(kind, n):
    found = local_search(Problem(kind, n), 2000)
    assert found.energy == naive.energy(found.signs)


ACCESSES = {
    "load": (8, lambda array, index: store(array, (0, 0), load(array, index, 8))),
    "store": (8, lambda array, index: store(array, index, full(1, np.int16, 8))),
    "item": (1, lambda array, index: item(array, index)),
    "store_chosen": (16, lambda array, index: store_chosen(array, index, full(1, np.int16, 16), 1)),
    "store_word_table": (16, lambda array, index: store_word_table(array, index, full(1, np.int16, 16))),
    "look_up_words": (
        16,
        lambda array, index: store(array, (0, 0), look_up_words(array, index, full(0, np.int16, WORD_LANES))),
    ),
}


@pytest.mark.parametrize("name", ACCESSES)
def test_an_access_outside_its_array_or_row_is_refused(name):
    count, access = ACCESSES[name][0], numba.njit(ACCESSES[name][1])
    array = np.zeros((3, 40), np.int16)
    access(array, (2, 40 - count))
    for index in (2, 41 - count), (3, 0), (-1, 0), (1, -1):
        with pytest.raises(IndexError, match="leaves its array"):
            access(array, index)
    with pytest.raises(IndexError, match="next row"):
        access(array, (1, 41 - count if count > 1 else 41))


def test_a_look_up_outside_its_table_is_refused():
    @numba.njit
    def look_up(tables, index, entries):
        store(entries, 0, look_up_bytes(tables, index, load(entries, 0, BYTE_LANES)))

    tables, entries = np.zeros(32, np.uint8), np.full(BYTE_LANES, 15, np.uint8)
    look_up(tables, 16, entries.copy())
    with pytest.raises(IndexError, match="leaves its array"):
        look_up(tables, 17, entries.copy())
    entries[-1] = 16
    with pytest.raises(IndexError, match="leaves its table"):
        look_up(tables, 0, entries)


def test_a_choice_outside_its_vector_is_refused():
    choose = numba.njit(
        lambda bytes_: store(bytes_, 0, choose_bytes(load(bytes_, 0, 48), load(bytes_, 0, 16)))
    )
    choose(np.full(48, 47, np.uint8))
    with pytest.raises(IndexError, match="leaves its table"):
        choose(np.full(48, 48, np.uint8))


def test_two_products_that_would_saturate_are_refused():
    size = 4 * MATRIX_ROWS

    @numba.njit
    def multiply(words, sums):
        matrix = full(255, np.uint8, size)
        store(sums, 0, plus_matrix_product(words, 0, matrix, load(sums, 0, MATRIX_ROWS)))

    multiply(np.full(8, 64, np.int8).view(np.int32), np.zeros(MATRIX_ROWS, Sum))
    with pytest.raises(OverflowError, match="do not fit"):
        multiply(np.full(8, 65, np.int8).view(np.int32), np.zeros(MATRIX_ROWS, Sum))


@pytest.mark.parametrize("value", [2.0**31, -(2.0**32), np.nan])
def test_a_float_that_does_not_fit_is_refused(value):
    to_words = numba.njit(lambda floats, words: store(words, 0, convert(load(floats, 0, 8), np.int16)))
    with pytest.raises(OverflowError, match="does not fit"):
        to_words(np.array([0] * 7 + [value], np.float32), np.zeros(8, np.int16))


def test_the_tree_sees_an_interval_that_has_wrapped_around():
    searcher = TreeSpace(Problem("ordinary", 18)).searcher()
    program = searcher._plan.program
    program[np.flatnonzero(program)[0] + 2] = -100  # the highest count of the first lag
    with pytest.raises(AssertionError, match="interval of counts is empty"):
        search(searcher, 0, 1, 50)


def test_the_ordinary_kernel_checks_its_batches():
    searcher = InnerHeadSpace(Problem("ordinary", 30)).searcher()
    searcher._work.margins.words[:] = 30_000
    with pytest.raises(AssertionError, match="a balance could wrap"):
        search(searcher, 1000, 1008, 59)


@numba.njit
def check_batch(forms, walk):
    ordinary_invariants.check_batch(forms, walk)


@pytest.mark.parametrize(
    ("name", "index", "change", "complaint"),
    [
        ("u", COLUMNS + 3, lambda x: -x, "a is not exact"),
        ("u_convolution", 5, lambda x: x + 1, "h is not exact"),
        ("multipliers", 2, lambda x: x + 0.01, "λ is off its grid"),
        ("multipliers", 2, lambda _: 49, "λ is off its grid"),
        ("pivots", 4, lambda _: 0.1, "a pivot is too small"),
        ("rows", (9, 2), lambda x: x + 0.05, "further from A than the margin allows"),
        ("slopes", (), lambda x: x + 1, "the scale is off its grid"),
        ("terms", (1, LIMIT), lambda _: 12_000, "a balance could wrap"),
        ("terms", (2, LOW_SQUARES + 1), lambda _: 413, "a sum could overflow"),
    ],
)
def test_each_invariant_of_the_ordinary_split_can_fail(name, index, change, complaint):
    searcher = InnerHeadSpace(Problem("ordinary", 30)).searcher()
    search(searcher, 1000, 1001, 59)
    forms, walk = searcher._work.forms, searcher._work.walk
    check_batch(forms, walk)
    array = getattr(forms if name in forms._fields else walk, name)
    lanes = (array.reshape(-1, LIMIT + 1, ROOTS) if name == "terms" else array)[index]
    lanes[-1] = change(lanes[-1])
    with pytest.raises(AssertionError, match=complaint):
        check_batch(forms, walk)


SKEW_SPACE, SKEW_BOUND = SkewSplitSpace(Problem("skew", 75)), 341


@pytest.mark.parametrize("faulty_side", [0, 1])
def test_the_skew_searcher_checks_the_loads_of_both_sides(monkeypatch, faulty_side):
    def faulty_spectra(halves, side):
        spectra = make_spectra(halves, side)
        spectra.floats[0] *= 1.01 if side == faulty_side else 1
        return spectra

    searcher, make_spectra = SKEW_SPACE.searcher(), skew_lists.make_spectra
    monkeypatch.setattr(skew_lists, "make_spectra", faulty_spectra)
    with pytest.raises(AssertionError, match="a load is further off"):
        search(searcher, 1000, 2000, SKEW_BOUND)


@pytest.mark.parametrize(
    ("name", "change", "complaint"),
    [("keys", lambda keys: keys[::-1].copy(), "not sorted"), ("codes", lambda _: 255, "overstates a code")],
)
def test_each_invariant_of_a_band_can_fail(name, change, complaint):
    searcher = SKEW_SPACE.searcher()
    search(searcher, 0, 1 << 18, SKEW_BOUND)
    array = getattr(searcher._lists.bands[0], name)
    array[:] = change(array)
    with pytest.raises(AssertionError, match=complaint):
        search(searcher, 0, 1 << 18, SKEW_BOUND)


def test_a_light_half_that_is_in_no_tile_is_seen(monkeypatch):
    def faulty_join(batch, tiles, *others):
        result = join(batch, tiles, *others)
        tiles.members[0] = tiles.members[1]
        return result

    searcher, join = SKEW_SPACE.searcher(), skew_join.join
    monkeypatch.setattr(skew_join, "join", faulty_join)
    with pytest.raises(AssertionError, match="in no tile"):
        search(searcher, 0, 1 << 18, SKEW_BOUND)
