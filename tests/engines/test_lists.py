"""Whole lists: each numbering against plain enumeration, and against the others."""

import random
from itertools import pairwise

import pytest

from labs.engines import finds, space_for
from labs.engines.registry import NUMBERINGS
from labs.engines.tree.plan import cost_limit
from labs.errors import BadInput
from labs.problem import Problem
from tests import naive
from tests.engines.searching import search, whole_list

SEARCHES = [
    entry.space_of(Problem(entry.kind, n))
    for entry in NUMBERINGS
    for n in {"ordinary": [17, 18], "skew": [35]}[entry.kind]
]
each_search = pytest.mark.parametrize(
    "space", SEARCHES, ids=lambda space: f"{space.numbering} {space.problem}"
)


def spaces(kind, n):
    return [
        entry.space_of(Problem(kind, n)) for entry in NUMBERINGS if entry.kind == kind and n <= entry.longest
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "n"), [*(("ordinary", n) for n in range(3, 21)), *(("skew", n) for n in range(3, 42, 2))]
)
def test_each_engine_lists_what_enumeration_lists(kind, n):
    optimum = naive.optimum(kind, n)
    for bound in optimum - 1, optimum, naive.loose_bound(kind, n, 1000):
        expected = sorted(naive.classes(kind, n, bound))
        for space in spaces(kind, n):
            assert whole_list(space, bound) == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "n", "bound"),
    [
        *[("ordinary", 27, 97), ("ordinary", 28, 102), ("ordinary", 29, 102), ("ordinary", 30, 115)],
        *[("ordinary", 35, 129)],
        *[("skew", 57, 380), ("skew", 59, 389), ("skew", 61, 398), ("skew", 63, 423)],
    ],
)
def test_the_engines_agree_on_thousands_of_classes(kind, n, bound):
    first, *others = (whole_list(space, bound) for space in spaces(kind, n))
    assert len(first) > 2000
    assert others and all(other == first for other in others)


@pytest.mark.parametrize(("n", "energy", "classes"), [(10, 13, 5), (14, 19, 9), (32, 64, 1), (34, 65, 1)])
def test_lengths_at_which_a_wrong_leader_loses_optima(n, energy, classes):
    for space in spaces("ordinary", n):
        assert [naive.energy(signs) for signs in whole_list(space, energy)] == [energy] * classes


@each_search
def test_a_range_lists_the_classes_that_it_owns_while_the_bound_moves(space):
    kind, n, generator = space.problem.kind, space.problem.n, random.Random(space.problem.n)
    bounds = [naive.loose_bound(kind, n, classes) for classes in (30, 100, 300)]
    owners = {signs: space.owner(signs) for signs in naive.classes(kind, n, max(bounds))}
    ranges = list(pairwise([0, *sorted(generator.sample(range(1, space.size), 25)), space.size]))
    searcher = space.searcher()
    for start, stop in generator.sample(ranges, len(ranges)):
        bound = generator.choice(bounds)
        owned = [s for s, owner in owners.items() if start <= owner < stop and naive.energy(s) <= bound]
        assert search(searcher, start, stop, bound) == sorted(owned)


@pytest.mark.slow
@pytest.mark.parametrize("space", [each for each in SEARCHES if each.numbering != "fold-ordinary-1"], ids=str)
def test_a_full_buffer_drops_nothing(monkeypatch, space):
    """One batch of the ordinary fold holds all of so short a search. It has a test of its own."""
    monkeypatch.setattr(finds, "CANDIDATE_CAPACITY", 300)
    kind, n = space.problem.kind, space.problem.n
    bound = naive.loose_bound(kind, n, 1000)
    assert whole_list(space, bound) == sorted(naive.classes(kind, n, bound))


@each_search
def test_a_position_that_overflows_the_buffer_is_refused(monkeypatch, space):
    monkeypatch.setattr(finds, "CANDIDATE_CAPACITY", 8)
    with pytest.raises(BadInput, match="too many classes"):
        whole_list(space, 10**6)


@pytest.mark.parametrize(("kind", "n"), [("ordinary", 13), ("ordinary", 14), ("skew", 23)])
def test_a_huge_bound_lists_every_class(kind, n):
    for space in spaces(kind, n):
        assert whole_list(space, 10**30) == sorted(naive.classes(kind, n, 10**6))


def test_the_tree_lists_a_class_whose_cost_saturates():
    space, signs = space_for(Problem("ordinary", 16), "tree"), "+" * 16
    owner = space.owner(signs)
    assert cost_limit(space.problem, naive.energy(signs)) > 255
    assert signs in search(space.searcher(), owner, owner + 1, naive.energy(signs))


@pytest.mark.slow
@pytest.mark.parametrize(("n", "bound"), [(37, 122), (39, 131), (40, 144), (42, 153), (44, 162)])
def test_the_ordinary_fold_agrees_with_the_split_past_the_trees_reach(n, bound):
    by_fold, by_split = (
        whole_list(space_for(Problem("ordinary", n), name), bound) for name in ("fold", "split")
    )
    assert by_fold == by_split and len(by_fold) > 30
