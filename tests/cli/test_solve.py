"""`labs solve`, `labs status` and `labs estimate`."""

import json
import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest

from labs import store
from labs.cli import progress
from labs.engines import space_for
from labs.ledger import folder, layout
from labs.ledger.layout import Shard
from labs.ledger.locks import try_lock
from labs.problem import Problem
from labs.proof import Proof, SearchedRange
from tests import honest, naive
from tests.processes import LABS


@pytest.fixture
def labs(labs):
    return lambda arguments: labs(*arguments.split())


def test_json_is_all_that_standard_output_holds(labs):
    code, out, _ = labs("solve 27 --skew --engine BOTH --json")
    result = json.loads(out)
    expected = {"kind": "skew", "n": 27, "energy": 37, "status": "proved", "engine": "both"}
    assert (code, {key: result[key] for key in expected}) == (0, expected)
    assert set(result["sequences"]) == naive.classes("skew", 27, 37)
    assert result["merit_factor"] == 27**2 / 74
    assert result["nodes"] > 0 < result["cpu_seconds"]
    assert json.loads(labs("status --json")[1])[0]["engine"] == "both"


def test_the_text_tells_a_proof_from_a_part_of_one(labs):
    _, out, err = labs("solve 14 --time-limit 1e-9")
    assert "(partial, 0.0% searched)" in out
    assert "the time limit is shorter than the set-up" in err
    _, out, err = labs("solve 14 --time-limit 1000")
    assert "time limit" not in err
    assert "energy 19, merit factor 5.1579 (proved)" in out
    assert all(signs in out for signs in naive.classes("ordinary", 14, 19))
    assert "no sequence with energy up to 18 (proved)" in labs("solve 14 --max-energy 18")[1]


def test_switches_change_the_work_and_leave_no_checkpoint(labs, tmp_path):
    plain, clever = (json.loads(labs(f"solve 14 --switches {s} --json")[1]) for s in ("none", "prestwich"))
    assert set(plain["sequences"]) == set(clever["sequences"]) == naive.classes("ordinary", 14, 19)
    assert plain["nodes"] > clever["nodes"]
    assert "of perhaps several" in labs("solve 14 --switches find-one")[1]
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("solve 20 --skew", "must be odd"),
        ("solve 20.5", "integer"),
        ("solve 200", "too long"),
        ("solve 20 --engine fast", "tree, split"),
        ("solve 20 --results /dev/null/results", "cannot write"),
        ("solve 20 --switches magic", "no switch"),
        ("solve 20 --switches all --cores 2", "leave out --cores"),
        ("status", "is not a folder"),
        ("status .", "holds no results"),
        ("estimate 200", "too long"),
        ("estimate 20 --seconds 0", "--seconds"),
    ],
)
def test_bad_input_gets_one_line(labs, arguments, cause):
    code, out, err = labs(arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_status_divides_what_is_left_among_the_workers(labs, tmp_path):
    folder.add_proof(tmp_path, honest.proof(edges=(0, 64)))  # a quarter, in 16 s
    assert "48 s of CPU time left; nothing is running" in labs("status .")[1]
    space = space_for(honest.ORDINARY, "tree")
    first, second = (layout.checkpoint_path(tmp_path, Shard(space, at, at + 64)) for at in (64, 128))
    first.write_bytes(b"garbage")
    with try_lock(layout.lock_path(first)), try_lock(layout.lock_path(second)):
        code, out, err = labs("status . --json")
    (state,) = json.loads(out)
    expected = {"share": 0.25, "energy": 19, "workers": 2, "nodes_per_second": 40, "seconds_left": 24}
    assert (code, {key: state[key] for key in expected}) == (0, expected)
    assert "64-128.sqlite is damaged" in err
    assert first.read_bytes() == b"garbage"


def quarter(space, index, pace):
    """A quarter of a space, searched in `pace` times the modelled time."""
    start, stop = index * space.size // 4, (index + 1) * space.size // 4
    ranges = (SearchedRange(start, stop, 10**6, stop - start, pace * space.model_seconds / 4),)
    return Proof(space.problem, "split", space.numbering, space.size, ranges, ())


def expected_pace(labs, space):
    (state,) = (state for state in json.loads(labs("status . --json")[1]) if state["n"] == space.problem.n)
    return state["cpu_seconds_left"] / (space.model_seconds * (1 - state["share"]))


@pytest.fixture
def planned(tmp_path):
    space = space_for(Problem("ordinary", 69), "split")
    layout.space_folder(tmp_path, space).mkdir(parents=True)
    return space


def test_status_expects_of_a_planned_length_the_pace_of_its_kind(labs, tmp_path, planned):
    def begin(kind, n, pace):
        folder.add_proof(tmp_path, quarter(space_for(Problem(kind, n), "split"), 0, pace))

    assert expected_pace(labs, planned) == pytest.approx(1)
    begin("skew", 121, pace=5)
    begin("ordinary", 30, pace=20)  # too short to tell
    assert expected_pace(labs, planned) == pytest.approx(1, rel=0.02)
    begin("ordinary", 68, pace=0.4)
    assert expected_pace(labs, planned) == pytest.approx(0.4, rel=0.03)


def test_status_forgets_the_pace_of_imported_work_once_the_folder_has_its_own(labs, tmp_path, planned):
    space = space_for(Problem("ordinary", 68), "split")
    folder.add_proof(tmp_path, quarter(space, 0, pace=0.5))
    assert expected_pace(labs, space) == pytest.approx(0.5)
    own = quarter(space, 1, pace=2)
    shard = Shard(space, own.ranges[0].start, own.ranges[0].stop)
    store.write(layout.checkpoint_path(tmp_path, shard), [store.Record(own, None)])
    assert expected_pace(labs, space) == pytest.approx(2)
    assert expected_pace(labs, planned) == pytest.approx(2, rel=0.03)


def test_an_estimate_of_a_short_length_samples_all_of_it(labs):
    record = json.loads(labs("estimate 27 --skew --json")[1])
    assert (record["bound"], record["sampled_positions"]) == (37, record["positions"])
    assert record["core_hours"] > 0 < record["memory_mb"]
    assert "core-hours" in labs("estimate 20 --engine tree --max-energy 30")[1]


def test_a_log_gets_few_plain_lines(capsys, monkeypatch):
    clock = iter(range(3601))
    monkeypatch.setattr(progress, "monotonic", lambda: next(clock))
    with progress.shown_progress(sys.stderr) as show:
        for second in range(3600):
            show("skew 25", second / 3600, f"{second} s")
    lines = capsys.readouterr().err.splitlines()
    assert 10 < len(lines) < 25
    assert lines[2] == "skew 25: 9 s"


@pytest.mark.slow
def test_a_terminal_gets_a_bar(tmp_path):
    screen, terminal = pty.openpty()
    options = {"stdout": subprocess.PIPE, "stderr": terminal, "env": os.environ | {"TERM": "xterm"}}
    with subprocess.Popen([*LABS, "solve", "14", "--json"], cwd=tmp_path, **options) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError), open(screen, "rb", buffering=0) as file:  # noqa: PTH123
            while chunk := file.read(4096):
                shown += chunk
        assert json.load(process.stdout)["energy"] == 19
    assert b"\x1b[" in shown
    assert b"100.0% searched, best energy 19" in shown
