"""Files that an earlier release wrote. Never write them anew: a new format gets a folder of its own."""

import shutil
from pathlib import Path

import pytest

import labs
from labs import store
from labs.engines import space_named
from labs.ledger.folder import load_proofs
from labs.ledger.merge import merge_proofs, results_of
from labs.problem import Problem
from labs.proof import Witness
from tests import FIXTURES, naive
from tests.processes import assert_searched_once

FORMAT_1, FORMAT_2 = FIXTURES / "results-1", FIXTURES / "results-2"


@pytest.mark.parametrize(
    "problem, numbering, stop, bound, nodes",
    [
        (Problem("ordinary", 20), "tree-1", 128, 50, 5333),
        (Problem("ordinary", 19), "split-ordinary-1", 128, 45, 6257),
        (Problem("skew", 37), "split-skew-1", 576, 170, 104448),
    ],
    ids=str,
)
def test_a_checkpoint_opens_whole_and_its_search_goes_on(tmp_path, problem, numbering, stop, bound, nodes):
    shutil.copytree(FORMAT_1 / "checkpoints", tmp_path / "checkpoints")
    space, classes = space_named(problem, numbering), naive.classes(problem.kind, problem.n, bound)
    (record,) = store.read(tmp_path / f"checkpoints/{problem.kind}-{problem.n}/{numbering}/0-{stop}.sqlite")
    assert [(r.start, r.stop, r.bound, r.nodes) for r in record.proof.ranges] == [(0, stop, bound, nodes)]
    assert set(record.proof.sequences) == {signs for signs in classes if space.owner(signs) < stop}
    assert record.proof.witnesses == ()
    assert naive.energy(record.incumbent) == min(map(naive.energy, record.proof.sequences))

    result = labs.solve(problem.n, skew=problem.skew, engine=space.engine, max_energy=bound, results=tmp_path)
    assert (result.status, set(result.sequences)) == ("proved", classes)
    assert_searched_once(tmp_path, space)
    (witness,) = merge_proofs(p for p in load_proofs(tmp_path) if p.problem == problem).witnesses
    assert (witness.start, witness.stop) == (stop, space.size)


def test_format_2_opens_with_its_witnesses_and_goes_on_in_the_same_run(tmp_path):
    shutil.copytree(FORMAT_2 / "checkpoints", tmp_path / "checkpoints")
    (stored,) = merge_proofs(load_proofs(tmp_path)).witnesses
    assert stored == Witness(0, 576, 170, "1", "e4146a5a", (63805, 63750, 19565))
    result = labs.solve(37, skew=True, engine="split", max_energy=170, results=tmp_path)
    assert (result.status, set(result.sequences)) == ("proved", naive.classes("skew", 37, 170))
    assert {witness.run for witness in merge_proofs(load_proofs(tmp_path)).witnesses} == {stored.run}

    (record,) = store.read(FORMAT_2 / "labs.sqlite")
    assert [witness.counts for witness in record.proof.witnesses] == [(3474, 3793, 3534, 3602)]


def test_the_database_opens_whole(tmp_path):
    path = Path(shutil.copy(FORMAT_1 / "labs.sqlite", tmp_path))
    for rows in ([row for _, row in store.read_rows(path, "results")], results_of(load_proofs(tmp_path))):
        assert [(r.kind, r.n, r.energy, r.status, r.engine) for r in rows] == [
            ("ordinary", 14, 19, "proved", "both"),
            ("skew", 27, 37, "proved", "split"),
        ]
        assert all(set(row.sequences) == naive.classes(row.kind, row.n, row.energy) for row in rows)
    assert path.read_bytes() == (FORMAT_1 / "labs.sqlite").read_bytes()
