"""The proofs in db/proofs, their audits in db/audits, and what the manual claims of them."""

import json
import re

import pytest

from labs import published, sequences, standing
from labs.certificates import certificate
from labs.certificates.audit_files import audit_paths
from labs.ledger.merge import results_of
from labs.problem import Problem
from labs.resources import ROOT
from tests import naive

LONGEST = {"ordinary": 72, "skew": 137}
LONGEST_PUBLISHED = {"ordinary": 66, "skew": 119}
NEW_ENERGIES = {
    "ordinary 67": 241,
    "ordinary 68": 250,
    "ordinary 69": 274,
    "ordinary 70": 295,
    "ordinary 71": 275,
    "ordinary 72": 300,
    "skew 121": 844,
    "skew 123": 893,
    "skew 125": 846,
    "skew 127": 887,
    "skew 129": 920,
    "skew 131": 913,
    "skew 133": 1010,
    "skew 135": 1027,
    "skew 137": 1052,
}
BY_ONE_METHOD = {
    "ordinary 70",
    "ordinary 71",
    "ordinary 72",
    "skew 129",
    "skew 131",
    "skew 133",
    "skew 135",
    "skew 137",
}
SHORTEST_AUDITED = {"ordinary": 59, "skew": 111}

PROVED = [Problem(kind, n) for kind in LONGEST for n in range(3, LONGEST[kind] + 1, 1 + (kind == "skew"))]
NEW = [problem for problem in PROVED if problem.n > LONGEST_PUBLISHED[problem.kind]]
AUDITED = [problem for problem in PROVED if problem.n >= SHORTEST_AUDITED[problem.kind]]


@pytest.fixture(scope="module")
def finished():
    """The finished proofs with a witness for every block."""
    findings = audit_paths([ROOT / "db" / "proofs"])
    assert findings.faults == []
    return [a for a in findings.audits if a.status == "proved" and a.witnessed_blocks == a.blocks]


@pytest.fixture(scope="module")
def witnessed(finished):
    """For each problem, the split's, or else the fold's."""
    return by_problem(finished, "fold") | by_problem(finished, "split")


def by_problem(audits, engine):
    return {audit.proof.problem: audit for audit in audits if audit.proof.engine == engine}


def record_of(audit):
    return json.loads((ROOT / "db" / "audits" / certificate.file_name(audit.proof)).read_text("utf-8"))


def rows(page, heading):
    """The cells of the tables in a section, by the problem that each row names."""
    text = (ROOT / page).read_text("utf-8")
    (section,) = re.findall(rf"^## {heading}\n.*?(?=^## |\Z)", text, re.MULTILINE | re.DOTALL)
    found = re.findall(r"^\| (ordinary|skew) (\d+) \| (.*) \|$", section, re.MULTILINE)
    return {Problem(kind, int(n)): cells.split(" | ") for kind, n, cells in found}


def test_every_length_up_to_the_longest_is_proved_with_witnesses(witnessed):
    table = results_of(certificate.shipped_proofs())
    assert {Problem(row.kind, row.n) for row in table if row.status == "proved"} == set(PROVED)
    assert set(witnessed) == set(PROVED)


def test_the_published_optima_come_back_class_for_class(witnessed):
    optima = {problem: record for problem, record in published.all_known().items() if record.proved}
    assert set(optima) == set(PROVED) - set(NEW)
    for problem, record in optima.items():
        audit = witnessed[problem]
        assert (audit.energy, audit.optima) == (record.energy, set(record.sequences)), problem


@pytest.mark.parametrize("problem", NEW, ids=str)
def test_a_proof_past_the_published_ones_holds_the_best_known_and_is_known_as_ours(witnessed, problem):
    audit, before, now = witnessed[problem], published.known(problem), standing.best_known(problem)
    assert audit.energy == before.energy == NEW_ENERGIES[str(problem)]
    assert audit.optima >= set(before.sequences)
    assert (now.energy, now.proved, now.source) == (audit.energy, True, "this project's certificate")


def test_the_fold_has_the_classes_of_the_split(finished):
    by_fold, by_split = by_problem(finished, "fold"), by_problem(finished, "split")
    assert set(map(str, by_fold.keys() ^ by_split.keys())) == BY_ONE_METHOD
    for problem in by_fold.keys() & by_split.keys():
        first, second = by_fold[problem], by_split[problem]
        assert (first.energy, first.optima) == (second.energy, second.optima), problem


def test_a_row_has_the_cost_of_each_engine_s_own_proof(finished):
    shown = {(r.kind, r.n, c.engine): c for r in results_of(certificate.shipped_proofs()) for c in r.costs}
    for proof in (audit.proof for audit in finished):
        cost = shown[proof.problem.kind, proof.problem.n, proof.engine]
        assert (cost.nodes, cost.cpu_seconds) == (sum(r.nodes for r in proof.ranges), proof.cpu_seconds)


def test_no_bound_came_from_outside(finished):
    assert {audit.proof.incumbent_source for audit in finished} <= {
        "local search",
        "labs search",
        "exact search",
    }


@pytest.mark.parametrize("problem", AUDITED, ids=str)
def test_each_long_proof_has_the_record_of_its_audit(finished, problem):
    audits = [audit for audit in finished if audit.proof.problem == problem]
    assert len(audits) == 2 - (str(problem) in BY_ONE_METHOD)
    for audit in audits:
        assert_is_recorded(audit)


def assert_is_recorded(audit):
    record = record_of(audit)
    (checked,) = record["proofs"]
    assert record["passed"] and record["referee_seconds"] >= 60 and record["hardware"] in audit.proof.hardware
    assert (checked["status"], checked["energy"], checked["classes"]) == (
        "proved",
        audit.energy,
        len(audit.optima),
    )
    assert audit.double_checked_blocks >= checked["double_checked_blocks"] >= 0.01 * audit.blocks
    assert checked["planted_classes"] >= 100 and checked["refereed"] > 0


def test_the_readme_lists_the_new_optima_and_each_method_s_cost(finished):
    listed = rows("README.md", "What it has proved")
    assert set(listed) == set(NEW)
    for problem, (energy, classes, engines, hours) in listed.items():
        audits = {audit.proof.engine: audit for audit in finished if audit.proof.problem == problem}
        assert {(a.energy, len(a.optima)) for a in audits.values()} == {(int(energy), int(classes))}
        costs = {engine: f"{audit.proof.cpu_seconds / 3600:.2f}" for engine, audit in audits.items()}
        assert dict(zip(engines.split(", "), hours.split(", "), strict=True)) == costs


def test_the_manual_lists_their_classes(witnessed):
    listed = rows("docs/proofs.md", "Past the published proofs")
    assert set(listed) == set(NEW)
    for problem, (energy, merit_factor, codes) in listed.items():
        audit = witnessed[problem]
        found = [sequences.from_runs(int(run, 36) for run in code.strip("`")) for code in codes.split()]
        assert sorted(map(naive.canonical, found)) == sorted(audit.optima)
        assert {naive.energy(signs) for signs in found} == {int(energy)}
        assert merit_factor == f"{problem.n**2 / 2 / audit.energy:.4f}"
