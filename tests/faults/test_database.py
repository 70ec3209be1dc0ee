"""After a command has ended normally, labs.sqlite alone holds all the work of its folder."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from labs import store
from labs.engines import space_for
from labs.ledger import folder, incumbents, layout
from labs.problem import Problem
from labs.proof import SearchedRange
from tests import honest
from tests.faults.quarters import PROBLEM, SHARDS
from tests.processes import assert_table_is_right, checkpoints, run, search_job, workflow

RESULTS = Path("results")


def delete_checkpoints(keep_folder=False):
    shutil.rmtree(RESULTS / "checkpoints")
    if keep_folder:
        (RESULTS / "checkpoints").mkdir()


def table(labs):
    return json.loads(labs("table", "results", "--json")[1])


@pytest.mark.slow
def test_the_outputs_hold_every_length_whichever_command_proved_it(labs):
    assert labs("solve", "13")[0] == 0
    run(*workflow("--cores", 1, ordinary=12))
    assert labs("solve", "14")[0] == 0
    run(*workflow("--cores", 1, ordinary=12))
    problems = [Problem("ordinary", n) for n in (12, 13, 14)]
    assert_table_is_right(RESULTS, *problems)

    before = table(labs)
    delete_checkpoints()
    for flags in "--delete-all-output", "--forceall --no-hooks":
        run(*workflow("--cores", 1, *flags.split(), ordinary=12))
        assert table(labs) == before
    assert_table_is_right(RESULTS, *problems)
    assert not checkpoints(RESULTS)


@pytest.mark.parametrize("keep_folder", [False, True])
def test_each_reader_sees_the_same_without_the_checkpoints(labs, keep_folder):
    def seen(out):
        assert labs("export", "results", out)[0] == labs("audit", "results")[0] == 0
        certificates = {path.name: path.read_text() for path in Path(out).iterdir()}
        return table(labs), labs("status", "--json")[1], certificates

    labs("solve", "27", "--skew", "--engine", "both")
    labs("import", str(honest.written(Path("part.json"), honest.proof(edges=(0, 64)))), "results")
    before = seen("before")
    assert [(row["n"], row["share"]) for row in before[0]] == [(14, 0.25), (27, 1)]
    delete_checkpoints(keep_folder)
    assert seen("after") == before


@pytest.mark.slow
def test_a_job_that_is_run_by_hand_keeps_its_work_and_that_of_killed_ones(labs, results):
    run(*search_job(SHARDS[3], "--log=results/logs/1/by-hand.log", "--done=results/.jobs/1/by-hand.done"))
    delete_checkpoints()
    assert f"{PROBLEM}, tree-1: proved" in labs("audit", "results")[1]


def test_work_that_both_files_hold_counts_once(labs):
    first = json.loads(labs("solve", "24", "--json")[1])
    kept = (RESULTS / "labs.sqlite").stat().st_ino
    assert json.loads(labs("solve", "24", "--json")[1]) == first
    assert (RESULTS / "labs.sqlite").stat().st_ino == kept
    (path,) = checkpoints(RESULTS)
    assert first["nodes"] == sum(each.nodes for each in store.read(RESULTS / path)[0].proof.ranges)


def test_a_local_search_goes_on_and_a_proof_starts_from_its_best(labs):
    def search(n, steps, *options):
        return json.loads(labs("search", str(n), "--steps", str(steps), "--json", *options)[1])

    search(14, 10_000, "--results", "results")
    first = search(301, 20_000, "--results", "results")
    delete_checkpoints()
    assert search(301, 1, "--results", "results")["sequences"] == first["sequences"]
    delete_checkpoints()
    resumed, unbroken = search(301, 60_000, "--results", "results"), search(301, 60_000)
    assert (resumed["sequences"], resumed["steps"]) == (unbroken["sequences"], unbroken["steps"])
    assert json.loads(labs("solve", "14", "--json")[1])["incumbent_source"] == "labs search"


def test_an_older_journal_does_not_undo_the_search_that_the_database_holds(labs):
    labs("search", "40", "--steps", "1000", "--results", "results")
    older = (journal := RESULTS / "checkpoints/ordinary-40/incumbents/search-0.json").read_bytes()
    labs("search", "40", "--steps", "5000", "--results", "results")
    journal.write_bytes(older)
    labs("solve", "10")
    assert "going on from 5,000 steps" in labs("search", "40", "--steps", "1", "--results", "results")[2]


def test_a_damaged_proof_in_the_database_costs_no_other(labs):
    for n in "11", "12", "13":
        labs("solve", n)
    delete_checkpoints()
    with closing(sqlite3.connect(RESULTS / "labs.sqlite", isolation_level=None)) as connection:
        connection.execute("UPDATE ranges SET nodes = 1 WHERE proof_id = 2")
    assert "set aside as labs.sqlite.damaged" in labs("solve", "10")[2]
    assert [row["n"] for row in table(labs)] == [10, 11, 13]


def test_a_kept_incumbent_still_tests_the_ranges_that_come_later(labs):
    space, best = space_for(honest.ORDINARY, "tree"), "+" * 14
    incumbents.offer(RESULTS, space.problem, incumbents.Incumbent(best, "a guess"))
    layout.make_writable(layout.space_folder(RESULTS, space))
    labs("solve", "10")
    blind = replace(folder.empty_proof(space), ranges=(SearchedRange(0, space.size, 819, 1),))
    store.write(layout.checkpoint_path(RESULTS, layout.Shard(space, 0, space.size)), [store.Record(blind)])
    status, _, message = labs("table", "results")
    assert (status, f"missed {best}" in message) == (1, True)
