"""Solve one problem from nothing with a choice of switches, and record how the search went."""

import time

from labs import sequences
from labs.engines.scalar_tree.solution import Improvement, Solution
from labs.engines.scalar_tree.switches import Switches
from labs.engines.scalar_tree.walk import Walk
from labs.problem import Problem


def solve(problem: Problem, switches: Switches, max_energy: int | None = None) -> Solution:
    """Find the optimal classes, or all up to `max_energy`. With `find_one`, find one optimal class."""
    walk = Walk(problem, switches)
    if max_energy is not None:
        walk.bound = max_energy
    classes: set[tuple[int, str]] = set()
    improvements: list[Improvement] = []
    began = time.process_time()
    while not walk.finished:
        for energy, signs in walk.finds():
            if not improvements or energy < improvements[-1].energy:
                improvements.append(Improvement(energy, walk.calls, time.process_time() - began))
                if switches.find_one or max_energy is None:
                    walk.bound = energy - problem.energy_step if switches.find_one else energy
                    classes.clear()
            classes.add((energy, sequences.canonical(signs)))
    found = tuple(signs for _, signs in sorted(classes))
    return Solution(found, tuple(improvements), walk.calls, time.process_time() - began)
