import pytest

from labs.engines import space_for
from labs.engines.finds import all_steps
from labs.engines.split_ordinary import searcher, tiers
from labs.engines.split_ordinary.retired import InnerHeadSpace
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.engines.split_ordinary.tiers import deal_roots
from labs.problem import Problem
from tests.engines.searching import whole_list


@pytest.mark.slow
@pytest.mark.parametrize("kind", [InnerHeadSpace, OrdinarySplitSpace])
@pytest.mark.parametrize(("n", "bound"), [(33, 120), (34, 129)])
def test_each_tier_keeps_its_classes_and_nodes_wherever_the_kernel_pauses(monkeypatch, kind, n, bound):
    monkeypatch.setattr(tiers, "_thresholds", lambda *_: (130, 70))
    space, results = kind(Problem("ordinary", n)), []
    expected = whole_list(space_for(space.problem, "tree"), bound)
    owners = {space.owner(signs) for signs in expected}
    for roots in deal_roots(space, space.searcher()._work.disowned, range(space.size), bound):
        assert len(owners.intersection(roots.tolist())) > 10
    for effort, parcel in (30, 1001), (10**9, 1 << 16):
        monkeypatch.setattr(searcher, "_EFFORT", effort)
        monkeypatch.setattr(searcher, "_LARGEST_PARCEL", parcel)
        steps = [step for _, step in all_steps(space.searcher(), range(space.size), bound)]
        results.append((sorted(signs for step in steps for signs in step.finds), sum(s.nodes for s in steps)))
    assert results[0] == results[1]
    assert results[0][0] == expected


@pytest.mark.parametrize("n", [12, 14, 68])
def test_an_even_length_searches_a_little_over_half_of_each_root(n):
    space = OrdinarySplitSpace(Problem("ordinary", n))
    assert sum(marks.bit_count() for marks in space.disowned_nodes) == 64 * 64 * 15 // 32
