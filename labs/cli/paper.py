"""The jobs of the `paper` target."""

import json
from pathlib import Path

import typer

from labs.cli.job import Log, jobs, logged_job

_FOLDER = Path("results/paper")


@jobs.command()
def paper_measure(job: str, folder: Path = _FOLDER, log: Log = None) -> None:
    """Run one method on its lengths. JOB is a name such as prestwich_ordinary_15_30."""
    with logged_job(log):
        from labs.paper.measurements import measure
        from labs.paper.plan import Job

        measure(Job.named(job), folder)


@jobs.command()
def paper_summary(lengths: str, folder: Path = _FOLDER, log: Log = None) -> None:
    """Write the tables, the figures and the summary. LENGTHS is the config's `paper` section, as JSON."""
    with logged_job(log):
        from labs.paper.outputs import write_outputs
        from labs.paper.plan import Plan

        write_outputs(Plan(json.loads(lengths)), folder)
        typer.echo(f"labs: see {folder / 'summary.md'}", err=True)
