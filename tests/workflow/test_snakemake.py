"""Real runs of the Snakefile."""

import re
import signal
import sys
from pathlib import Path

import psutil
import pytest

from labs import store
from labs.problem import Problem
from tests.processes import (
    LABS,
    Process,
    assert_searched_once,
    assert_table_is_right,
    checkpoints,
    run,
    searched,
    tree_space_of,
)

pytestmark = pytest.mark.slow

COMMAND = (*LABS, "run", "--cores", "2", "--verbose")
OUTPUTS = ("labs.sqlite", "optimality.csv", "optimality.md", "optimality.tex", "report.html")


def rules_run(output):
    return set(re.findall(r"^localrule (\w+):", output, re.MULTILINE))


def outputs(results):
    return [(results / name).stat().st_mtime_ns for name in OUTPUTS]


def test_a_table_is_proved_once_and_then_only_added_to(tmp_path):
    results, config = tmp_path / "Ann's runs (2)" / "é", tmp_path / "config.yaml"
    config.write_text(
        "Ordinary: 12\u201314\r\nskew: 27\r\nengine: both\r\nresults: Ann's runs (2)/é\r\n", "utf-16"
    )
    problems = [*(Problem("ordinary", n) for n in (12, 13, 14)), Problem("skew", 27)]
    assert rules_run(run(*COMMAND, cwd=tmp_path)) == {"prove_short", "merge", "all"}
    assert_table_is_right(results, *problems)
    assert [row.engine for _, row in store.read_rows(results / "labs.sqlite", "results")] == ["both"] * 4
    assert len(store.read(results / "labs.sqlite")) == 8
    assert "skew 27, split" in (results / "logs" / "1" / "skew-27.log").read_text()

    before, written = checkpoints(results), outputs(results)
    assert "Nothing to be done" in run(*COMMAND, cwd=tmp_path)
    refusal = run(*COMMAND, "--config", "skew=28", cwd=tmp_path, status=2)
    assert refusal.splitlines()[-1].endswith("a skew-symmetric length must be odd, not 28")
    assert outputs(results) == written

    run(*COMMAND, "--config", "skew=27,29", cwd=tmp_path)
    assert_table_is_right(results, *problems, Problem("skew", 29))
    assert {path.parts[1] for path, _ in checkpoints(results).items() - before.items()} == {"skew-29"}


def test_a_run_shows_its_progress_and_the_table_and_imports_nothing_of_the_user_s(tmp_path):
    for name in "labs", "numpy", "random", "snakemake":
        (tmp_path / f"{name}.py").write_text("open('executed', 'w')")
    program = Path(sys.executable).with_name("labs")
    command = program, "run", "--config", "ordinary=12-14", "skew=none"
    first, *lines = run(*command).splitlines()
    table = [line for line in lines if not re.match(r"table: \d of 3 proved", line)]
    assert "compile" in first
    assert [line.split()[1:3] for line in table[1:4]] == [["12", "10"], ["13", "6"], ["14", "19"]]
    assert table[6:] == ["labs: see results/optimality.md (or .csv, .tex) and results/report.html"]
    assert "rule prove_short" in "".join(log.read_text() for log in tmp_path.glob(".snakemake/log/*"))
    assert run(*command).splitlines() == table

    assert "(proved)" in run(program, "solve", 40, "--engine", "tree", "--cores", 2)
    assert not (tmp_path / "executed").exists()


def test_a_failure_is_told_without_snakemake_s_log():
    assert "unrecognized arguments: --corse" in run(*LABS, "run", "--corse", status=2)
    output = run(
        *LABS, "run", "--config", "ordinary=12", "skew=none", env={"NUMBA_DISABLE_JIT": "1"}, status=1
    )
    *_, cause, advice = (line for line in output.splitlines() if not line.startswith("table:"))
    assert "NUMBA_DISABLE_JIT is set" in cause
    assert advice.endswith("The logs are in results/logs/1 and .snakemake/log")


def test_the_same_command_goes_on_after_each_way_to_stop_it(tmp_path):
    space, results = tree_space_of(seconds=3), tmp_path / "there/results"
    settings = [f"ordinary={space.problem.n}", "skew=none", "engine=tree", "checkpoint_seconds=0.05"]
    settings.append(f"shard_seconds={space.model_seconds / 2.5}")
    command = (*LABS, "run", "--cores", 1, "--directory", "there", "--config", *settings)
    stops = {
        "the run has stopped": lambda controller: controller.signal_group(signal.SIGINT),
        "saved on SIGTERM": lambda controller: controller.terminate(),
        "a job was killed": lambda controller: psutil.Process(controller.pid).children()[0].kill(),
        "": lambda controller: controller.signal_group(signal.SIGKILL),
    }
    done = 0
    for message, stop in stops.items():
        with Process(*command) as controller:
            controller.until(lambda before=done: searched(results, space.problem) > before)
            stop(controller)
            assert controller.wait() != 0
            assert message in controller.output
        done = searched(results, space.problem)
        assert done < space.size
    run(*command, "--omit-from", "merge", "--cores", 2)
    assert [row.status for _, row in store.read_rows(results / "labs.sqlite", "results")] == ["proved"]
    *_, row, _, _, where = run(*command).splitlines()
    assert (row.split()[4], where.split()[2]) == ("proved", "there/results/optimality.md")
    assert_table_is_right(results, space.problem)
    assert_searched_once(results, space)
