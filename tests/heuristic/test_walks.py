import os
import random
import subprocess
import sys

import numpy as np
import pytest

from labs.heuristic import search, walks
from labs.heuristic.starts import random_start
from labs.problem import Problem
from labs.vector import target
from tests import naive

# Each side of every vector boundary, of the two table widths, and both residues of a skew length mod 4.
ORDINARY = [3, 4, 5, 8, 9, 16, 17, 31, 32, 33, 60, 64, 65, 205, 206]
SKEW = [3, 5, 7, 9, 17, 19, 33, 35, 63, 65, 67, 119, 129, 131, 205, 207]
PROBLEMS = [Problem("ordinary", n) for n in ORDINARY] + [Problem("skew", n) for n in SKEW]


def energy(spins):
    return int((np.correlate(spins, spins, "full")[len(spins) :] ** 2).sum())


def slow_walk(problem, starts, sweeps, chance):
    """The twin of `walks.walk`: it evaluates every neighbour from scratch."""

    def flipped(spins, j):
        result = spins.copy()
        result[[j, -1 - j] if problem.skew else j] *= -1
        return result

    tenures = walks.tenure_range(problem)
    paths = [[np.array([1 if sign == "+" else -1 for sign in start])] for start in starts]
    free_from = [[0] * (problem.n // 2 if problem.skew else problem.n) for _ in starts]
    for sweep in range(sweeps):
        for path, free in zip(paths, free_from, strict=True):
            move = min((energy(flipped(path[-1], j)), j) for j in range(len(free)) if free[j] <= sweep)[1]
            chance = (1664525 * chance + 1013904223) % 2**32
            free[move] = sweep + 1 + tenures[chance * len(tenures) // 2**32]
            path.append(flipped(path[-1], move))
    return ["".join("+" if spin > 0 else "-" for spin in min(path, key=energy)) for path in paths]


@pytest.mark.slow
@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
def test_the_walk_is_that_of_its_slow_twin(problem):
    chance = random.Random(problem.n)
    starts = [random_start(problem, chance) for _ in range(3)]
    sweeps = 60 if problem.n > 100 else 200
    assert walks.walk(problem, starts, sweeps, 7) == (slow_walk(problem, starts, sweeps, 7), sweeps)


@pytest.mark.slow
@pytest.mark.parametrize("n", [205, 207, 301])
def test_the_largest_prices_fit(n):
    problem, starts = Problem("ordinary", n), ["+" * n, ("+-" * n)[:n], "+" * (n // 2) + "-" + "+" * (n // 2)]
    assert walks.walk(problem, starts, 10, 1)[0] == slow_walk(problem, starts, 10, 1)


def test_a_walk_stops_at_the_first_sweep_that_reaches_its_target():
    problem = Problem("ordinary", 19)
    starts, optimum = [random_start(problem, random.Random(1))], naive.optimum("ordinary", 19)
    (best,), sweeps = walks.walk(problem, starts, 10**6, 3, target=optimum)
    (earlier,), _ = walks.walk(problem, starts, sweeps - 1, 3)
    assert naive.energy(best) == optimum < naive.energy(earlier)


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted({"avx2", "generic"} & (set(target.AVAILABLE) - {target.NAME})))
def test_every_cpu_takes_the_same_path(name):
    code = (
        "from labs.heuristic import search; from labs.problem import Problem;"
        "print(*(search(Problem('ordinary', n), 50_000, seed=2).signs for n in (70, 131)))"
    )
    environment = os.environ | {"LABS_VECTOR_TARGET": name}
    printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert printed.split() == [search(Problem("ordinary", n), 50_000, seed=2).signs for n in (70, 131)]
