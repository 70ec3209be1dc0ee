import random
from dataclasses import replace

import pytest

from labs import sequences
from labs.engines.scalar_tree import walk
from labs.engines.scalar_tree.switches import PRESTWICH, TREE_ENGINE
from labs.engines.tree.space import decision_order, template
from labs.problem import Problem
from tests import naive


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
