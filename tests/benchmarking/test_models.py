import errno
import json
import os
import resource
import subprocess

import highspy
import numpy as np
import pytest

import labs as library
from labs import sequences
from labs.benchmarking import models
from tests import naive
from tests.processes import LABS


@pytest.mark.parametrize("n", range(2, 17))
def test_terms_give_the_energy_of_every_sequence(n):
    terms, offset = library.terms(n)
    energies = naive.energies("ordinary", n)
    spins = np.array([sequences.to_spins(signs) for signs in energies])
    sums = offset + sum((c * spins[:, indices].prod(axis=1) for c, indices in terms), np.zeros(len(spins)))
    assert sums.tolist() == list(energies.values())
    assert len({indices for _, indices in terms}) == len(terms)
    assert all(list(indices) == sorted(set(indices)) and indices[0] >= 0 for _, indices in terms)


def test_the_json_holds_the_terms(labs, monkeypatch):
    monkeypatch.setattr(models, "_TERMS_IN_A_CHUNK", 7)
    written = json.loads(labs("model", "9")[1])
    assert written["n"] == 9
    assert ([(c, tuple(indices)) for c, indices in written["terms"]], written["offset"]) == library.terms(9)


def with_little_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (100 << 20,) * 2)


@pytest.mark.parametrize(("form", "start"), [("json", b'{"n": 500, "offset"'), ("lp", b"\\ Low")])
def test_the_longest_model_streams_in_little_memory(form, start):
    command = [*LABS, "model", str(models.LONGEST), "--format", form]
    with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=with_little_memory) as process:
        first = process.stdout.read(1 << 20)
    assert first.startswith(start) and len(first) == 1 << 20


def test_a_model_streams_to_a_file_in_little_memory(tmp_path):
    command = [*LABS, "model", "200", "--output", tmp_path / "model.json"]
    subprocess.run(command, preexec_fn=with_little_memory, check=True)
    assert (tmp_path / "model.json").read_bytes().endswith(b"[4, [196, 197, 198, 199]]]}\n")


def test_a_model_is_whole_although_its_write_began_again(labs, monkeypatch, tmp_path):
    faults = [OSError(errno.ESTALE, "Stale file handle")]

    def fail_once(_):
        if faults:
            raise faults.pop()

    monkeypatch.setattr(os, "fsync", fail_once)
    assert labs("model", "9", "--output", "model.json")[0] == 0
    assert (faults, (tmp_path / "model.json").read_text()) == ([], labs("model", "9")[1])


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
        ("".join(models.as_lp(5)), 2, ""),
    ],
)
def test_a_solution_states_its_length_and_energy(labs, solution, status, expected):
    assert labs("convert", piped=solution.encode())[:2] == (status, expected)
