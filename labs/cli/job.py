"""`labs job`: the workflow's jobs. Each can be run again by hand, with the command that Snakemake shows."""

import logging
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from labs.cli.app import app
from labs.cli.messages import show_warnings
from labs.errors import BadInput, CheckFailed, LabsError, lack_of_memory_explained, seconds_in
from labs.files import find_a_cache, patient, write_atomically
from labs.problem import Kind, Problem
from labs.proof import AUTO

if TYPE_CHECKING:
    from labs.work.worker import Worker

logger = logging.getLogger("labs")

jobs = typer.Typer(help="The jobs of the workflow.", rich_markup_mode=None)
app.add_typer(jobs, name="job", hidden=True)

Log = Annotated[Path | None, typer.Option(help="The file to log to. Default: standard error.")]
Done = Annotated[Path | None, typer.Option(help="An empty file to write once the work is saved.")]
_RESULTS = Path("results")


@jobs.command()
def prove_short(
    kind: Kind,
    lengths: str,
    engine: str = AUTO,
    results: Path = _RESULTS,
    checkpoint_seconds: float = 30,
    max_energy: int | None = None,
    log: Log = None,
    done: Done = None,
) -> None:
    """Prove some lengths, one after another."""
    with _worker(results, checkpoint_seconds, log, done, max_energy) as worker:
        from labs.ledger.folder import repair
        from labs.work.survey import survey

        if done:  # its folder lasts for one run
            worker.terms = replace(worker.terms, kernel_passes=done.with_name("kernel-passes"))
        for problem in _problems(kind, lengths):
            left = survey(results, repair, [problem])[problem].remaining(engine, max_energy)
            worker.work(left.parts, [shard for search in left.searches for shard in search.shards])


@jobs.command()
def local_search(
    kind: Kind,
    n: int,
    part: int,
    engine: str = AUTO,
    results: Path = _RESULTS,
    log: Log = None,
    done: Done = None,
) -> None:
    """Spend one part of the local search's budget."""
    with _worker(results, math.inf, log, done) as worker:
        from labs.work.local_search import parts_of

        parts = parts_of(Problem(kind, n), engine)
        if not 0 <= part < len(parts):
            raise BadInput(f"the local search of {kind} {n} has the parts 0 to {len(parts) - 1}, not {part}")
        worker.work([parts[part]], [])


@jobs.command()
def search(
    kind: Kind,
    n: int,
    numbering: str,
    start: int,
    stop: int,
    results: Path = _RESULTS,
    checkpoint_seconds: float = 30,
    max_energy: int | None = None,
    log: Log = None,
    done: Done = None,
) -> None:
    """Search the positions from START up to STOP - 1."""
    with _worker(results, checkpoint_seconds, log, done, max_energy) as worker:
        from labs.engines import space_named
        from labs.work.shards import shards_of

        space = space_named(Problem(kind, n), numbering)
        if not 0 <= start < stop <= space.size:
            raise BadInput(f"{space.problem} has the positions 0 to {space.size - 1}, not {start}-{stop}")
        worker.work([], shards_of(space, start, stop))


@jobs.command()
def merge(
    ordinary: str = "none",
    skew: str = "none",
    engine: str = AUTO,
    max_energy: int | None = None,
    results: Path = _RESULTS,
    log: Log = None,
) -> None:
    """Write labs.sqlite, the tables and the report. The given lengths must be proved."""
    with logged_job(log):
        from labs import report
        from labs.ledger.keeping import keep
        from labs.ledger.merge import longest_list, result_of
        from labs.report.rows import rows_of, warning

        proofs = keep(results)
        wanted = _problems("ordinary", ordinary) + _problems("skew", skew)
        asked = {p: result_of(proofs[p], engine, max_energy) for p in wanted if p in proofs}
        if unfinished := [str(p) for p in wanted if p not in asked or asked[p].status != "proved"]:
            raise CheckFailed(
                f"the checkpoints in {results} do not cover {', '.join(unfinished)}: "
                "run the same command again, and it searches what is missing"
            )
        rows = [result_of(group) for group in proofs.values()]
        report.write_outputs(rows, results, [*filter(None, map(longest_list, proofs.values()))])
        # No failure: Snakemake would delete the tables, which show where the difference is.
        if contradiction := warning(rows_of(rows)):
            logger.warning(contradiction)
        typer.echo(where_tables_are(results), err=True)


def where_tables_are(results: Path) -> str:
    return f"see {results / 'optimality.md'} (or .csv, .tex) and {results / 'report.html'}"


def _problems(kind: Kind, lengths: str) -> list[Problem]:
    from labs.config.lengths import parse_lengths

    return [Problem(kind, n) for n in parse_lengths(lengths, kind)]


@contextmanager
def _worker(
    results: Path, checkpoint_seconds: float, log: Log, done: Done, max_energy: int | None = None
) -> Iterator["Worker"]:
    with logged_job(log):
        from labs.ledger import keeping, layout
        from labs.work.worker import Terms, Worker

        seconds_in("--checkpoint-seconds", checkpoint_seconds)
        layout.make_writable(results)
        find_a_cache(results)  # a node may lack the home that the login node has
        yield Worker(Terms(results, checkpoint_seconds, max_energy))
        if "LABS_WORKFLOW" not in os.environ:  # or thousands of jobs would each read every checkpoint
            keeping.keep(results)
        if done:
            write_atomically(done, "")


@contextmanager
def logged_job(log: Path | None) -> Iterator[None]:
    """Everything goes to the log. Warnings and failures also reach whoever watches the workflow."""
    from labs.work.signals import die_on_stop_signals

    die_on_stop_signals()
    try:
        if log:
            patient(log.parent.mkdir)(parents=True, exist_ok=True)
        open_log = patient(logging.FileHandler)
        handler = open_log(log, encoding="utf-8", errors="replace") if log else logging.StreamHandler()
    except OSError as error:
        raise BadInput(f"cannot write the log {log}: {error.strerror}") from None
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    logging.raiseExceptions = False  # a full disk is reported by the checkpoint, with the way out
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    if log:
        show_warnings()
    try:
        with lack_of_memory_explained():
            yield
    except Exception as error:
        if log:
            logger.info("failed: %s", error, exc_info=not isinstance(error, LabsError))
        raise
