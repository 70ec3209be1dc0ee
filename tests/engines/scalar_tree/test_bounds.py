import itertools
import math
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from labs import sequences
from labs.engines.scalar_tree.state import QUARTIC_DECISIONS
from labs.engines.scalar_tree.switches import Switches
from labs.engines.scalar_tree.walk import Walk
from labs.engines.tree.space import decision_order, template
from labs.problem import Problem
from tests import naive

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=300)


def problems(ordinary, skew):
    return st.sampled_from([Problem("ordinary", n) for n in ordinary] + [Problem("skew", n) for n in skew])


SHORT = problems(range(3, 17), range(3, 30, 2))
LONG = problems([31, 32, 33, 63, 64, 65, 71, 72, 127, 128], [63, 65, 67, 119, 121, 127, 129])
BOUNDS = st.builds(
    Switches,
    **dict.fromkeys(["tight_bound", "cancellations", "reinforcements", "residues", "quartic"], st.booleans()),
    template=st.just(True),
)


def with_signs(problems):
    """A problem and one of its sequences. Constant ones give the largest correlations."""

    def signs_of(problem):
        size = problem.free_spins
        free = st.text("+-", min_size=size, max_size=size) | st.sampled_from(
            ["+" * size, ("+-" * size)[:size]]
        )
        return st.tuples(st.just(problem), free.map(sequences.from_skew_half) if problem.skew else free)

    return problems.flatmap(signs_of)


def bounds_on_the_way_to(problem, signs, switches):
    walk, first = Walk(problem, switches), template(problem)
    walk.restart([signs[p] != first[p] for p in decision_order(problem)])
    assert list(walk.finds()) == [(naive.energy(signs), signs)]
    by_pairs_assigned = walk._path["lower_bound"][2::2].tolist()
    assert len(by_pairs_assigned) >= problem.free_spins // 2
    return by_pairs_assigned


def completions(problem, signs, pairs):
    """Each way to fill in all but the outer pairs, as its free signs and the whole sequence."""
    for free in itertools.product("+-", repeat=problem.free_spins - pairs * (1 if problem.skew else 2)):
        start = signs[:pairs] + "".join(free)
        yield free, sequences.from_skew_half(start) if problem.skew else start + signs[-pairs:]


def open_decisions(problem, pairs):
    return problem.free_spins - pairs * (1 if problem.skew else 2)


@pytest.mark.slow
@seeded
@given(with_signs(SHORT | LONG), BOUNDS)
def test_no_bound_exceeds_the_energy_of_the_best_completion(case, switches):
    problem, signs = case
    for pairs, bound in enumerate(bounds_on_the_way_to(problem, signs, switches), start=1):
        assert bound <= sequences.energy(signs)
        if open_decisions(problem, pairs) <= (10 if problem.n < 30 else 6):
            assert bound <= min(sequences.energy(whole) for _, whole in completions(problem, signs, pairs))


def bound_by_definition(problem, signs, pairs, switches):
    """Σ l_k², with l_k the least |x| among the values that the switches leave open for C_k."""
    n, first = problem.n, template(problem)
    s = sequences.to_spins(signs)
    s[pairs : n - pairs] = [0] * (n - 2 * pairs)
    completed = naive.autocorrelation(signs[:pairs] + first[pairs : n - pairs] + signs[-pairs:])
    total = 0
    for k in range(2, n, 2) if problem.skew else range(1, n):
        products = [s[i] * s[i + k] for i in range(n - k)]
        around = [s[q - k] * s[q + k] for q in range(k, n - k) if s[q] == 0]
        t, unknown, cancelling, reinforcing = (
            sum(products),
            products.count(0),
            around.count(-1),
            around.count(1),
        )
        f = unknown - 2 * cancelling * switches.cancellations
        centre, reach = (t, f) if switches.tight_bound else (completed[k - 1], 2 * f)
        values = [x for x in range(centre - reach, centre + reach + 1) if (x - n + k) % 2 == 0]
        if switches.residues and (problem.skew or k <= pairs):
            values = [x for x in values if (x + naive.autocorrelation(signs)[n - k - 1] - n) % 4 == 0]
        least = min(map(abs, values))
        if switches.reinforcements and unknown == 2 * (cancelling + reinforcing):
            least = max(least, 2 * ((t + 2 * reinforcing) % 4 == 2))
        total += least**2
    return total


def quartic_by_definition(problem, signs, pairs):
    """Read the coefficients of the energy off its values, one set of free spins at a time."""
    energies = {free: sequences.energy(whole) for free, whole in completions(problem, signs, pairs)}
    spins = range(open_decisions(problem, pairs))
    sums = Counter()
    for subset in (subset for size in range(5) for subset in itertools.combinations(spins, size)):
        for free, energy in energies.items():
            sums[subset] += energy * math.prod(1 if free[i] == "+" else -1 for i in subset)
    return (sums.pop(()) - sum(map(abs, sums.values()))) // len(energies)


@pytest.mark.slow
@settings(seeded, max_examples=150)
@given(with_signs(SHORT), BOUNDS)
def test_each_bound_equals_its_definition(case, switches):
    problem, signs = case
    for pairs, bound in enumerate(bounds_on_the_way_to(problem, signs, switches), start=1):
        expected = bound_by_definition(problem, signs, pairs, switches)
        if switches.quartic and open_decisions(problem, pairs) <= QUARTIC_DECISIONS:
            if open_decisions(problem, pairs) > 7:
                continue
            expected = max(expected, quartic_by_definition(problem, signs, pairs))
        assert bound == expected
