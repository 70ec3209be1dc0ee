import itertools
from dataclasses import fields, replace

import pytest

from labs.engines.scalar_tree.solve import solve
from labs.engines.scalar_tree.switches import PRESTWICH, Switches
from labs.errors import BadInput
from labs.problem import Problem
from tests import naive

EVERY_COMBINATION = [Switches(*on) for on in itertools.product([False, True], repeat=len(fields(Switches)))]
EVERY_IDEA = replace(PRESTWICH, residues=True, quartic=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "n"),
    [
        *(("ordinary", n) for n in (3, 4, 5, 10, 11, 12, 13, 14)),
        *(("skew", n) for n in (3, 5, 19, 21, 23, 25)),
    ],
)
def test_every_combination_of_switches_gives_the_enumerated_optimum(kind, n):
    optimal = naive.classes(kind, n, naive.optimum(kind, n))
    for switches in EVERY_COMBINATION:
        found = solve(Problem(kind, n), switches).sequences
        assert len(found) == (1 if switches.find_one else len(optimal)), switches
        assert set(found) <= optimal, switches


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "n"), [("ordinary", 11), ("ordinary", 12), ("skew", 21), ("skew", 23)])
def test_every_combination_of_switches_lists_the_same_classes(kind, n):
    bound = naive.loose_bound(kind, n, 25)
    expected = naive.classes(kind, n, bound)
    for switches in EVERY_COMBINATION:
        if not switches.find_one:
            assert set(solve(Problem(kind, n), switches, bound).sequences) == expected, switches


@pytest.mark.slow
@pytest.mark.parametrize("switches", [Switches(lex_leaders=True), PRESTWICH, EVERY_IDEA])
@pytest.mark.parametrize(("kind", "n"), [("ordinary", 19), ("ordinary", 20), ("skew", 39), ("skew", 41)])
def test_long_lists_equal_the_enumeration(kind, n, switches):
    bound = naive.loose_bound(kind, n, 1000)
    found = solve(Problem(kind, n), switches, bound).sequences
    assert sorted(found) == sorted(naive.classes(kind, n, bound))
    energies = [naive.energy(signs) for signs in found]
    assert energies == sorted(energies)


def test_ordinary_14_has_nine_optimal_classes():
    assert len(solve(Problem("ordinary", 14), PRESTWICH).sequences) == 9


@pytest.mark.parametrize(("n", "optimum", "classes"), [(10, 13, 5), (32, 64, 1)])
def test_the_lex_leaders_keep_the_optimum_where_the_printed_ones_lose_it(n, optimum, classes):
    found = solve(Problem("ordinary", n), replace(PRESTWICH, residues=True), optimum).sequences
    assert [naive.energy(signs) for signs in found] == [optimum] * classes


@pytest.mark.parametrize(("kind", "n"), [("ordinary", 20), ("skew", 37)])
@pytest.mark.parametrize(
    "idea", ["tight_bound", "cancellations", "reinforcements", "lex_leaders", "residues"]
)
def test_each_idea_saves_calls_by_itself(kind, n, idea):
    base, bound = Switches(tight_bound=idea != "tight_bound"), naive.optimum(kind, n)
    with_idea = solve(Problem(kind, n), replace(base, **{idea: True}), bound)
    saved = solve(Problem(kind, n), base, bound).calls - with_idea.calls
    # An even lag of an odd length has an odd number of products, and the known ones come in mirror pairs.
    assert saved == 0 if (kind, idea) == ("skew", "reinforcements") else saved > 0


def test_calls_are_counted_as_the_c_baseline_counts_them():
    assert solve(Problem("skew", 51), PRESTWICH, 153).calls == 292_213


@pytest.mark.parametrize(("kind", "n", "step"), [("ordinary", 18, 4), ("skew", 35, 8)])
def test_find_one_meets_the_same_improvements_in_fewer_calls(kind, n, step):
    listing, one = (solve(Problem(kind, n), replace(PRESTWICH, find_one=on)) for on in (False, True))
    energies = [improvement.energy for improvement in one.improvements]
    assert energies == [improvement.energy for improvement in listing.improvements]
    assert all(earlier - later >= step for earlier, later in itertools.pairwise(energies))
    assert energies[-1] == naive.optimum(kind, n)
    assert one.calls < listing.calls


def test_a_bound_below_the_optimum_finds_nothing():
    assert solve(Problem("ordinary", 13), PRESTWICH, 5).sequences == ()


@pytest.mark.parametrize("problem", [Problem("ordinary", 129), Problem("skew", 131)])
def test_a_length_that_would_overflow_a_byte_is_refused(problem):
    with pytest.raises(BadInput, match="too long"):
        solve(problem, PRESTWICH)
