"""The jobs of the `paper` target. Only the workflow calls them."""

import json
from pathlib import Path

import typer

from labs.cli.app import app

jobs = typer.Typer(help="The jobs of `labs run paper`.", rich_markup_mode=None)
app.add_typer(jobs, name="paper-job", hidden=True)


@jobs.command()
def measure(folder: Path, job: str) -> None:
    """Run one method on its lengths."""
    from labs.paper.measure import measure
    from labs.paper.plan import Job

    measure(Job.named(job), folder)


@jobs.command()
def summarise(folder: Path, lengths: str) -> None:
    """Write the tables, the figures and the summary. LENGTHS is the plan, as JSON."""
    from labs.paper.outputs import write_outputs
    from labs.paper.plan import Plan

    write_outputs(Plan(json.loads(lengths)), folder)
