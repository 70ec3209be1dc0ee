"""What the Snakefile calls.

Snakemake has no setting for what is marked as an amendment, here and in arguments.py, nor for clearing a
stale lock. So its minor version is pinned.
"""

import logging
import os
import re
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from labs.config import load_settings
from labs.errors import BadInput, LabsError, lack_of_memory_explained
from labs.files import find_a_cache
from labs.ledger import keeping, layout
from labs.ledger.locks import is_locked
from labs.workflow.arguments import config_as_typed
from labs.workflow.executor import Executor
from labs.workflow.run import Run

logger = logging.getLogger(__name__)

watchers: list[Callable[[Run], None]] = []
"""Each is told of a run once it is planned."""
_SNAKEMAKE_S_RATE_LIMIT = (100, 1)


@contextmanager
def one_line_errors() -> Iterator[None]:
    """Snakemake would wrap a message in a traceback, and does not show our warnings."""
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("labs: %(message)s"))
    handler.setLevel(logging.WARNING)
    logging.getLogger("labs").addHandler(handler)
    try:
        with lack_of_memory_explained():
            yield
    except LabsError as error:
        print(f"labs: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
    finally:
        logging.getLogger("labs").removeHandler(handler)


@one_line_errors()
def prepare(workflow: Any) -> Run:
    """Before the rules."""
    run = Run(load_settings(config_as_typed(workflow)))
    # For the jobs: import nothing from the working folder, and leave labs.sqlite to the merge.
    os.environ.update(PYTHONSAFEPATH="1", LABS_WORKFLOW="1")
    if "<" in (results := str(run.results)):
        # An amendment: Snakemake would take the <b> in a folder's name for a path variable.
        variables = type(workflow.pathvars)
        expand = variables.apply
        variables.apply = lambda self, path: path if str(path).startswith(results) else expand(self, path)
    if not workflow.is_main_process:
        find_a_cache(run.results)
        return run
    run.plan()
    _remove_stale_locks(run.results)
    for watcher in watchers:
        watcher(run)
    if "--no-hooks" in sys.argv and not workflow.output_settings.dryrun:  # `onstart` will be skipped
        run.start()
    return run


@one_line_errors()
def start(workflow: Any, run: Run) -> None:
    """For `onstart`, when the scheduler exists and no job has begun."""
    if not workflow.local_exec and workflow.executor_plugin.executor is not Executor:
        _check_another_executor([str(run.results), *workflow.config_settings.config_args])
    run.start()
    find_a_cache(run.results)
    signal.signal(signal.SIGTERM, _stop)
    # An amendment: under a rate limit, each event starts a timer that goes over all waiting jobs every
    # second, for ever. No scheduler takes jobs as fast as the default allows. A limit of the user's stays.
    limiter = workflow.scheduler.job_rate_limiter
    if limiter and (limiter.max_jobs, limiter.timespan) == _SNAKEMAKE_S_RATE_LIMIT:
        workflow.scheduler.job_rate_limiter = None


@one_line_errors()
def finish(run: Run) -> None:
    """For `onsuccess`. A flag such as --until may have left out the merge."""
    if not run.is_merged:
        keeping.keep(run.results)


def _stop(number: int, frame: object) -> None:
    """Like Ctrl-C. Snakemake would wait for the jobs to finish, which can take days."""
    for job in psutil.Process().children():
        with suppress(psutil.Error, ProcessLookupError):
            if os.getsid(job.pid) == os.getsid(0):  # the scheduler's commands have sessions of their own
                job.terminate()
    raise KeyboardInterrupt


def _check_another_executor(texts: list[str]) -> None:
    """Snakemake's own plugins paste these texts into a job's command, between double quotes."""
    for text in texts:
        if special := re.search(r'[$`"\\]', text):
            raise BadInput(f"on a node, a shell would read the {special[0]} in {text}: choose another name")
    logger.warning("this executor may wait for ever on a lost job: `labs init` writes profiles that do not")


def _remove_stale_locks(results: Path) -> None:
    """A default profile of the user's leaves Snakemake's lock on. Unlike ours, that outlasts `kill -9`."""
    if not is_locked(results / layout.WORKFLOW_LOCK):
        for lock in Path(".snakemake/locks").glob("*.lock"):
            if any(Path(name).is_relative_to(results) for name in lock.read_text().splitlines()):
                lock.unlink()
