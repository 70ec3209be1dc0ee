"""Files that an earlier release wrote. Never write them anew: a new format gets a folder of its own."""

import json
import shutil
from pathlib import Path

import pytest

import labs
from labs import store
from labs.engines import space_named
from labs.files import write_atomically
from labs.ledger import database, incumbents
from labs.ledger.folder import load_proofs
from labs.ledger.merge import merge_proofs, results_of
from labs.problem import Problem
from labs.proof import Witness
from labs.work.local_search import parts_of
from tests import FIXTURES, naive
from tests.processes import assert_searched_once, stored_ranges

FORMAT_1, FORMAT_2, FORMAT_3 = (FIXTURES / f"results-{number}" for number in (1, 2, 3))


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


@pytest.mark.parametrize("stored", [FORMAT_1, FORMAT_2, FORMAT_3], ids=lambda path: path.name)
def test_a_folder_of_the_database_alone_is_added_to_and_loses_nothing(tmp_path, stored):
    shutil.copy(stored / "labs.sqlite", tmp_path)
    before = database.read(stored)
    labs.solve(11, results=tmp_path)
    after = database.read(tmp_path)
    assert set(after) == {*before, Problem("ordinary", 11)}
    for problem, kept in before.items():
        assert [r.proof for r in after[problem].records] == sorted(
            (r.proof for r in kept.records), key=lambda proof: proof.numbering
        )
        assert after[problem].searches == kept.searches


def test_format_3_holds_a_part_of_a_proof_and_a_local_search(labs, tmp_path):
    shutil.copytree(FORMAT_3, tmp_path / "results")
    (record,) = store.read(FORMAT_3 / "labs.sqlite")
    result = json.loads(labs("solve", "20", "--engine", "tree", "--max-energy", "50", "--json")[1])
    assert (result["status"], set(result["sequences"])) == ("proved", naive.classes("ordinary", 20, 50))
    assert (
        stored_ranges(tmp_path / "results", record.proof.problem)[0].start == record.proof.ranges[-1].stop > 0
    )
    assert "going on from 20,000 steps" in labs("search", "301", "--steps", "1", "--results", "results")[2]


def test_the_seconds_that_formats_1_and_2_spent_on_a_local_search_still_count(tmp_path):
    (part,) = parts_of(Problem("ordinary", 20), "tree")

    def steps_after(seconds):
        folder = incumbents.folder_of(results := tmp_path / str(seconds), part.problem)
        write_atomically(folder / "local-search-0.json", json.dumps({"rounds": 1, "seconds": seconds}))
        list(part.spend(results, 100))
        return part.journal(results).load()[0].steps

    assert steps_after(part.seconds * 0.75) == pytest.approx(steps_after(0.0) / 4, abs=8)
