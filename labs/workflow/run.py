"""One run of the workflow: its plan, the names of its files, and what it does before the first job.

The saved work alone says what is finished. So each run has a number and its own markers, and a marker of an
earlier run can never stand for work that has since been damaged or deleted.
"""

import json
import logging
import os
import shutil
import threading
from pathlib import Path
from typing import Any

from labs import report
from labs.config import Settings
from labs.config.lengths import format_lengths
from labs.errors import LabsError
from labs.files import read_bytes, write_atomically
from labs.ledger import database, folder, incumbents, keeping, layout
from labs.ledger.locks import try_lock
from labs.ledger.merge import result_of
from labs.problem import KINDS
from labs.store import DamagedFile
from labs.work.survey import survey
from labs.workflow.jobs import Job, plan_jobs

logger = logging.getLogger(__name__)


class Run:
    """Making one only reads, so a dry run writes nothing. `start` does the writing."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.results = settings, settings.results
        earlier = [
            name for kept in (layout.LOGS, layout.MARKERS) for name in layout.names_in(self.results / kept)
        ]
        self.number = 1 + max((int(name) for name in earlier if name.isdecimal()), default=0)
        self.jobs: dict[str, Job] = {}
        self.is_finished = False
        """Whether nothing is left to search, and the outputs hold all the work in the folder."""
        self.started = threading.Event()
        self.working_folder = Path.cwd()

    def plan(self) -> None:
        """Reads the whole folder, so a file that we cannot use shows before any job starts."""
        settings, results = self.settings, self.results
        layout.require_writable(results)
        start_from = settings.start_from
        self._starts = incumbents.starting_points(start_from, settings.problems) if start_from else {}
        self._damaged: list[DamagedFile] = []
        surveys = survey(
            results, self._damaged.append, sorted({*settings.problems, *folder.problems_in(results)})
        )
        remaining = (surveys[p].remaining(settings.engine, settings.max_energy) for p in settings.problems)
        self.unfinished = [left for left in remaining if left.searches]
        self.jobs = {job.name: job for job in plan_jobs(self.unfinished, settings)}
        proofs = {problem: [p for p in each.proofs if p.has_work] for problem, each in surveys.items()}
        rows = [result_of(group) for group in proofs.values() if group]
        self.is_finished = (
            not (self.unfinished or self._damaged)
            and keeping.to_keep(results, proofs) == database.read(results)
            and report.is_current(rows, results)
        )

    def start(self) -> None:
        layout.make_writable(self.results)
        self._lock = try_lock(self.results / layout.WORKFLOW_LOCK)
        if self._lock is None:
            raise LabsError(
                f"another workflow is running in {self.results}: wait for it, stop it, or use another "
                "results folder. `labs status` shows how far it has come"
            )
        for damage in self._damaged:
            folder.repair(damage)
        for left in self.unfinished:
            left.prepare(self.results)
        for problem, incumbent in self._starts.items():
            incumbents.offer(self.results, problem, incumbent)
        if self.settings.start_from and not self._starts:
            logger.warning("%s holds no sequence of a kind and length to prove", self.settings.start_from)
        shutil.rmtree(self.results / layout.MARKERS, ignore_errors=True)
        write_atomically(self._plan_of(self.number), json.dumps(list(map(vars, self.jobs.values()))))
        self.started.set()

    def job(self, wildcards: Any) -> Job:
        """Another executor than ours reads the Snakefile on each node, which then needs the plan."""
        if not self.jobs:
            planned = json.loads(read_bytes(self._plan_of(wildcards.run)))
            self.jobs = {fields["name"]: Job(**fields) for fields in planned}
        return self.jobs[wildcards.job]

    def marker(self, rule: str, job: str = "{job}", run: object = "{run}") -> str:
        return str(self.results / layout.MARKERS / str(run) / rule / f"{job}.done")

    def log(self, job: str = "{job}", run: object = "{run}") -> str:
        return str(self.results / layout.LOGS / str(run) / f"{job}.log")

    def inputs(self, wildcards: Any) -> list[str]:
        return [self.marker(self.jobs[name].rule, name, wildcards.run) for name in self.job(wildcards).after]

    @property
    def markers(self) -> list[str]:
        return [self.marker(job.rule, job.name, self.number) for job in self.jobs.values()]

    @property
    def tables(self) -> list[str]:
        """Snakemake deletes outputs at will, so labs.sqlite is none."""
        return [str(self.results / name) for name in (*report.FILES, report.LEVELS)]

    @property
    def stamps(self) -> list[str]:
        """A marker that the merge must make, unless it has nothing to do."""
        return [] if self.is_finished else [self.marker("merge", "tables", self.number)]

    @property
    def is_merged(self) -> bool:
        return all(map(os.path.exists, self.stamps))

    @property
    def merge_arguments(self) -> list[str]:
        lengths = [f"--{kind}={format_lengths(getattr(self.settings, kind), kind)}" for kind in KINDS]
        return [*lengths, f"--engine={self.settings.engine}", *self.settings.bound_flags]

    def _plan_of(self, run: object) -> Path:
        return self.results / layout.MARKERS / str(run) / "plan.json"
