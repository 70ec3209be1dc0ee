"""What workflow/rules/paper.smk asks of Python."""

import json
from typing import Any

from labs.config import Settings
from labs.engines import space_for
from labs.paper import methods
from labs.paper.plan import EXPERIMENTS, Job, Plan
from labs.workflow import jobs
from labs.workflow.controller import one_line_errors

_SCALAR_TREE_MB = 500


class Target:
    def __init__(self, settings: Settings) -> None:
        self.folder = settings.results / "paper"
        self.lengths = json.dumps(settings.paper.model_dump())
        names = [f"{name}.{suffix}" for name in EXPERIMENTS for suffix in ("csv", "png")]
        self.outputs = [str(self.folder / name) for name in (*names, "growth.csv", "summary.md")]

    def runs(self, wildcards: Any) -> list[str]:
        """Snakemake calls this only when `paper` is asked for, so no other target pays for the plan."""
        with one_line_errors():
            return [str(job.path(self.folder)) for job in Plan(json.loads(self.lengths)).jobs]

    @staticmethod
    def needs(wildcards: Any) -> jobs.Job:
        job = Job.named(wildcards.job)
        seconds = sum(methods.model_seconds(job.method, problem) for problem in job.problems)
        is_engine = job.method in methods.ENGINES
        memory_mb = space_for(job.problems[-1], job.method).memory_mb if is_engine else _SCALAR_TREE_MB
        return jobs.Job("paper_measure", job.name, (), seconds, memory_mb)
