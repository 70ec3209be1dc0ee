"""Two processes that want the same work. The first is frozen while it holds its lock."""

import signal

import psutil
import pytest

from labs.work.shards import shards_of
from tests.processes import (
    Process,
    assert_searched_once,
    assert_table_is_right,
    checkpoints,
    run,
    search_job,
    searched,
    tree_space_of,
    workflow,
)

pytestmark = pytest.mark.slow

SPACE = tree_space_of(seconds=1.2)
PROBLEM = SPACE.problem
WAITING = "waiting for the process that holds"


def test_a_shard_that_is_started_twice_is_searched_once(tmp_path):
    command = search_job(shard := shards_of(SPACE)[0], "--results", tmp_path, "--checkpoint-seconds", 0.05)
    with Process(*command) as first:
        first.until(lambda: checkpoints(tmp_path))
        first.signal_group(signal.SIGSTOP)
        with Process(*command) as second:
            second.until(lambda: WAITING in second.output)
            first.signal_group(signal.SIGCONT)
            assert "positions left" in first.finish()
            assert "positions left" not in second.finish()
    assert searched(tmp_path, PROBLEM) == shard.stop


def test_a_second_workflow_is_refused_and_a_new_one_waits_for_orphans(tmp_path):
    results = tmp_path / "results"
    halves = {"shard_seconds": SPACE.model_seconds / 2.5, "checkpoint_seconds": 0.05}
    command = workflow("--cores", 1, ordinary=PROBLEM.n, engine="tree", **halves)
    with Process(*command, cwd=tmp_path) as controller:
        controller.until(lambda: checkpoints(results))
        (job,) = psutil.Process(controller.pid).children()
        job.suspend()
        assert "another workflow is running" in run(*command, cwd=tmp_path, status=1)
        assert searched(results, PROBLEM) < SPACE.size // 2

        controller.kill()
        with Process(*command, cwd=tmp_path) as successor:
            successor.until(lambda: any(WAITING in log.read_text() for log in results.glob("logs/**/*.log")))
            job.resume()
            successor.finish()
    assert_searched_once(results, SPACE)
    assert_table_is_right(results, PROBLEM)
