"""`labs.solve`: one length, without Snakemake, on the workflow's checkpoints."""

import logging
import math
import operator
import os
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from numbers import Real
from pathlib import Path
from typing import Any

from labs.engines import spaces_for
from labs.engines.finds import clamped_bound
from labs.errors import BadInput
from labs.ledger import folder, incumbents, keeping, layout
from labs.problem import Problem
from labs.proof import AUTO, Progress, Proof, Result, SearchedRange
from labs.work.pool import Pool
from labs.work.progress import Meter
from labs.work.remaining import Remaining
from labs.work.survey import survey
from labs.work.worker import Advance, Terms, Worker

logger = logging.getLogger(__name__)

# Under a time limit the local search gets this much of it. A later call spends the rest of its budget.
_LOCAL_SEARCH_SHARE_OF_LIMIT = 0.25


class _OutOfTime(Exception):
    pass


def solve(
    n: int,
    *,
    skew: bool = False,
    engine: str = AUTO,
    max_energy: int | None = None,
    cores: int = 1,
    results: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    start_from: str | os.PathLike[str] | None = None,
    checkpoint_seconds: float = 30,
) -> Result:
    """Prove the least energy of length `n`, and list every class that has it. Prints nothing.

    Args:
        skew: Search skew-symmetric sequences only.
        engine: The name of an engine, `auto` (the fastest), or `both` (two prove it, and must agree).
        max_energy: List every class up to this energy, lowest first.
        cores: How many processes search.
        results: The folder for checkpoints. A later call with the same folder goes on from them.
            Without one, nothing is kept.
        time_limit: Stop after about this many seconds, with the status `partial`.
        progress: Called about twice a second. If it raises, the search is saved and the exception passes on.
        start_from: A file of sequences. The best of this kind and length is the first incumbent.
        checkpoint_seconds: The most work that a crash can cost each process.
    """
    began = time.monotonic()
    problem = Problem("skew" if skew else "ordinary", _whole("the length", n, least=3))
    space = spaces_for(problem, engine)[0]
    cores = _whole("cores", cores, least=1)
    if max_energy is not None:
        max_energy = clamped_bound(space, _whole("the maximum energy", max_energy, least=0))
    limit = math.inf if time_limit is None else _seconds("the time limit", time_limit)
    interval = _seconds("the checkpoint interval", checkpoint_seconds)
    start = None
    if start_from is not None:
        start = incumbents.starting_points(Path(start_from), [problem]).get(problem)
        if start is None:
            raise BadInput(f"{os.fspath(start_from)} holds no sequence of {problem}")

    with ExitStack() as stack:
        path = Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="labs-")) if results is None else results
        )
        layout.make_writable(path)
        before = survey(path, folder.repair, [problem])[problem]
        left = before.remaining(engine, max_energy)
        left.prepare(path)
        if start:
            incumbents.offer(path, problem, start)
        local_seconds = limit * _LOCAL_SEARCH_SHARE_OF_LIMIT * min(1, cores / max(len(left.parts), 1))
        terms = Terms(path.absolute(), interval, max_energy, local_seconds)
        with suppress(_OutOfTime):
            _work(left, before.proofs, terms, cores, began + limit, progress or (lambda _: None))
        if results is not None:
            keeping.keep(path)
        after = survey(path, folder.repair, [problem])[problem]
        result = after.result(engine, max_energy)
    if result.status != "proved" and _ranges(after.proofs) == _ranges(before.proofs):
        logger.warning(
            "no position was searched, since the time limit is shorter than the set-up, which each call "
            "repeats: give a longer limit"
        )
    if progress:
        seconds_left = 0.0 if result.status == "proved" else None
        progress(Progress(problem, result.engine, result.share, result.energy, result.nodes, seconds_left))
    return result


def _ranges(proofs: list[Proof]) -> list[SearchedRange]:
    return [searched for proof in proofs for searched in proof.ranges]


def _work(
    left: Remaining,
    proofs: list[Proof],
    terms: Terms,
    cores: int,
    deadline: float,
    progress: Callable[[Progress], object],
) -> None:
    parts = left.parts
    for search in left.searches:
        shards = search.shards
        meter = Meter(search, proofs, left.incumbent, progress)
        with Pool(min(cores, len(shards)) - 1, terms, parts, shards) as pool:

            def on_advance(advance: Advance, meter: Meter = meter, pool: Pool = pool) -> None:
                meter.add([advance, *pool.advances()])
                if time.monotonic() >= deadline:
                    raise _OutOfTime

            meter.add([])
            Worker(terms, on_advance, in_pool=cores > 1).work(parts, shards)
        meter.add(pool.advances())
        parts = []


def _whole(name: str, value: Any, least: int) -> int:
    with suppress(TypeError):
        if not isinstance(value, bool) and operator.index(value) >= least:
            return operator.index(value)
    raise BadInput(f"{name} must be a whole number from {least} up, not {value!r}")


def _seconds(name: str, value: object) -> float:
    if not (isinstance(value, Real) and float(value) > 0):
        raise BadInput(f"{name} must be a number of seconds above 0, not {value!r}")
    return float(value)
