import gc
import itertools
import weakref

import pytest

from labs import published
from labs.engines import pausing, space_for
from labs.engines.finds import all_steps
from labs.engines.fold_ordinary import searcher as fold_searcher
from labs.engines.split_ordinary import searcher as ordinary_searcher
from labs.problem import Problem
from tests.engines.searching import search

each_space = pytest.mark.parametrize(
    "space",
    [
        space_for(Problem(kind, n), engine)
        for kind, n, engine in (("ordinary", 22, "split"), ("skew", 37, "split"), ("ordinary", 32, "fold"))
    ],
    ids=str,
)


@pytest.fixture
def every_pause_returns(monkeypatch):
    monkeypatch.setattr(pausing, "process_time", itertools.count().__next__)
    monkeypatch.setattr(ordinary_searcher, "_EFFORT", 30)
    monkeypatch.setattr(fold_searcher, "EFFORT", 0)


def whole(space, bound):
    steps = [step for _, step in all_steps(space.searcher(), range(space.size), bound)]
    return steps, sorted(signs for step in steps for signs in step.finds), sum(sum(s.counts) for s in steps)


@each_space
def test_a_call_returns_in_the_midst_of_a_batch_and_the_next_goes_on(request, space):
    bound = published.known(space.problem).energy + 40
    _, *expected = whole(space, bound)
    request.getfixturevalue("every_pause_returns")
    steps, *found = whole(space, bound)
    assert found == expected
    assert sum(step.is_partial for step in steps) > 100
    assert not any(step.nodes or step.finds for step in steps if step.is_partial)


@each_space
@pytest.mark.usefixtures("every_pause_returns")
def test_work_that_is_dropped_at_any_pause_leaves_nothing_behind(space):
    bound, searcher = published.known(space.problem).energy + 60, space.searcher()
    positions = range(space.size)[space.size // 3 :][: space.size // 20]
    expected = search(space.searcher(), positions.start, positions.stop, bound)
    assert expected
    for calls in range(1, 12):
        list(itertools.islice(all_steps(searcher, range(space.size // 2, space.size), bound + calls), calls))
        assert search(searcher, positions.start, positions.stop, bound) == expected


@pytest.mark.parametrize(("kind", "n"), [("ordinary", 32), ("skew", 45)])
@pytest.mark.usefixtures("every_pause_returns")
def test_a_fold_that_is_dropped_at_any_pause_is_freed_at_once(kind, n):
    space = space_for(Problem(kind, n), "fold")
    for calls in range(1, 9):
        dropped = space.searcher()
        list(itertools.islice(all_steps(dropped, range(space.size), 200), calls))
        reference = weakref.ref(dropped)
        gc.collect(0)  # so that no collection is due
        del dropped
        assert reference() is None
