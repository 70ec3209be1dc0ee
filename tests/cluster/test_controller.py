"""The controller with the shipped profiles, on a mock scheduler that can end a job in any way."""

import signal
import time
from contextlib import contextmanager
from itertools import pairwise
from types import SimpleNamespace

import pytest

from labs.files import write_atomically
from labs.ledger import layout
from labs.resources import ROOT
from labs.work import local_search
from labs.work.worker import Terms, Worker
from labs.workflow.schedulers import Commands
from tests.cluster.mock_slurm import MockSlurm
from tests.faults.quarters import PROBLEM, SPACE
from tests.processes import SNAKEMAKE, Process, assert_table_is_right, run, workflow

pytestmark = pytest.mark.slow

# They shorten the waits, and change nothing else.
HASTE = "--seconds-between-status-checks 1 --latency-wait 1"


class Cluster(MockSlurm):
    """A run whose local search is done, so that every job is a search."""

    def __init__(self, folder, limit=1000):
        super().__init__(folder / "slurm", limit)
        self.results = folder / "results"
        Worker(Terms(self.results, 30)).work(local_search.parts_of(PROBLEM, "tree"), [])
        layout.make_writable(layout.space_folder(self.results, SPACE))

    @contextmanager
    def controller(self, profile, *flags, jobs=2, **options):
        flags = "--profile", ROOT / "profiles" / profile, *HASTE.split(), *flags
        options |= {"ordinary": PROBLEM.n, "shard_seconds": SPACE.model_seconds / (jobs + 0.5)}
        with Process(*workflow(*flags, engine="tree", **options), env=self.env) as self.run:
            yield self.run

    def take(self):
        return self.run.until(self.next_job)

    def finish(self, job, state="COMPLETED"):
        Worker(Terms(self.results, 30)).search(job.shard_in(SPACE))
        write_atomically(self.results.parent / job.text_after("--done="), "")
        job.become(state)

    def stop_after_a_save(self, job):
        """Run the job's own script. It takes a step at a time, and its first save stops it."""
        script = job.file.read_text().partition("\n")[2]
        path = layout.checkpoint_path(self.results, job.shard_in(SPACE))
        with Process("sh", "-c", script, cwd="/") as worker:
            worker.until(path.exists, pause=0.001)
            worker.terminate()
            worker.finish(status=-signal.SIGTERM)

    def assert_ends_well(self):
        assert "Traceback" not in self.run.finish()
        assert_table_is_right(self.results, PROBLEM)
        assert not self.next_job()


@pytest.mark.parametrize("profile", ["slurm", "cluster-generic"])
def test_a_job_is_submitted_again_once_it_has_ended_unfinished_and_never_else(tmp_path, profile):
    # A job that did no work is not finished, whatever the scheduler says.
    cluster, ends = Cluster(tmp_path), ["PREEMPTED", "CANCELLED", "NODE_FAIL", None, "COMPLETED"]
    with cluster.controller(profile, jobs=len(ends) + 2) as controller:
        forgotten, alive, *others = (cluster.take() for _ in range(len(ends) + 2))
        cluster.finish(forgotten, state=None)
        alive.become("PENDING", "PartitionDown")
        for job, state in zip(others, ends, strict=True):
            job.become(state)
        for _ in ends:
            cluster.finish(cluster.take())
        cluster.finish(alive)
        cluster.assert_ends_well()
        assert controller.output.count("waiting, for the reason PartitionDown") == 1


def test_an_outage_of_the_scheduler_is_reported_and_outlasted(tmp_path):
    cluster = Cluster(tmp_path)
    with cluster.controller("slurm") as controller:
        lost, alive = cluster.take(), cluster.take()
        (cluster.folder / "outage").touch()
        controller.until(lambda: cluster.count("outage") >= 5)
        (cluster.folder / "outage").unlink()
        assert controller.output.count("the scheduler does not answer") == 1
        lost.become("NODE_FAIL")
        for job in cluster.take(), alive:
            cluster.finish(job)
        cluster.assert_ends_well()


def test_a_job_that_can_never_start_ends_the_run_with_the_reason(tmp_path):
    cluster = Cluster(tmp_path)
    with cluster.controller("cluster-generic") as controller:
        cluster.take().become("PENDING", "PartitionTimeLimit")
        controller.until(lambda: "can never start" in controller.output)
        assert not (cluster.folder / "cancelled").exists()
        cluster.finish(cluster.take())
        output = controller.finish(status=1)
    assert "can never start (PartitionTimeLimit). It asked for 11 minutes" in output
    assert (cluster.folder / "cancelled").exists()


def test_no_job_asks_for_more_than_max_minutes_and_sigterm_cancels_it(tmp_path):
    cluster = Cluster(tmp_path)
    command = workflow("--profile", ROOT / "profiles/slurm", "--jobs", 1, ordinary=88, shard_seconds=10**7)
    long_proof = tmp_path / "results/checkpoints/ordinary-88"
    (long_proof / "split-ordinary-2").mkdir(parents=True)
    for part in range(64):
        write_atomically(long_proof / f"incumbents/local-search-{part}.json", '{"rounds": 1, "seconds": 1e9}')
    write_atomically(long_proof / "incumbents/223300.json", f'{{"signs": "{"+" * 88}", "source": ""}}')
    with Process(*command, env=cluster.env) as controller:
        job = controller.until(cluster.next_job)
        assert (job.text_after("job "), job.text_after("--time=")) == ("search", "240")
        controller.terminate()
        controller.finish(status=1)
    assert (cluster.folder / "cancelled").exists()


@pytest.mark.parametrize("stop", [Process.terminate, lambda run: run.signal_group(signal.SIGINT)])
def test_a_stop_cancels_a_job_whose_id_the_scheduler_has_yet_to_print(tmp_path, stop):
    cluster = Cluster(tmp_path)
    (cluster.folder / "slow").touch()
    with cluster.controller("cluster-generic") as controller:
        cluster.take()
        stop(controller)
        time.sleep(0.5)  # for the signal to do any harm
        (cluster.folder / "slow").unlink()
        assert "Traceback" not in controller.finish(status=1)
    assert (cluster.folder / "cancelled").exists()
    assert not cluster.next_job()


def test_a_submit_limit_only_slows_the_run(tmp_path):
    cluster = Cluster(tmp_path, limit=10)
    with cluster.controller("slurm", jobs=16) as controller:
        # More than the patience of a run that has nothing in the queue.
        controller.until(lambda: cluster.count("refusals") > 7)
        for _ in range(16):
            cluster.finish(cluster.take())
        cluster.assert_ends_well()
        assert controller.output.count("waits for room") == 1


def test_a_scheduler_that_takes_no_job_ends_the_run(tmp_path):
    with Cluster(tmp_path, limit=0).controller("cluster-generic") as controller:
        output = controller.finish(status=1)
    assert all(part in output for part in ("AssocMaxSubmitJobLimit", "refuses our jobs", "--jobs"))
    assert "Traceback" not in output


def test_only_attempts_that_save_nothing_count_and_each_asks_for_more_up_to_the_limit(tmp_path):
    cluster, asked = Cluster(tmp_path), []
    with cluster.controller("slurm", "--retries", 2, checkpoint_seconds=1e-9, max_minutes=15) as controller:
        cluster.finish(cluster.take())
        for makes_progress in False, True, False, False:
            job = cluster.take()
            asked.append((int(job.text_after("--mem=")), int(job.text_after("--time="))))
            if makes_progress:
                cluster.stop_after_a_save(job)
            job.become("TIMEOUT")
        assert "has ended (TIMEOUT) and saved nothing new: see results/logs/1/" in controller.finish(status=1)
    assert not cluster.next_job()
    assert [minutes for _, minutes in asked] == [11, 14, 14, 15]
    assert all(SPACE.memory_mb < a <= b for (a, _), (b, _) in pairwise(asked))
    assert asked[0] < asked[-1]


def test_each_answer_of_a_status_command_stands_alone():
    script = 'case $0 in 1) exit 9 ;; 2) printf "failed\\nTIMEOUT" ;; 3) echo done ;; esac'
    statuses = Commands(SimpleNamespace(status_cmd=f"sh -c '{script}'")).statuses(["1", "2", "3"])
    assert [state for state, _ in statuses.values()] == ["silent", "failed", "silent"]
    assert statuses["2"][1] == "TIMEOUT"


def test_an_idle_controller_makes_no_scheduling_pass(tmp_path):
    cluster = Cluster(tmp_path)
    with cluster.controller("slurm", "--jobs", 1, "--verbose", jobs=4, program=SNAKEMAKE) as controller:
        cluster.take()
        time.sleep(1)
        passes = controller.output.count("Resources before job selection")
        time.sleep(2.5)
        assert controller.output.count("Resources before job selection") == passes > 0


def test_another_executor_gets_a_warning_and_no_name_that_its_shell_would_expand(tmp_path):
    (tmp_path / "labs.py").write_text("open('executed', 'w')")
    flags = "--executor", "cluster-generic", "--cluster-generic-submit-cmd", "sh", "--jobs", 1, *HASTE.split()
    output = run(*workflow(*flags, ordinary=24, results="$(touch executed)"), status=2)
    assert "a shell would read the $" in output
    output = run(*workflow("--config", "results=1_0", *flags, ordinary=24))
    assert "this executor may wait for ever" in output
    assert_table_is_right(tmp_path / "1_0", PROBLEM)
    assert not (tmp_path / "executed").exists()
