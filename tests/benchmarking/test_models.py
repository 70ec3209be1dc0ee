import json

import highspy
import numpy as np
import pytest

import labs as library
from labs import sequences
from labs.benchmarking import models
from tests import naive


@pytest.mark.parametrize("n", range(2, 17))
def test_terms_give_the_energy_of_every_sequence(n):
    terms, offset = library.terms(n)
    energies = naive.energies("ordinary", n)
    spins = np.array([sequences.to_spins(signs) for signs in energies])
    sums = offset + sum((c * spins[:, indices].prod(axis=1) for c, indices in terms), np.zeros(len(spins)))
    assert sums.tolist() == list(energies.values())
    assert len({indices for _, indices in terms}) == len(terms)
    assert all(list(indices) == sorted(set(indices)) and indices[0] >= 0 for _, indices in terms)


def test_the_json_holds_the_terms(labs):
    written = json.loads(labs("model", "9")[1])
    assert written["n"] == 9
    assert ([(c, tuple(indices)) for c, indices in written["terms"]], written["offset"]) == library.terms(9)


@pytest.mark.parametrize("n", [1, 7.0, "7", models.LONGEST + 1])
def test_a_length_that_has_no_model(n):
    with pytest.raises(library.BadInput, match="whole number from 2 to"):
        library.terms(n)


def loaded(labs, n):
    assert labs("model", str(n), "--output", "model.lp")[0] == 0
    solver = highspy.Highs()
    solver.silent()
    solver.setOptionValue("threads", 1)
    assert solver.readModel("model.lp") == highspy.HighsStatus.kOk
    return solver


@pytest.mark.parametrize("n", [3, 8, pytest.param(11, marks=pytest.mark.slow)])
def test_highs_reaches_the_optimum_and_check_reads_its_solution(labs, n):
    solver = loaded(labs, n)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    assert solver.getObjectiveValue() == pytest.approx(library.known(n).energy)
    for style in (0, 1, 4):  # plain, a table, and without its zeros
        solver.writeSolution("model.sol", style)
        status, out, _ = labs("check", "model.sol", "--json")
        (record,) = json.loads(out)
        assert (status, record["n"], record["energy"]) == (0, n, naive.optimum("ordinary", n))
        assert (record["read"]["stated_length"], record["read"]["stated_energy"]) == (n, record["energy"])


@pytest.mark.parametrize("sense", [highspy.ObjSense.kMinimize, highspy.ObjSense.kMaximize])
def test_the_spins_decide_the_objective(labs, sense):
    solver = loaded(labs, 6)
    solver.changeObjectiveSense(sense)
    for signs, energy in naive.energies("ordinary", 6).items():
        for i, sign in enumerate(signs, 1):
            solver.changeColBounds(solver.getColByName(f"x#{i}")[1], sign == "+", sign == "+")
        solver.run()
        assert solver.getObjectiveValue() == pytest.approx(energy)


@pytest.mark.parametrize(
    ("solution", "status", "expected"),
    [
        ("x#2 1 (obj:0)\nlabs_energy 2 (obj:1)\nlabs_length 5 (obj:0)", 0, "-+---\n"),
        ("labs_energy 30\nlabs_length 5", 0, "-----\n"),
        ("x#2 1\nlabs_energy 6\nlabs_length 5", 1, "-+---\n"),
        ("x#1 1\nx#2 0\nlabs_length 5", 1, "+-\n"),
        (models.as_lp(5), 2, ""),
    ],
)
def test_a_solution_states_its_length_and_energy(labs, solution, status, expected):
    assert labs("convert", piped=solution.encode())[:2] == (status, expected)
