"""Talking to a cluster's scheduler: to SLURM, or to any other through three commands of the user's."""

import os
import secrets
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

Status = tuple[str, str]
"""`running` (or waiting), `success` or `failed`, and the scheduler's reason. Or `silent`, and the error."""

_PATIENCE_SECONDS = 120
_SLURM_FAILURES = "FAILED CANCELLED TIMEOUT OUT_OF_MEMORY NODE_FAIL BOOT_FAIL DEADLINE PREEMPTED"
_SLURM_ENDS = {"COMPLETED": "success"} | dict.fromkeys(_SLURM_FAILURES.split(), "failed")


class NoAnswer(Exception):
    """A command has failed, and this is what it said."""


class Commands:
    def __init__(self, settings: Any) -> None:
        self._settings = settings

    def submit(self, job: Any, script: str) -> str:
        return _ask(job.format_wildcards(self._settings.submit_cmd), script)

    def statuses(self, ids: Sequence[str]) -> dict[str, Status]:
        return {each: self._status(each) for each in ids}

    def cancel(self, ids: Sequence[str]) -> None:
        if ids:
            _ask(self._settings.cancel_cmd, *ids)

    def _status(self, name: str) -> Status:
        try:
            word, _, reason = " ".join(_ask(self._settings.status_cmd, name).split()).partition(" ")
        except NoAnswer as error:
            return "silent", str(error)
        if word not in ("running", "success", "failed"):
            return "silent", f"the status command must print running, success or failed, not {word!r}"
        return word, reason


class Slurm:
    """An id is `NUMBER` or `NUMBER;CLUSTER`. Only squeue is asked, since sacct lags and may be missing."""

    def __init__(self) -> None:
        self._name = f"labs-{secrets.token_hex(4)}"

    def submit(self, job: Any, script: str) -> str:
        (logs := Path(".snakemake/slurm_logs")).mkdir(parents=True, exist_ok=True)
        flags = {
            "account": "slurm_account",
            "partition": "slurm_partition",
            "mem": "mem_mb",
            "time": "runtime",
        }
        return _ask(
            f"sbatch {job.resources.get('slurm_extra', '')}",
            *(f"--{flag}={job.resources[key]}" for flag, key in flags.items() if job.resources.get(key)),
            f"--job-name={self._name}",
            f"--output={logs}/%j.log",
            "--export=ALL",
            "--no-requeue",  # the controller alone resubmits, so no second copy starts
            "--signal=B:TERM@70",  # time to save before the limit
            "--parsable",
            script,
        )

    def statuses(self, ids: Sequence[str]) -> dict[str, Status]:
        """A job that squeue leaves out has been forgotten, provided that it shows hidden partitions."""
        found = dict.fromkeys(ids, ("failed", "forgotten"))
        for cluster in {each.partition(";")[2] for each in ids}:
            flags = f"--name={self._name}", "--format=%i|%T|%r", *_flag_of(cluster)
            try:
                listed = _ask("squeue --all --states=all --noheader", *flags).splitlines()
            except NoAnswer as error:
                return dict.fromkeys(ids, ("silent", str(error)))
            for number, state, reason in (line.split("|", 2) for line in listed if "|" in line):
                end = _SLURM_ENDS.get(state)
                found[f"{number};{cluster}".rstrip(";")] = (end, state) if end else ("running", reason)
        return found

    def cancel(self, ids: Sequence[str]) -> None:
        """By name, since an sbatch that has failed may have queued its job all the same."""
        for cluster in {each.partition(";")[2] for each in ids} or {""}:
            _ask("scancel", f"--name={self._name}", *_flag_of(cluster))


def _flag_of(cluster: str) -> list[str]:
    return [f"--clusters={cluster}"] if cluster else []


def _ask(command: str, *arguments: str) -> str:
    # Such variables of the user's would hide jobs.
    env = {key: value for key, value in os.environ.items() if not key.startswith(("SQUEUE_", "SCANCEL_"))}
    line = f"{command} {shlex.join(arguments)}"
    try:
        done = subprocess.run(
            line,
            shell=True,
            env=env,
            input="",
            capture_output=True,
            errors="replace",
            timeout=_PATIENCE_SECONDS,
            start_new_session=True,  # a stop spares it, so that we learn which job to cancel
        )
    except subprocess.TimeoutExpired:
        raise NoAnswer(f"no answer in {_PATIENCE_SECONDS} seconds to {line}") from None
    if done.returncode:
        raise NoAnswer(" ".join(done.stderr.split()) or f"exit status {done.returncode} from {line}")
    return done.stdout.strip()
