"""Snakemake's executor `labs`. It runs a job's own command on the node, with no second Snakemake around it.

A job has finished once its output exists. One that ends without it, and has saved new work, is submitted
again at no cost in `retries`. Work is finite, so a run ends.
"""

import os
import re
import shlex
import threading
import time
from collections import deque
from collections.abc import AsyncIterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from snakemake_interface_common.exceptions import WorkflowError
from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo
from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor
from snakemake_interface_executor_plugins.settings import CommonSettings, ExecutorSettingsBase

from labs.workflow.schedulers import Commands, NoAnswer, Slurm

MOST_REFUSALS = 5
_SECONDS_BETWEEN_REPEATS = 3600
# SLURM's reasons for a wait that is normal, and for one that no free node will end.
_USUAL = re.compile("|None|Priority|Resources|Prolog|BeginTime|Nodes required.*")
_NEVER = re.compile(
    r"PartitionTimeLimit|PartitionConfig|BadConstraints|\w+NotAllowed|QOSMin\w+"
    r"|\w*Max\w*Per(Job|JobLimit|Node|Limit)"
)

common_settings = CommonSettings(non_local_exec=True, implies_no_shared_fs=False, job_deploy_sources=False)


@dataclass
class ExecutorSettings(ExecutorSettingsBase):
    submit_cmd: str = field(
        default="", metadata={"help": "Submits a script, and prints its id. Default: SLURM."}
    )
    status_cmd: str = field(default="", metadata={"help": "Prints running, success or failed for an id."})
    cancel_cmd: str = field(default="", metadata={"help": "Cancels some ids."})


class Executor(RemoteExecutor):
    def __init__(self, workflow: Any, logger: Any) -> None:
        settings = workflow.executor_settings
        if len({bool(command) for command in vars(settings).values()}) > 1:
            raise WorkflowError("labs: give labs-submit-cmd, labs-status-cmd and labs-cancel-cmd together")
        self._scheduler = Commands(settings) if settings.submit_cmd else Slurm()
        self._waiting: deque[Any] = deque()
        self._held: dict[str, int] = {}
        """For each job that the scheduler holds, how often it had saved before this attempt."""
        self._submitting = threading.Lock()
        self._refusal, self._refusals = "", 0
        self._quiet_until: dict[str, float] = {}
        super().__init__(workflow, logger)  # starts the thread that calls `check_active_jobs`

    def format_job_exec(self, job: Any) -> str:
        return f"cd {shlex.quote(str(Path.cwd()))} && {job.shellcmd}"

    def run_job(self, job: Any) -> None:
        if job.is_group():
            raise WorkflowError("labs: this executor runs no groups: raise shard_seconds for longer jobs")
        for output in job.output:
            Path(output).unlink(missing_ok=True)
        self._waiting.append(job)
        if not self._refusal:
            # Ctrl-C breaks into the main thread, and would lose the id of a job that is queued already.
            with ThreadPoolExecutor(1) as aside:
                aside.submit(self._submit_waiting).result()

    async def check_active_jobs(self, active_jobs: list[Any]) -> AsyncIterator[Any]:
        statuses = self._scheduler.statuses([each.external_jobid for each in active_jobs])
        stuck = []
        for each in active_jobs:
            state, reason = statuses[each.external_jobid]
            if state == "success" or all(map(os.path.exists, each.job.output)):
                del self._held[each.external_jobid]
                self.report_job_success(each)  # Snakemake waits for the output, and fails the job without it
                continue
            if state == "failed":
                self._after_failure(each, reason)
                continue
            if state == "silent":
                self._say(f"the scheduler does not answer, and is asked again: {reason}")
            elif _NEVER.fullmatch(reason):
                asked = each.job.format_wildcards("{resources.runtime} minutes and {resources.mem_mb} MB")
                self._say(f"a job can never start ({reason}). It asked for {asked}")
                stuck.append(each)
            elif not _USUAL.fullmatch(reason):
                self._say(f"jobs are waiting, for the reason {reason}")
            yield each
        self._submit_waiting()
        # While the scheduler holds a job of ours, there will be room later.
        self._refusals = self._refusals + 1 if self._refusal and not self._held else 0
        if self._refusals > MOST_REFUSALS:
            self._give_up("the scheduler refuses our jobs, and no job of this run will make room")
        elif stuck and len(stuck) == len(self._held):
            self._give_up("none of the jobs that are left can start")

    def cancel_jobs(self, active_jobs: list[Any]) -> None:
        """`active_jobs` lacks those that are being checked just now."""
        self.wait = False
        with self._submitting, suppress(NoAnswer):
            self._scheduler.cancel(list(self._held))

    def _submit_waiting(self) -> None:
        with self._submitting:
            while self._waiting and self.wait:
                job = self._waiting.popleft()
                self.write_jobscript(job, script := self.get_jobscript(job))
                saves = _saves(job)
                try:
                    *_banner, name = self._scheduler.submit(job, script).split("\n")
                    if not re.fullmatch(r"\S+", name) or name in self._held:
                        raise NoAnswer(f"the submit command must end with the new job's id, not {name!r}")
                except NoAnswer as error:
                    self._waiting.append(job)
                    self._refusal = str(error)
                    self._say(f"a job was refused, and waits for room: {error}")
                    return
                self._held[name], self._refusal = saves, ""
                self.logger.info(f"Submitted job {job.jobid} as {name}.")
                self.report_job_submission(SubmittedJobInfo(job, name), register_job=False)

    def _after_failure(self, ended: Any, reason: str) -> None:
        job, name = ended.job, ended.external_jobid
        if _saves(job) > self._held.pop(name):
            self._waiting.append(job)
        else:
            self._say(f"job {name} has ended ({reason or 'failed'}) and saved nothing new: see {job.log[0]}")
            self.report_job_error(ended)

    def _give_up(self, cause: str) -> None:
        self.cancel_jobs([])
        advice = (
            "Check max_minutes, the profile's account and partition, a job's memory (--set-resources), and "
            "whether other jobs fill your submit limit (--jobs). Then run the same command again"
        )
        self.workflow.scheduler.executor_error_callback(WorkflowError(f"labs: {cause}. {advice}"))

    def _say(self, text: str) -> None:
        if time.monotonic() >= self._quiet_until.get(text, 0):
            self._quiet_until[text] = time.monotonic() + _SECONDS_BETWEEN_REPEATS
            self.logger.warning(f"labs: {text}")


def _saves(job: Any) -> int:
    """A job logs each save of new work, and its attempts share the log."""
    with suppress(OSError):
        return Path(job.log[0]).read_bytes().count(b": saved, ")
    return 0
