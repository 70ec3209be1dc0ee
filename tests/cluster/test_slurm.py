"""Both cluster profiles on a real SLURM, which `make test-cluster` starts."""

import os
import subprocess
from contextlib import suppress

import psutil
import pytest

from labs.ledger.layout import checkpoint_path
from labs.search.shards import shards_of
from tests.processes import (
    LABS,
    Process,
    assert_searched_once,
    assert_table_is_right,
    run,
    tree_space_of,
    workflow,
)

pytestmark = pytest.mark.skipif(not os.environ.get("LABS_TEST_CLUSTER"), reason="needs `make test-cluster`")

SPACE = tree_space_of(seconds=3)
SHARD_SECONDS = SPACE.model_seconds / 2.5
# What this small cluster needs beyond the shipped profiles.
FLAGS = {
    "slurm": "--slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 5",
    "cluster-generic": "",
}


def slurm(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()


def freeze_worker(folder, shard):
    """Hold a shard's worker in mid-search, and return its job. SLURM sends SIGCONT before each SIGTERM."""
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            words = process.cmdline()
            is_search = words[1:5] == ["-m", "labs", "job", "search"] and process.cwd() == str(folder)
            if is_search and words[8:10] == [str(shard.start), str(shard.stop)]:
                process.suspend()
                return process.environ()["SLURM_JOB_ID"]
    raise AssertionError(f"no job is searching {shard}")


@pytest.mark.parametrize("profile", FLAGS)
def test_jobs_that_time_out_or_are_cancelled_resume_to_the_right_table(tmp_path, profile):
    results, (timed_out, cancelled) = tmp_path / "results", shards_of(SPACE, SHARD_SECONDS)
    run(*LABS, "init", cwd=tmp_path)
    command = workflow(
        *f"--profile profiles/{profile} --seconds-between-status-checks 3 {FLAGS[profile]}".split(),
        ordinary=SPACE.problem.n,
        engine="tree",
        shard_seconds=SHARD_SECONDS,
        checkpoint_seconds=0.05,
    )
    jobs = {}

    def both_are_frozen():
        for shard in {timed_out, cancelled} - jobs.keys():
            if checkpoint_path(results, shard).exists():
                jobs[shard] = freeze_worker(tmp_path, shard)
        return len(jobs) == 2

    with Process(*command, cwd=tmp_path) as controller:
        controller.until(both_are_frozen)
        declared = slurm("squeue", "--noheader", "--format=%m %l", f"--jobs={jobs[timed_out]}")
        assert declared == f"{SPACE.memory_mb}M 11:00"
        slurm("scancel", jobs[cancelled])
        # A limit that is less than the profile's 70 seconds away, so that the warning is due.
        slurm("scontrol", "update", f"JobId={jobs[timed_out]}", "TimeLimit=1")
        output = controller.finish()

    assert output.count("Trying to restart job") == 2
    logs = [log.read_text() for log in tmp_path.glob(".snakemake/*_logs/**/*.log")]
    assert any(f"{timed_out}: saved on SIGTERM" in log for log in logs)
    assert_searched_once(results, SPACE)
    assert_table_is_right(results, SPACE.problem)
