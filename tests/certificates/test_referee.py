import json
import random
from dataclasses import replace

import pytest

from labs.certificates import referee
from labs.certificates.audit import audit_proof
from labs.engines import space_for
from labs.engines.finds import too_loose
from labs.engines.split_ordinary.searcher import OrdinarySearcher
from labs.problem import Problem
from labs.resources import ROOT
from tests import honest, naive
from tests.engines.searching import each_numbering, good_sequence

SHORT = {"ordinary": Problem("ordinary", 18), "skew": Problem("skew", 35)}


@pytest.fixture(autouse=True)
def steady_rise(monkeypatch):
    """Else the bounds would follow the clock."""
    monkeypatch.setattr(referee, "_FALL", referee._RISE)


@each_numbering
def test_a_piece_lists_what_enumeration_finds_in_it(monkeypatch, entry):
    monkeypatch.setattr(referee, "MOST_MOVES", 9)
    space, chance = entry.space_of(SHORT[entry.kind]), random.Random(0)
    for seed in range(2):
        centre = good_sequence(space.problem, seed)
        piece = referee.piece_around(space.patch(centre, chance), centre)
        bound, listed = referee.list_plainly(piece, naive.loose_bound(entry.kind, space.problem.n, 3000))
        assert listed == set(filter(piece.holds, naive.classes(entry.kind, space.problem.n, bound)))
        assert {centre} < listed


@pytest.mark.parametrize("problem", [Problem("ordinary", 80), Problem("skew", 141)], ids=str)
def test_each_energy_is_that_of_its_sequence_at_the_longest_lengths(problem):
    centre = good_sequence(problem, 0)
    moves = [(0,), (1, 7), (33,), (problem.n // 2,), (problem.free_spins - 2, 2)]
    piece = referee.Piece(space_for(problem, "split").patch(centre, random.Random(0)), centre, moves)
    assert piece.energies().tolist() == [naive.energy(piece.sequence(flips)) for flips in range(32)]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda finds: finds[1:], "0 times, and the referee 1"),
        (lambda finds: finds * 2, "2 times, and the referee 1"),
    ],
)
def test_an_engine_that_lists_otherwise_fails(monkeypatch, change, fault):
    audit = audit_proof("test", honest.proof(engine="split"))
    referee.referee(audit, 60, seed=0)
    assert audit.faults == [] and audit.refereed >= 9

    advance = OrdinarySearcher.advance
    monkeypatch.setattr(
        OrdinarySearcher, "advance", lambda *call: replace(s := advance(*call), finds=change(s.finds))
    )
    referee.referee(audit, 60, seed=0)
    assert fault in audit.faults[0]


def test_a_raised_bound_that_the_engine_refuses_is_no_fault(monkeypatch):
    advance, refused = OrdinarySearcher.advance, []

    def fussy(self, start, stop, bound):
        if bound > 19:
            refused.append(bound)
            raise too_loose(self._space, bound)
        return advance(self, start, stop, bound)

    monkeypatch.setattr(OrdinarySearcher, "advance", fussy)
    audit = audit_proof("test", honest.proof(engine="split"))
    referee.referee(audit, 60, seed=0)
    assert refused and audit.faults == [] and 0 < audit.refereed <= 9


def test_a_class_that_the_proof_lacks_fails():
    whole = honest.proof(bound=27)
    audit = audit_proof("test", replace(whole, sequences=tuple(naive.classes("ordinary", 14, 19))))
    referee.referee(audit, 60, seed=0)
    assert "which the referee finds" in audit.faults[0]


@pytest.mark.slow
def test_the_engines_agree_with_it_at_the_longest_shipped_lengths(labs):
    names = "ordinary-067-split-ordinary-2", "skew-121-split-skew-2"
    paths = [str(ROOT / "db" / "proofs" / f"{name}.json") for name in names]
    status, output, message = labs("audit", *paths, "--referee", "1", "--json")
    assert status == 0, message
    assert [proof["refereed"] > 0 for proof in json.loads(output)["proofs"]] == [True, True]
