"""One proof, shared among machines."""

import json
import os
import random
import shlex
from pathlib import Path

import pytest

import labs as library
from labs.engines import space_for
from labs.ledger.ranges import union
from labs.problem import Problem
from labs.work.remaining import Unsearched
from labs.work.shards import shards_of_part
from labs.work.status import _commands
from tests import naive
from tests.processes import LABS, run

LONG = space_for(Problem("ordinary", 70), "auto")


def missing(labs, folder):
    (state,) = json.loads(labs("status", folder, "--json")[1])
    return state["missing"]


@pytest.mark.parametrize("n", [5, 30, 70])
@pytest.mark.parametrize("parts", [1, 3, 7, 100])
def test_the_parts_tile_the_space(n, parts):
    space = space_for(Problem("ordinary", n), "auto")
    shards = [shard for index in range(1, parts + 1) for shard in shards_of_part(space, index, parts)]
    assert [0, *(shard.stop for shard in shards)] == [*(shard.start for shard in shards), space.size]


def test_a_part_of_a_long_proof_fills_many_cores():
    assert len(shards_of_part(LONG, 5, 100)) >= 64


@pytest.mark.slow
def test_three_parts_on_two_vector_targets_make_a_proof(labs):
    solve = ["solve", "22", "--engine", "tree"]
    for index in 1, 3:
        assert "This part is done" in labs(*solve, "--part", f"{index}/3", "--results", f"at{index}")[1]
    run(
        *LABS, *solve, "--part", "2/3", "--results", "at2", env=os.environ | {"LABS_VECTOR_TARGET": "generic"}
    )
    for index in 1, 2, 3:
        assert "partial (33." in labs("export", f"at{index}", f"from{index}")[1]

    labs("import", "from1", "from2", "from3", "whole")
    (proof,) = json.loads(labs("audit", "whole", "--recheck", "1", "--json")[1])["proofs"]
    assert (proof["status"], proof["energy"], missing(labs, "whole")) == ("proved", 39, [])
    result = library.solve(22, results="whole")
    assert set(result.sequences) == naive.classes("ordinary", 22, 39)
    assert any("generic" in name for name in result.hardware)

    labs("import", "from1", "from3", "my results")
    command = labs("status", "my results")[1].splitlines()[-1]
    assert command == "labs solve 22 --part 2/3 --results 'my results'"
    assert "(proved)" in labs(*shlex.split(command)[1:])[1]


def test_a_part_resumes_and_keeps_to_its_engine_whatever_the_folder_has_begun(monkeypatch, caplog):
    library.solve(22, engine="split", part="1/2", results="out")
    first = library.solve(22, part=(2, 3), results="out")
    assert (first.status, first.part_done) == ("partial", True)
    (path,) = Path("out/checkpoints/ordinary-22/tree-1").glob("*.sqlite")
    size = space_for(Problem("ordinary", 22), "auto").size
    assert path.stem == f"{size // 3}-{2 * size // 3}"
    monkeypatch.setattr("labs.solving.Worker", None)
    assert library.solve(22, part="2/3", results="out") == first
    assert not caplog.records


def test_parts_of_a_list_join_to_the_list(labs):
    for index in "12":
        labs("solve", "20", "--max-energy", "50", "--part", f"{index}/2", "--results", index)
        labs("export", index, "out")
    (proof,) = json.loads(labs("audit", "out", "--json")[1])["proofs"]
    assert (proof["bound"], proof["classes_up_to_bound"]) == (50, len(naive.classes("ordinary", 20, 50)))


@pytest.mark.parametrize("part", ["0/3", "4/3", "2", "1/0", "a/b", "-1/3"])
def test_a_bad_part(labs, part):
    status, _, err = labs("solve", "20", "--part", part)
    assert (status, "with I from 1 to K" in err) == (2, True)


def test_more_parts_than_positions(labs):
    assert labs("solve", "3", "--part", "1/300")[0] == 2


def positions_of(commands):
    parts = [map(int, command.split()[-1].split("/")) for command in commands]
    return union([shard for part in parts for shard in shards_of_part(LONG, *part)])


@pytest.mark.parametrize("parts", [2, 3, 8, 10, 37, 100])
def test_status_names_just_the_missing_parts(parts):
    chance = random.Random(parts)
    for count in 1, parts // 2:
        gaps = positions_of(f"{index + 1}/{parts}" for index in chance.sample(range(parts), count))
        assert positions_of(_commands(Path("results"), Unsearched(LONG, gaps), None)) == gaps


def test_ragged_gaps_get_parts_only_after_an_import():
    left = Unsearched(LONG, [range(LONG.size * 4 // 10 + 12345, LONG.size * 2 // 3)])
    assert _commands(Path("results"), left, None) == ["labs solve 70"]
    (place := Path("results/checkpoints/ordinary-70") / LONG.numbering).mkdir(parents=True)
    (place / "imported.sqlite").touch()
    assert _commands(Path("results"), left, None) == ["labs solve 70 --part 2/3"]


def test_an_export_is_not_taken_for_the_results_folder(labs):
    for index in "12":
        labs("solve", "22", "--part", f"{index}/2", "--results", index)
        labs("export", index, f"from{index}")
    status, _, err = labs("import", "from1", "from2")
    assert (status, "must be the results folder" in err, len([*Path("from2").iterdir()])) == (2, True, 1)


def test_an_incumbent_alone_travels(labs):
    best = json.loads(labs("search", "60", "--steps", "1000", "--results", "found", "--json")[1])
    labs("search", "200", "--steps", "4", "--results", "found")
    status, _, err = labs("export", "found", "out")
    assert (status, "ordinary 200 is too long" in err) == (0, True)
    assert labs("import", "out", "results")[0] == 0
    (state,) = json.loads(labs("status", "--json")[1])
    assert (state["energy"], state["share"], state["missing"]) == (best["energy"], 0, ["labs solve 60"])
