"""SLURM's commands as scripts over a folder of files. The test decides how each job ends.

It is an awkward site: the partition is hidden, sbatch prints a banner, and an id is `NUMBER;CLUSTER`.
"""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from labs.ledger.layout import Shard

_OUTAGE = """
    if [ -e outage ]; then echo failed >>outage; echo "error: Socket timed out" >&2; exit 1; fi"""
SCRIPTS = {
    "sbatch": """
        exec 9>lock && flock 9
        if [ "$(cat *.state 2>/dev/null | grep -c PENDING)" -ge "$(cat limit)" ]; then
            echo refused >>refusals
            echo "sbatch: error: AssocMaxSubmitJobLimit" >&2
            exit 1
        fi
        id=$(($(ls | grep -c '[.]job$') + 1))
        for last; do :; done
        echo PENDING Priority >$id.state
        { echo "$@"; cat "$last" 2>/dev/null; } >draft
        mv draft $id.job
        while [ -e slow ]; do sleep 0.05; done
        echo "Welcome to the site"
        echo "$id;far" """,
    "sacct": _OUTAGE + """; case "$*" in *--name*) grep -H . *.state | sed 's/.state:/|/; s/ .*//' ;; esac""",
    "squeue": _OUTAGE
    + """
        case "$* " in *"--all "*--clusters=far*) [ -z "$SQUEUE_PARTITION" ] || exit 0 ;; *) exit 0 ;; esac
        echo "CLUSTER: far"
        case "$*" in
            *--jobs=*) for last; do :; done; cat "${last#*=}.state" 2>/dev/null || {
                echo "slurm_load_jobs error: Invalid job id specified" >&2; exit 1; } ;;
            *) grep -H . *.state | sed 's/.state:/|/; s/ /|/' ;;
        esac""",
    "scancel": """case "$*" in *\\;*) exit 1 ;; *--clusters=far*) touch cancelled ;; esac""",
}


@dataclass(frozen=True)
class Job:
    file: Path

    def text_after(self, pattern):
        return re.search(rf"{pattern}(\S+)", self.file.read_text())[1]

    def shard_in(self, space):
        return Shard(space, *map(int, re.search(r"/(\d+)-(\d+)\.done", self.file.read_text()).groups()))

    def become(self, state, reason="None"):
        """With no state, the scheduler forgets the job."""
        if state:
            (draft := self.file.with_suffix(".draft")).write_text(f"{state} {reason}\n")
            draft.replace(self.file.with_suffix(".state"))
        else:
            self.file.with_suffix(".state").unlink()


class MockSlurm:
    def __init__(self, folder, limit=1000):
        self.folder, self._taken = folder, 0
        (folder / "bin").mkdir(parents=True)
        (folder / "limit").write_text(str(limit))
        for name, script in SCRIPTS.items():
            (folder / "bin" / name).write_text(f"#!/bin/sh\ncd '{folder}'\n{script}\nexit 0\n")
            (folder / "bin" / name).chmod(0o755)
        self.env = {"PATH": f"{folder / 'bin'}:{os.environ['PATH']}", "SQUEUE_PARTITION": "another"}

    def next_job(self):
        """The next that was submitted, if there is one."""
        if not (file := self.folder / f"{self._taken + 1}.job").exists():
            return None
        self._taken += 1
        return Job(file)

    def count(self, name):
        """Of `refusals`, or of the calls that have failed in an `outage`."""
        file = self.folder / name
        return len(file.read_text().split()) if file.exists() else 0
