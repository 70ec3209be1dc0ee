import pytest

from benchmarks import scalar_searcher
from benchmarks.scalar_searcher import ScalarSearcher
from labs.engines.scalar_tree import walk
from labs.engines.tree.space import TreeSpace
from labs.problem import Problem
from tests import naive
from tests.engines.searching import search


@pytest.fixture
def tiny_steps(monkeypatch):
    monkeypatch.setattr(walk, "_CALLS_BETWEEN_PAUSES", 2)
    monkeypatch.setattr(scalar_searcher, "_STEP_SECONDS", -1)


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
