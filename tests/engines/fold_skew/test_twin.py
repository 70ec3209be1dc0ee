"""The fold's kernel against its plain twin, and the twin against enumeration."""

import random

import pytest

from labs import sequences
from labs.engines.finds import all_steps
from labs.engines.fold_skew import searcher
from labs.engines.fold_skew.space import SkewFoldSpace
from labs.problem import Problem
from tests import naive
from tests.engines.fold_skew import plain
from tests.engines.searching import good_sequence


def by_kernel(space, searcher, position, bound):
    steps = [step for _, step in all_steps(searcher, range(position, position + 1), bound)]
    return sorted(signs for step in steps for signs in step.finds), sum(step.nodes for step in steps)


def by_twin(space, position, bound):
    classes, nodes = plain.search_support(space.problem.n, plain.support_at(space, position), bound)
    return sorted(signs for signs in classes if space.owner(signs) == position), nodes


@pytest.mark.parametrize("n", range(3, 30, 2))
def test_the_twin_lists_what_enumeration_lists(n):
    space, bound = SkewFoldSpace(Problem("skew", n)), naive.loose_bound("skew", n, 100)
    found = [signs for position in range(space.size) for signs in by_twin(space, position, bound)[0]]
    assert sorted(found) == sorted(naive.classes("skew", n, bound))


@pytest.mark.parametrize("n", [3, 5, 7, 9, 35, 41, 55, 61, 63, 65])
def test_the_kernel_has_the_twins_classes_and_nodes(n):
    space, chance = SkewFoldSpace(Problem("skew", n)), random.Random(n)
    searcher = space.searcher()
    for _ in range(30):
        position, bound = chance.randrange(space.size), chance.randrange(min(n * n // 4, 500))
        assert by_kernel(space, searcher, position, bound) == by_twin(space, position, bound)


@pytest.mark.slow
@pytest.mark.parametrize("n", [109, 133])
def test_it_has_them_where_some_lags_are_left_out_of_tests_1_and_2(n):
    space, chance, bound = SkewFoldSpace(Problem("skew", n)), random.Random(n), n * n // 17
    searcher, positions = space.searcher(), (chance.randrange(space.stage_start(1)) for _ in range(10_000))
    # The twin holds every pattern of a part, so the parts must be alike in size.
    balanced = (
        each for each in positions if plain.support_at(space, each).bit_count() == space.circle.h // 2
    )
    position = next(each for each in balanced if 300 < by_kernel(space, searcher, each, bound)[1] < 5000)
    assert by_kernel(space, searcher, position, bound) == by_twin(space, position, bound)


@pytest.mark.parametrize("n", [89, 149])
def test_pauses_within_a_support_change_nothing(monkeypatch, n):
    space = SkewFoldSpace(Problem("skew", n))
    signs = good_sequence(space.problem, 1)
    task = space.searcher(), space.owner(signs), sequences.energy(signs) + 200 * (n < 100)
    expected, calls, search = by_kernel(space, *task), [], searcher.search
    monkeypatch.setattr(searcher, "EFFORT", expected[1] // 20)
    monkeypatch.setattr(searcher, "search", lambda *call: calls.append(1) or search(*call))
    assert by_kernel(space, *task) == expected
    assert signs in expected[0] and len(calls) > 5
