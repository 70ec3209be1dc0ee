"""Both cluster profiles on a real SLURM, which `make test-cluster` starts."""

import os
import shutil
import signal
import subprocess
import tempfile
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from labs.ledger.layout import checkpoint_path
from labs.problem import Problem
from labs.work.shards import shards_of, spans_of
from tests.processes import (
    LABS,
    Process,
    assert_searched_once,
    assert_table_is_right,
    run,
    tree_space_of,
    workflow,
)

CLUSTER = Path(os.environ.get("LABS_TEST_CLUSTER", ""))
pytestmark = pytest.mark.skipif(not CLUSTER.name, reason="needs `make test-cluster`")

SPACE = tree_space_of(seconds=8)
SUBMIT_LIMIT = 5
ACCOUNT_EDITS = {
    "slurm": ("# slurm_account: my-account", "slurm_account: proofs"),
    "cluster-generic": ("sbatch --parsable", "sbatch --account=proofs --parsable"),
}
HASTE = "--seconds-between-status-checks", 2
MANY_SHARDS = int(os.environ.get("LABS_TEST_SHARDS", "0"))


def slurm(command):
    return subprocess.run(command.split(), check=True, capture_output=True, text=True).stdout.strip()


def limit_submissions(count):
    slurm(f"sacctmgr --immediate modify user root where account=proofs set MaxSubmitJobs={count}")


def state_of(job):
    return slurm(f"sacct -X --noheader --parsable2 --format=State --jobs={job}")


@pytest.fixture
def folder(profile):
    """On the network filesystem, with the shipped profile and our account."""
    folder = Path(tempfile.mkdtemp(dir=CLUSTER / "shared"))
    run(*LABS, "init", cwd=folder)
    file = folder / "profiles" / profile / "config.yaml"
    file.write_text(file.read_text().replace(*ACCOUNT_EDITS[profile]))
    return folder


def command_for(profile, jobs, *flags, **settings):
    settings |= {"ordinary": SPACE.problem.n, "shard_seconds": SPACE.model_seconds / (jobs + 0.5)}
    return workflow("--profile", f"profiles/{profile}", *flags, engine="tree", **settings)


def awkward_site(folder):
    """Ids read `3;test`, squeue is told to show another partition, and its first five calls fail."""
    (folder / "bin").mkdir()
    for name in "squeue", "sacct":
        (script := folder / "bin" / name).write_text(
            f"#!/bin/sh\necho >>{script}.calls\n"
            f'[ "$(wc -l <{script}.calls)" -gt 5 ] && exec {shutil.which(name)} "$@"\nexit 1\n'
        )
        script.chmod(0o755)
    path = f"{folder / 'bin'}:{os.environ['PATH']}"
    return {"PATH": path, "SBATCH_CLUSTERS": "test", "SQUEUE_PARTITION": "urgent"}


def worker_of(shard):
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            words = process.cmdline()
            if words[2:6] == ["-m", "labs", "job", "search"] and words[9] == str(shard.start):
                return process
    raise AssertionError(f"no job is searching {shard}")


def freeze_workers(controller, results, shards):
    """Hold the first workers in mid-search, by their jobs. SLURM sends SIGCONT before each SIGTERM."""
    frozen = {}

    def the_limit_is_full():
        for shard in shards:
            if shard not in frozen and checkpoint_path(results, shards_of(SPACE, shard.start)[0]).exists():
                frozen[shard] = worker_of(shard)
                frozen[shard].suspend()
        return len(frozen) == SUBMIT_LIMIT

    controller.until(the_limit_is_full, pause=0.05)
    return {worker.environ()["SLURM_JOB_ID"]: worker for worker in frozen.values()}


def strike(controller, workers):
    """End four of the five jobs, each in another way. Returns the state that each must reach."""
    nodes = {job: worker.environ()["SLURMD_NODENAME"] for job, worker in workers.items()}
    (full, _), _, (dying, _) = Counter(nodes.values()).most_common()
    slurm(f"sbatch --partition=urgent --nodelist={full} --mem=10 --output=/dev/null --wrap=true")
    (preempted,) = controller.until(lambda: [job for job in nodes if state_of(job) == "PREEMPTED"], pause=1)
    (lost,) = (job for job in nodes if nodes[job] == dying)
    cancelled, timed_out, _ = sorted(nodes.keys() - {preempted, lost})
    slurm(f"scancel {cancelled}")
    # A limit that is less than the profile's 70 seconds away, so that the warning is due.
    slurm(f"scontrol update JobId={timed_out} TimeLimit=1")
    os.kill(int((CLUSTER / f"{dying}.pid").read_text()), signal.SIGKILL)
    controller.until(lambda: state_of(lost) == "NODE_FAIL", pause=1)
    subprocess.Popen(["bash", Path(__file__).with_name("node"), dying])
    return {
        preempted: "PREEMPTED",
        lost: "NODE_FAIL",
        cancelled: "CANCELLED by 0",
        timed_out: "FAILED TIMEOUT",
    }


@pytest.mark.parametrize("profile", ACCOUNT_EDITS)
def test_a_run_ends_in_the_right_table_through_every_fault(folder, profile):
    command = command_for(profile, 8, *HASTE, checkpoint_seconds=0.05)
    shards = spans_of(SPACE, SPACE.model_seconds / 8.5)
    limit_submissions(SUBMIT_LIMIT)
    on_disk = CLUSTER / "disk" / folder.name / "results"
    homeless = {"HOME": "/dev/null", "XDG_CACHE_HOME": ""} | awkward_site(folder)
    with Process(*command, cwd=folder, env=homeless) as controller:
        workers = freeze_workers(controller, on_disk, shards)
        assert "a job was refused, and waits for room" in controller.output
        ends = strike(controller, workers)
        controller.until(
            lambda: len(list(on_disk.glob(".jobs/1/search/*/tree-1/*.done"))) == len(shards) - 1, pause=1
        )
        assert controller.output.count("the scheduler does not answer") >= 1
        # The second copy of a live job would wait for its lock.
        assert not any("waiting" in log.read_text() for log in on_disk.glob("logs/1/**/*.log"))
    assert all(state_of(job) in allowed for job, allowed in ends.items())

    # The controller has been killed, and one of its jobs still holds a shard.
    (orphan,) = workers.keys() - ends.keys()
    with Process(*command, cwd=folder, env=homeless) as successor:
        successor.until(lambda: any("waiting" in log.read_text() for log in on_disk.glob("logs/2/**/*.log")))
        workers[orphan].resume()
        assert "Traceback" not in successor.finish()

    logs = [log.read_text() for log in folder.glob(".snakemake/*_logs/**/*.log")]
    assert sum("saved on SIGTERM" in log for log in logs) == 3
    assert_searched_once(folder / "results", SPACE)
    assert_table_is_right(folder / "results", SPACE.problem)
    run(*LABS, "audit", folder / "results")


@pytest.mark.parametrize("profile", ACCOUNT_EDITS)
def test_a_job_that_is_too_long_for_its_partition_is_reported_and_max_minutes_mends_that(folder, profile):
    command, short = (
        workflow("--profile", f"profiles/{profile}", *HASTE, ordinary=20),
        {"SBATCH_PARTITION": "short"},
    )
    assert "can never start (PartitionTimeLimit)" in run(*command, cwd=folder, env=short, status=1)
    assert slurm("squeue --all --noheader --partition=short") == ""
    run(*command, "max_minutes=5", cwd=folder, env=short)
    assert_table_is_right(folder / "results", Problem("ordinary", 20))


@pytest.mark.skipif(not MANY_SHARDS, reason="LABS_TEST_SHARDS=1000 runs it, for an hour or so")
@pytest.mark.parametrize("profile", ["slurm"])
def test_many_shards(folder, profile):
    limit_submissions(-1)
    with Process(*command_for(profile, MANY_SHARDS), cwd=folder) as controller:
        # The ended process is not reaped yet, so its times can still be read.
        os.waitid(os.P_PID, controller.pid, os.WEXITED | os.WNOWAIT)
        times = psutil.Process(controller.pid).cpu_times()
        _, status, usage = os.wait4(controller.pid, 0)
        assert status == 0, controller.output[-5000:]
    print(f"\ncontroller: {times.user + times.system:.0f} CPU seconds,", end=" ")
    print(f"{usage.ru_utime + usage.ru_stime:.0f} with its commands, {usage.ru_maxrss // 1024} MB")
    assert len(list(folder.glob("results/.jobs/1/search/*/*/*.done"))) == MANY_SHARDS
    assert_table_is_right(folder / "results", SPACE.problem)
