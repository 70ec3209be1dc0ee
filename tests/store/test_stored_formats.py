"""Files that an earlier release wrote. Never write them anew: a new format gets a folder of its own."""

import shutil
from pathlib import Path

import pytest

import labs
from labs import store
from labs.engines import space_named
from labs.ledger.folder import load_proofs
from labs.ledger.merge import results_of
from labs.problem import Problem
from tests import FIXTURES, naive
from tests.processes import assert_searched_once

FORMAT_1 = FIXTURES / "results-1"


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
    assert naive.energy(record.incumbent) == min(map(naive.energy, record.proof.sequences))

    result = labs.solve(problem.n, skew=problem.skew, engine=space.engine, max_energy=bound, results=tmp_path)
    assert (result.status, set(result.sequences)) == ("proved", classes)
    assert_searched_once(tmp_path, space)


def test_the_database_opens_whole(tmp_path):
    path = Path(shutil.copy(FORMAT_1 / "labs.sqlite", tmp_path))
    for rows in (store.read_results(path), results_of(load_proofs(tmp_path))):
        assert [(r.kind, r.n, r.energy, r.status, r.engine) for r in rows] == [
            ("ordinary", 14, 19, "proved", "both"),
            ("skew", 27, 37, "proved", "split"),
        ]
        assert all(set(row.sequences) == naive.classes(row.kind, row.n, row.energy) for row in rows)
