import json

import pytest

from labs import sequences
from labs.engines import space_for
from labs.ledger.folder import add_proof
from labs.problem import Problem
from labs.proof import Proof, SearchedRange

BARKER = sequences.canonical("+++++--++-+-+")


def proof_of(signs):
    space = space_for(Problem("ordinary", len(signs)), "tree")
    searched = SearchedRange(0, space.size, sequences.energy(signs), 99, 0.5)
    return Proof(space.problem, space.engine, space.numbering, space.size, (searched,), (signs,))


@pytest.fixture
def table(labs, monkeypatch):
    """Runs the command with one shipped proof, of length 11."""
    shipped = [proof_of(sequences.canonical("+++---+--+-"))]
    monkeypatch.setattr("labs.certificates.certificate.shipped_proofs", lambda: shipped)
    return lambda *arguments: labs("table", *arguments)


def test_it_says_whose_results_it_shows(table, tmp_path):
    code, out, err = table("--json")
    assert (code, [row["n"] for row in json.loads(out)]) == (0, [11])
    assert "proofs that come with labs" in err

    add_proof(tmp_path / "results", proof_of(BARKER))
    code, out, err = table("--format", "JSON")
    assert (code, [row["sequences"] for row in json.loads(out)]) == (0, [[BARKER]])
    assert "the results in results" in err
    assert [row["n"] for row in json.loads(table("--shipped", "--json")[1])] == [11]


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("t.CSV", b"kind,n,"),
        ("t.tex", b"% Needs"),
        ("t.md", b"# Optimality"),
        ("t.svg", b"<?xml"),
        ("t.png", b"\x89PNG"),
        ("t.pdf", b"%PDF"),
        ("t", b"kind "),
    ],
)
def test_the_suffix_picks_the_format(table, tmp_path, name, start):
    assert table("--output", name)[:2] == (0, "")
    assert (tmp_path / name).read_bytes().startswith(start)


def test_solution_files(table, tmp_path):
    assert table("--format", "sol")[0] == 0
    assert "# Energy: 5\n" in (tmp_path / "solutions" / "labs011.opt.sol").read_text()


def test_a_false_proof_is_shown_and_fails(table, tmp_path):
    add_proof(tmp_path / "wrong", proof_of("+" * 13))
    code, out, err = table("wrong")
    assert (code, "DIFFERS" in out, "ordinary 13" in err) == (1, True, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing"], "missing is not a folder"),
        (["."], "holds no results"),
        ([".", "--shipped"], "not both"),
        (["--format", "xlsx"], "xlsx"),
        (["--json", "--format", "csv"], "give one"),
        (["--output", "."], "cannot write"),
    ],
)
def test_bad_input(table, arguments, cause):
    code, out, err = table(*arguments)
    assert (code, out) == (2, "")
    assert cause in err.splitlines()[-1]
