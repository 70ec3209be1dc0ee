"""Each statement of the plan, against the sequence itself."""

import random

import pytest

from labs import sequences
from labs.engines.tree import plan
from labs.engines.tree.space import decision_order, template
from labs.problem import Problem
from tests import naive

PROBLEMS = [Problem("ordinary", n) for n in (3, 10, 11, 72)] + [Problem("skew", n) for n in (3, 13, 15, 129)]


def random_leaves(problem):
    """Sequences, each with the kernel's rows for it: every decision, followed by its negation."""
    chance, first_choice = random.Random(problem.n), template(problem)
    for _ in range(20):
        free = "".join(chance.choices("+-", k=problem.free_spins))
        signs = sequences.from_skew_half(free) if problem.skew else free
        decisions = [signs[p] != first_choice[p] for p in decision_order(problem)]
        yield signs, [row for decision in decisions for row in (decision, not decision)]


def differing(pairs, rows):
    return sum(rows[a] != rows[b] for a, b in pairs)


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
def test_the_counts_of_negative_products_give_the_energy(problem):
    for signs, rows in random_leaves(problem):
        sums = {lag.k: lag.constant - lag.slope * differing(lag.products, rows) for lag in plan.lags(problem)}
        assert [sums.get(k, 0) for k in range(1, problem.n)] == naive.autocorrelation(signs)
        cost, energy = sum(c * c // problem.energy_step for c in sums.values()), naive.energy(signs)
        assert plan.cost_limit(problem, energy) == cost == plan.cost_limit(problem, energy - 1) + 1


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
def test_every_node_has_its_completion_inside_its_interval(problem):
    leaves = [rows for _, rows in random_leaves(problem)]
    for lag in plan.lags(problem):
        for decisions in range(0, problem.free_spins + 1, 2):
            known, cancelling = plan._known_and_cancelling(lag, decisions)
            assert all(row < 2 * decisions for pair in known + cancelling for row in pair)
            for rows in leaves:
                open_negatives = differing(lag.products, rows) - differing(known, rows)
                cancelled = differing(cancelling, rows)
                assert cancelled <= open_negatives <= len(lag.products) - len(known) - cancelled
