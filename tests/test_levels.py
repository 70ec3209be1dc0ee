"""The classes above the ground state: `lowest`, `levels`, and the setting `max_energy`."""

import csv
import json
import re
from collections import Counter
from pathlib import Path

import pytest

import labs as library
from labs.engines import space_for
from labs.problem import Problem
from tests import naive
from tests.processes import run, workflow

PROBLEMS = [*(("ordinary", n) for n in range(16, 23)), *(("skew", n) for n in range(31, 42, 2))]


def slow_levels(kind, n, bound):
    """The sequences are counted one by one, and not from the sizes of their classes."""
    classes = Counter(map(naive.energy, naive.classes(kind, n, bound)))
    return [
        {"energy": energy, "classes": classes[energy], "sequences": naive.count(kind, n, energy)}
        for energy in sorted(classes)
    ]


@pytest.mark.parametrize(("kind", "n"), PROBLEMS)
def test_the_levels_equal_a_brute_force(kind, n):
    result = library.solve(n, skew=kind == "skew", lowest=300)
    assert (result.status, result.levels) == ("proved", slow_levels(kind, n, result.bound))
    assert set(result.sequences) == naive.classes(kind, n, result.bound)
    assert result.energies == [naive.energy(signs) for signs in result.sequences] == sorted(result.energies)
    assert result.energies[299] == result.bound


@pytest.mark.parametrize("n", [16, 17])
def test_classes_with_a_symmetry_have_fewer_sequences(n):
    levels = library.solve(n, max_energy=120).levels
    assert levels == slow_levels("ordinary", n, 120)
    assert any(level["sequences"] < 8 * level["classes"] for level in levels)


def test_the_audit_gives_the_highest_bound_that_covers_the_space(labs):
    def audited():
        (proof,) = json.loads(labs("audit", "results", "--json")[1])["proofs"]
        return proof["bound"], proof["classes_up_to_bound"], proof["classes"]

    labs("solve", "20", "--max-energy", "10")
    labs("search", "20", "--steps", "4", "--results", "results")
    assert audited() == (10, 0, 1)
    labs("solve", "20", "--max-energy", "34")
    labs("solve", "20", "--max-energy", "50", "--part", "1/2")
    assert audited() == (34, 5, 1)
    labs("export", "results", "out")
    labs("import", "out", "copy")
    assert library.solve(20, max_energy=50, part="2/2", results="copy").status == "proved"


def test_status_knows_that_a_bound_above_every_energy_is_reached(labs):
    labs("solve", "10", "--max-energy", "1000")
    assert "1 of 1 proved" in labs("status", "--max-energy", "1000")[1]


def test_ties_and_too_few_classes():
    assert library.solve(14, lowest=2).energies == [19] * 9
    assert sum(level["sequences"] for level in library.solve(6, lowest=1000).levels) == 2**6


def test_a_second_call_searches_nothing_and_a_shorter_list_is_cut(monkeypatch):
    first = library.solve(20, lowest=30, results="out")
    monkeypatch.setattr("labs.solving.Worker", None)
    assert library.solve(20, lowest=30, results="out") == first
    assert library.solve(20, lowest=1, results="out").energies == [26]


def test_the_terminal_shows_the_levels_and_stays_readable(labs):
    out = labs("solve", "20", "--lowest", "3")[1]
    assert re.findall(r"^# +(\d+) +(\d+) +(\d+)$", out, re.MULTILINE) == [("26", "1", "8"), ("34", "4", "32")]
    for text in out, labs("solve", "20", "--lowest", "3", "--json")[1]:
        checked = json.loads(labs("check", "--json", piped=text.encode())[1])
        assert [each["energy"] for each in checked] == [26, 34, 34, 34, 34]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--lowest 0", "from 1 up"),
        ("--lowest 1000000", "up to 100,000"),
        ("--lowest 3 --max-energy 50", "leave out"),
        ("--lowest 3 --part 1/2", "leave out"),
        ("--lowest 3 --switches all", "leave out --lowest"),
    ],
)
def test_bad_input(labs, flags, cause):
    status, _, err = labs("solve", "20", *flags.split())
    assert (status, cause in err) == (2, True)


@pytest.mark.slow
def test_the_workflow_lists_on_top_of_a_proof_and_the_audit_gives_the_bound(labs):
    labs("solve", "16", "--engine", "tree")
    assert json.loads(labs("status", "--max-energy", "40", "--json")[1])[0]["missing"] == [
        "labs solve 16 --max-energy 40"
    ]
    # One length is a batch, and the other is cut into jobs.
    seconds = space_for(Problem("ordinary", 20), "tree").model_seconds / 2.1
    command = workflow("--verbose", ordinary="16,20", max_energy=40, shard_seconds=seconds)
    assert {"prove_short", "search"} <= set(re.findall(r"localrule (\w+):", run(*command)))
    with Path("results/levels.csv").open() as file:
        rows = [{key: int(row[key]) for key in row if key != "kind"} for row in csv.DictReader(file)]
    assert rows == [
        {"n": n, "bound": 40} | level for n in (16, 20) for level in slow_levels("ordinary", n, 40)
    ]
    assert "Nothing to be done" in run(*command)
    earlier = Path("results/levels.csv").read_text()
    run(*workflow(ordinary=21, max_energy=5))
    assert Path("results/levels.csv").read_text() == earlier + "ordinary,21,5,,0,0\n"

    labs("export", "results", "out")
    proofs = json.loads(labs("audit", "out", "--json")[1])["proofs"]
    assert [(p["bound"], p["classes_up_to_bound"]) for p in proofs[:2]] == [
        (40, len(naive.classes("ordinary", n, 40))) for n in (16, 20)
    ]
    assert "classes 1, bound 40, classes up to the bound 12" in labs("audit", "out")[1]
