import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import labs as library
from labs import heuristic, sequences
from labs.heuristic import walks
from labs.ledger.locks import is_locked, try_lock
from labs.problem import Problem
from labs.work.streams import Stream, share_of
from tests import FIXTURES, naive
from tests.processes import PATIENCE_SECONDS, Process


@pytest.fixture
def search(labs):
    return lambda arguments: labs("search", *arguments.split())


def test_the_printed_steps_repeat_a_timed_search(search):
    code, out, _ = search("101 --skew --seconds 0.05 --seed 3 --json")
    timed = json.loads(out)
    repeated = json.loads(search(f"101 --skew --steps {timed['steps']} --seed 3 --json")[1])
    assert (code, timed["status"], timed["published_energy"]) == (0, "heuristic", 578)
    assert timed["sequences"] == repeated["sequences"]
    assert timed["energy"] == naive.energy(timed["sequences"][0])


def test_an_optimum_is_not_called_proved(search):
    code, out, err = search("13 --target 6 --steps 100000")
    assert code == 0
    assert naive.canonical("+++++--++-+-+") in out
    assert "equal to the optimum, 6" in out
    assert "prove" not in out + err


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("20 --skew", "must be odd"),
        ("2", "from 3 up"),
        ("20.5", "not a whole length"),
        ("1000000000", "too long"),
        ("20,2002", "up to 2001"),
        ("none", "give a length"),
        ("20 --target best", "other than optimum"),
        ("20,600 --target optimum", "no optimum for ordinary 600"),
        ("20 --plain --start-from a.txt", "cannot go with"),
        ("20-22 --output a.npy", "just one"),
        ("20 --output /dev/null/a.csv", "cannot write"),
        ("20 --seconds 0", "--seconds"),
        ("20 --seconds nan", "--seconds"),
        ("20 --steps 0", "--steps"),
        ("20 --cores 0", "--cores"),
        ("20 --runs 5", "needs a --target"),
        ("20 --results /dev/null", "cannot write"),
    ],
)
def test_bad_input_gets_one_line(search, arguments, cause):
    code, out, err = search(arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.slow
def test_ctrl_c_still_prints_the_best_sequence():
    command = [sys.executable, "-m", "labs", "search", "90", "--seconds", "600", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        assert "energy" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    found = json.loads(out)
    assert found["energy"] == naive.energy(found["sequences"][0])
    assert "Traceback" not in err


# Python 3.12 warns of a fork beside the threads of the test runner.
pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork")
SKEW = Problem("skew", 101)
SAVED = "out/checkpoints/skew-101/incumbents/search-3.json"


@pytest.fixture
def found(search):
    def run(arguments):
        status, out, err = search(f"{arguments} --json")
        assert status == 0, err
        return json.loads(out)

    return run


def outcome(record):
    return record["sequences"], record["steps"], record["repeat"]


def test_each_core_walks_its_own_stream(found):
    record = found("101 --skew --steps 300000 --seed 3 --cores 3")
    alone = {seed: heuristic.search(SKEW, 100_000, seed=seed) for seed in (3, 10**9 + 3, 2 * 10**9 + 3)}
    seed = min(alone, key=lambda seed: alone[seed].energy)
    assert (record["sequences"], record["steps"], record["repeat"]["seed"]) == (
        [alone[seed].signs],
        300_000,
        seed,
    )
    assert [heuristic.search(SKEW, **record["repeat"]).signs] == record["sequences"]


def test_one_stream_at_the_target_stops_the_others(found, monkeypatch):
    rounds = heuristic.rounds

    def with_the_first_stream_stuck(problem, steps, *, seed, **more):
        if seed != 3:
            yield from rounds(problem, steps, seed=seed, **more)
        else:
            yield from itertools.repeat(heuristic.Found("+" * 30, naive.energy("+" * 30), 4))

    monkeypatch.setattr(heuristic, "rounds", with_the_first_stream_stuck)
    record = found("30 --seed 3 --cores 2 --target 59 --seconds 100")
    assert (record["energy"], record["repeat"]["seed"]) == (59, 10**9 + 3)
    assert record["seconds"] < 100


@pytest.mark.parametrize(
    ("made", "cores", "share"),
    [
        ([0, 0], 2, 50),
        ([10, 30], 2, 50),
        ([70, 0], 2, 30),
        ([10, 10, 40], 2, 30),
        ([60, 60], 2, 0),
        ([0] * 3, 3, 34),
    ],
)
def test_the_streams_share_the_steps(made, cores, share):
    assert share_of(100, [Stream(0, steps=steps) for steps in made], cores) == share


@pytest.mark.parametrize("cores", [1, 2])
def test_a_search_goes_on_and_a_finished_one_does_nothing(found, cores):
    common = f"101 --skew --seed 3 --cores {cores}"
    assert found(f"{common} --steps 50000 --results out")["steps"] == 50_000
    whole = found(f"{common} --steps 400000 --results out")
    assert outcome(whole) == outcome(found(f"{common} --steps 400000"))
    assert found(f"{common} --steps 400000 --results out")["cpu_seconds"] == whole["cpu_seconds"]
    assert found("101 --skew --seed 3 --cores 3 --steps 1000000 --results out")["steps"] < 1_000_012


def test_a_released_file_goes_on(found, tmp_path):
    (tmp_path / SAVED).parent.mkdir(parents=True)
    shutil.copy(FIXTURES / "search-1.json", tmp_path / SAVED)
    assert found("101 --skew --seed 3 --steps 1 --results out")["steps"] == 50_000
    assert outcome(found("101 --skew --seed 3 --steps 400000 --results out")) == outcome(
        found("101 --skew --seed 3 --steps 400000")
    )


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("}]}", ""),
        ('"energy":', '"energy":1'),
        ('"chance":[', '"chance":[1,'),
        ('"reached":["', '"reached":["+'),
    ],
)
def test_a_damaged_file_is_set_aside(search, found, tmp_path, old, new):
    first, path = found("101 --skew --seed 3 --steps 50000 --results out"), tmp_path / SAVED
    path.write_text(path.read_text().replace(old, new))
    status, out, err = search("101 --skew --seed 3 --steps 50000 --results out --json")
    assert (status, outcome(json.loads(out))) == (0, outcome(first))
    assert "set aside as search-3.json.damaged" in err


def test_a_newer_file_and_a_running_search_are_left_alone(search, tmp_path):
    with try_lock((tmp_path / SAVED).with_suffix(".lock")):
        assert "already running" in search("101 --skew --seed 3 --steps 9 --results out")[2]
    (tmp_path / SAVED).write_text('{"version": 2}')
    assert "later version" in search("101 --skew --seed 3 --steps 9 --results out")[2]
    assert (tmp_path / SAVED).read_text() == '{"version": 2}'


def test_a_later_proof_starts_from_the_best_sequence(labs, found):
    found("30 --target 59 --results out")
    result = json.loads(labs("solve", "30", "--results", "out", "--json")[1])
    assert (result["status"], result["energy"], result["incumbent_source"]) == ("proved", 59, "labs search")


def test_the_proofs_in_a_lone_database_stay(labs, found, tmp_path):
    (tmp_path / "out").mkdir()
    shutil.copy(FIXTURES / "results-2" / "labs.sqlite", tmp_path / "out")
    before = labs("table", "out")[:2]
    found("30 --steps 100 --results out")
    assert labs("table", "out")[:2] == before
    assert before[0] == 0


@pytest.mark.parametrize("cores", [1, 2])
def test_runs_are_the_searches_of_their_seeds(search, found, cores):
    arguments = f"36 --target 82 --runs 6 --steps 120000 --seed 1 --cores {cores}"
    record = found(arguments)
    alone = [
        heuristic.search(Problem("ordinary", 36), 120_000, target=82, seed=1 + k * 10**9) for k in range(6)
    ]
    assert [(run["steps"], run["energy"]) for run in record["runs"]] == [(a.steps, a.energy) for a in alone]
    assert 0 < record["reached"] == sum(a.energy == 82 for a in alone) < 6
    assert record["steps_to_target"]["mean"] == sum(a.steps for a in alone) / record["reached"]
    assert f"{record['reached']} of 6 runs reached energy 82" in search(arguments)[1]


def test_more_runs_keep_those_that_are_saved(found):
    first, more = (found(f"30 --target 59 --runs {count} --results out") for count in (2, 4))
    assert (more["runs"][:2], more["reached"]) == (first["runs"], 4)


def test_a_file_of_runs_is_scored_by_its_times(labs, search):
    assert search("20-23 --plain --target optimum --runs 4 --output runs.csv")[0] == 0
    (fit,) = json.loads(labs("score", "runs.csv", "--fit", "--json")[1])["fits"]
    assert (fit["cost"], fit["lengths"]) == ("time", [20, 21, 22, 23])
    runs = [
        run for n in range(20, 24) for run in library.search(n, plain=True, target="optimum", runs=4).runs
    ]
    assert library.score(Path("runs.csv"), seconds="steps") == library.score(runs, seconds="steps")
    assert [run["energy"] for run in runs[::4]] == [26, 26, 39, 47]
    assert labs("check", "runs.csv")[0] == 0


@pytest.mark.parametrize("n", [47, 160])
def test_a_plain_search_starts_from_random_ordinary_sequences_alone(monkeypatch, n):
    begun, walk = [], walks.walk
    monkeypatch.setattr(
        walks, "walk", lambda p, starts, *more: begun.append(starts) or walk(p, starts, *more)
    )
    library.search(n, steps=30_000, plain=True)
    starts = [signs for each in begun[1:] for signs in each]  # the first only compiles
    assert len(starts) > 8
    assert all(len(s) == n and not sequences.is_skew(s) and sequences.energy(s) > n * n / 6 for s in starts)


@pytest.mark.parametrize("skew", [False, True])
def test_it_walks_on_from_a_file_under_a_journal_of_its_own(skew):
    best = library.best(253, skew)
    Path("start.txt").write_text(sequences.flipped(best.sequence, [3, 60, 100], skew))
    usual = library.search(253, skew=skew, steps=5000, results="out")
    walked = library.search(253, skew=skew, steps=5000, results="out", start_from="start.txt")
    assert usual.energy > walked.energy == best.energy
    with pytest.raises(library.BadInput, match="holds no sequence of ordinary 40"):
        library.search(40, start_from="start.txt")
    with pytest.raises(library.BadInput, match="the path of a file"):
        library.search(253, start_from=library.spins(best.sequence))


def test_seconds_limit_each_run(found):
    record = found("101 --skew --target 1 --runs 2 --seconds 0.01")
    assert [run["cpu_seconds"] >= 0.01 for run in record["runs"]] == [True, True]
    assert set(record["seconds_to_target"].values()) == {None}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("victim", "number", "status"),
    [("parent", signal.SIGKILL, -signal.SIGKILL), ("child", signal.SIGKILL, 1), ("all", signal.SIGINT, 130)],
)
def test_a_killed_search_leaves_no_process_and_goes_on(found, search, tmp_path, victim, number, status):
    common = "101 --skew --seed 3 --cores 2"
    command = f"search {common} --seconds 600 --results out".split()

    def saved_steps():
        streams = json.loads((tmp_path / SAVED).read_text())["streams"] if (tmp_path / SAVED).exists() else []
        return [stream["steps"] for stream in streams]

    with Process(sys.executable, "-m", "labs", *command) as process:
        process.until(lambda: sum(saved_steps()) > 100_000)
        children = psutil.Process(process.pid).children()
        os.kill({"parent": process.pid, "child": children[0].pid, "all": -process.pid}[victim], number)
        output = process.finish(status)
        lock, deadline = (tmp_path / SAVED).with_suffix(".lock"), time.monotonic() + PATIENCE_SECONDS
        while is_locked(lock):  # the children have inherited it
            assert time.monotonic() < deadline, "a process outlives the search"
            time.sleep(0.01)
    assert "Traceback" not in output
    assert ("repeats it" in output) == (victim == "all")
    made, steps = sum(saved_steps()), 2 * max(saved_steps()) + 1_000_000
    _, out, err = search(f"{common} --steps {steps} --results out --json")
    assert f"going on from {made:,} steps" in err
    assert outcome(json.loads(out)) == outcome(found(f"{common} --steps {steps}"))
