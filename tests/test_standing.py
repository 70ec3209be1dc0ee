"""What counts as known: the published tables, and the certificates in db/proofs."""

import pytest

from labs import published, sequences, standing
from labs.certificates import certificate
from labs.engines import space_for
from labs.problem import Problem
from labs.published import Known
from labs.resources import ROOT
from labs.summary import summarise
from tests import honest, naive

PROBLEM = honest.ORDINARY
OPTIMA = tuple(sorted(naive.classes("ordinary", 14, 19)))


@pytest.fixture
def known(tmp_path, monkeypatch):
    """What is known of a problem, with this published record and these shipped proofs."""
    monkeypatch.setattr(standing, "ROOT", tmp_path)
    monkeypatch.setattr(standing, "shipped", standing.shipped.__wrapped__)  # past its cache

    def look_up(record, *proofs):
        monkeypatch.setattr(published, "known", lambda _: record)
        for proof in proofs:
            certificate.write(proof, tmp_path / "db" / "proofs" / certificate.file_name(proof))
        return standing.best_known(PROBLEM)

    return look_up


def unfinished():
    return honest.proof(edges=(0, space_for(PROBLEM, "tree").size - 1))


@pytest.mark.parametrize(
    "record", [None, Known(19, False, OPTIMA[:1], "a paper"), Known(23, False, (), "a paper")]
)
def test_a_finished_certificate_counts_as_proved(known, record):
    assert known(record, honest.proof()) == Known(19, True, OPTIMA, "this project's certificate")
    (found,) = standing.standings(summarise(sequences.negated(OPTIMA[-1])))
    assert (found.proved, found.gap, found.class_known) == (True, 0, True)


def test_an_unfinished_certificate_adds_its_classes_and_proves_nothing(known):
    partial = unfinished()
    expected = tuple(sorted({OPTIMA[-1], *partial.sequences}))
    assert known(Known(19, False, OPTIMA[-1:], "a paper"), partial) == Known(19, False, expected, "a paper")


def test_a_published_proof_keeps_its_credit(known):
    record = Known(19, True, OPTIMA, "a paper")
    assert known(record, honest.proof()) == record


def test_a_certificate_above_a_published_energy_is_no_proof(known):
    record = Known(15, False, (), "a paper")
    assert known(record, honest.proof()) == record


def test_only_the_certificates_of_the_problem_are_opened(known, tmp_path):
    (tmp_path / "db" / "proofs").mkdir(parents=True)
    (tmp_path / "db" / "proofs" / "ordinary-140-tree-1.json").write_text("not JSON")
    assert known(None, honest.proof()).proved


def test_each_shipped_certificate_is_found_under_its_name():
    paths = list((ROOT / "db" / "proofs").iterdir())
    assert len(paths) > 100
    assert [path.name for path in paths] == [certificate.file_name(certificate.read(path)) for path in paths]


def test_only_a_skew_sequence_meets_the_skew_tables():
    assert [found.kind for found in standing.standings(summarise("++" + "-" * 99))] == ["ordinary"]
    _, found = standing.standings(summarise(sequences.from_skew_half("+" * 51)))
    assert (found.kind, found.energy) == ("skew", published.known(Problem("skew", 101)).energy)


def test_each_published_sequence_has_its_energy():
    table = published.all_known()
    lengths = {problem.n for problem in table if not problem.skew}
    assert {n for n in lengths if n <= published.SURVEYED} == set(range(3, 171))
    assert lengths >= {problem.n for problem in table} > set(range(3, 248))
    for problem, record in table.items():
        assert {(len(signs), naive.energy(signs)) for signs in record.sequences} == {
            (problem.n, record.energy)
        }
        assert record.proved == (problem.n <= (119 if problem.skew else 66))
        assert all(map(sequences.is_skew, record.sequences)) or not problem.skew


def test_a_best_known_energy_has_its_credit_and_is_no_optimum(labs):
    (signs,) = published.known(Problem("ordinary", 92)).sequences
    out = labs("check", signs)[1]
    assert "equals the best known energy, in a known class (Zhang, Shen, Kumar and Pistoia 2025)" in out
    assert "optim" not in out
