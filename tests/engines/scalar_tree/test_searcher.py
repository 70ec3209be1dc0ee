import random
from dataclasses import replace

import pytest

from labs import sequences
from labs.engines.scalar_tree import searcher, walk
from labs.engines.scalar_tree.searcher import ScalarSearcher
from labs.engines.scalar_tree.switches import PRESTWICH, TREE_ENGINE
from labs.engines.tree.space import TreeSpace, decision_order, template
from labs.problem import Problem
from tests import naive
from tests.engines.searching import search


@pytest.fixture
def tiny_steps(monkeypatch):
    monkeypatch.setattr(walk, "_CALLS_BETWEEN_PAUSES", 2)
    monkeypatch.setattr(searcher, "_STEP_SECONDS", -1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "n"), [*(("ordinary", n) for n in range(3, 21)), *(("skew", n) for n in range(3, 42, 2))]
)
def test_each_position_lists_exactly_the_classes_that_it_owns(kind, n):
    space = TreeSpace(Problem(kind, n))
    engine = ScalarSearcher(space)
    for bound in (naive.optimum(kind, n), naive.loose_bound(kind, n, 500)):
        found = [(at, signs) for at in range(space.size) for signs in search(engine, at, at + 1, bound)]
        assert found == sorted((space.owner(signs), signs) for signs in naive.classes(kind, n, bound))


@pytest.mark.slow
@pytest.mark.parametrize(("first", "then"), [(200, 70), (60, 90), (80, 80)])
def test_the_bound_may_change_inside_a_position(tiny_steps, first, then):
    space = TreeSpace(Problem("ordinary", 18))
    engine = ScalarSearcher(space)
    assert [engine.advance(0, 1, first).stop for _ in range(4)] == [0] * 4
    expected = sorted(signs for signs in naive.classes("ordinary", 18, then) if space.owner(signs) == 0)
    assert expected
    assert search(engine, 0, 1, then) == expected


def test_an_unfinished_position_may_be_left_for_another(tiny_steps):
    space = TreeSpace(Problem("ordinary", 16))
    engine = ScalarSearcher(space)
    assert engine.advance(0, 1, 80).stop == 0
    assert search(engine, 1, space.size, 80) == search(ScalarSearcher(space), 1, space.size, 80)


@pytest.mark.parametrize(("kind", "n"), [("ordinary", 71), ("ordinary", 72), ("skew", 127), ("skew", 129)])
def test_a_planted_sequence_comes_back_at_the_longest_lengths(kind, n):
    problem, generator = Problem(kind, n), random.Random(n)
    first, order = template(problem), decision_order(problem)
    for _ in range(5):
        free = "".join(generator.choices("+-", k=problem.free_spins))
        signs = sequences.from_skew_half(free) if problem.skew else free
        leader = min(sequences.images(signs), key=lambda image: [image[p] != first[p] for p in order])
        longest = walk.Walk(problem, TREE_ENGINE)
        longest.restart([leader[p] != first[p] for p in order[:-8]])
        longest.bound = naive.energy(signs)
        assert (naive.energy(signs), leader) in list(longest.finds())


def test_the_template_meets_the_papers_17_energies_on_the_way_to_the_optimum_of_39():
    switches = replace(PRESTWICH, find_one=True)
    run, energies = walk.Walk(Problem("ordinary", 39), switches), []
    while 99 not in energies and run.calls < 3_000_000:
        for energy, _ in run.finds():
            energies.append(energy)
            run.bound = energy - 4
    assert (len(energies), energies[-1]) == (17, 99)
