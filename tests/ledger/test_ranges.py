from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labs.ledger.ranges import disjoint, gaps, least_cover
from labs.proof import SearchedRange

seeded = settings(derandomize=True, database=None, max_examples=150, deadline=None)
RANGES = st.lists(
    st.builds(
        lambda start, length, bound: SearchedRange(start, start + length, bound, 10 * length, length),
        st.integers(0, 30),
        st.integers(1, 12),
        st.integers(1, 4),
    ),
    max_size=8,
)


def highest_bounds(ranges):
    return [max((r.bound for r in ranges if r.start <= at < r.stop), default=0) for at in range(45)]


@seeded
@given(RANGES, st.integers(1, 4), st.integers(0, 20), st.integers(21, 45))
def test_gaps_are_the_positions_not_searched_under_the_bound(ranges, bound, start, stop):
    highest = highest_bounds(ranges)
    found = [at for gap in gaps(ranges, bound, start, stop) for at in gap]
    assert found == [at for at in range(start, stop) if highest[at] < bound]


@seeded
@given(RANGES)
def test_disjoint_ranges_count_each_position_once_under_its_highest_bound(ranges):
    parts, highest = disjoint(ranges), highest_bounds(ranges)
    assert highest_bounds(parts) == highest
    assert all(a.stop <= b.start for a, b in pairwise(parts))
    assert {part.nodes for part in parts} <= {0, *(whole.nodes for whole in ranges)}
    assert sum(part.nodes for part in parts) >= 10 * sum(map(bool, highest))
    assert disjoint(parts) == parts


@seeded
@given(RANGES, st.integers(0, 40))
def test_no_other_choice_covers_with_less(ranges, free_start):
    free = [range(free_start, free_start + 4)]

    def held(spans):
        return {at for span in (*spans, *free) for at in range(span.start, span.stop)}

    def length(spans):
        return sum(span.stop - span.start for span in spans)

    choices = (choice for count in range(len(ranges) + 1) for choice in combinations(ranges, count))
    chosen = least_cover(ranges, free)
    assert held(chosen) == held(ranges)
    assert length(chosen) == min(length(choice) for choice in choices if held(choice) == held(ranges))


@pytest.mark.parametrize("early_nodes", [100, 900])
def test_a_count_is_not_shared_out_by_length(early_nodes):
    whole, early = SearchedRange(0, 100, 9, 1000, 8.0), SearchedRange(0, 50, 9, early_nodes, 1.0)
    assert disjoint([early, whole]) == (whole,)


def test_an_export_over_an_earlier_one_adds_nothing_twice():
    shards = (
        SearchedRange(0, 4, 11, 100, 1.0),
        SearchedRange(4, 8, 9, 20, 1.0),
        SearchedRange(8, 12, 9, 3, 1.0),
    )
    assert disjoint([*shards, SearchedRange(0, 10, 9, 121, 2.5)]) == shards


def test_ranges_keep_their_own_costs_beside_the_range_that_joins_them():
    shards = SearchedRange(0, 5, 9, 100, 1.0), SearchedRange(5, 10, 9, 700, 7.0)
    assert disjoint([*shards, SearchedRange(0, 10, 9, 800, 8.0)]) == shards
