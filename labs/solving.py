"""`labs.solve`: one length, without Snakemake, on the workflow's checkpoints."""

import logging
import math
import os
import re
import tempfile
import time
from bisect import bisect
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from labs.engines import spaces_for
from labs.engines.finds import clamped_bound
from labs.errors import BadInput, seconds_in, whole_number
from labs.ledger import folder, incumbents, keeping, layout
from labs.problem import Problem
from labs.proof import AUTO, Progress, Proof, Result
from labs.work.pool import Pool
from labs.work.progress import Meter
from labs.work.remaining import Remaining
from labs.work.survey import survey
from labs.work.worker import Advance, Terms, Worker

logger = logging.getLogger(__name__)

# Under a time limit the local search gets this much of it. A later call spends the rest of its budget.
_LOCAL_SEARCH_SHARE_OF_LIMIT = 0.25
_MOST_LOWEST = 100_000


class _OutOfTime(Exception):
    pass


def solve(
    n: int,
    *,
    skew: bool = False,
    engine: str = AUTO,
    max_energy: int | None = None,
    lowest: int | None = None,
    part: str | tuple[int, int] | None = None,
    cores: int = 1,
    results: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    start_from: str | os.PathLike[str] | None = None,
    checkpoint_seconds: float = 30,
) -> Result:
    """Prove the least energy of length `n`, and list every class that has it. Prints nothing.

    docs/python.md, "Solve", describes each argument.
    """
    began = time.monotonic()
    problem = Problem("skew" if skew else "ordinary", whole_number("the length", n, least=3))
    space = spaces_for(problem, engine)[0]
    cores = whole_number("cores", cores)
    if max_energy is not None:
        max_energy = clamped_bound(space, whole_number("the maximum energy", max_energy, least=0))
    limit = math.inf if time_limit is None else seconds_in("the time limit", time_limit)
    interval = seconds_in("the checkpoint interval", checkpoint_seconds)
    start = None if start_from is None else incumbents.starting_point(start_from, problem)
    share = None if part is None else _part(part, space.size)
    if lowest is not None and (max_energy is not None or share):
        raise BadInput("--lowest finds its own bound by a whole search: leave out --max-energy and --part")
    if lowest is not None and whole_number("lowest", lowest) > _MOST_LOWEST:
        raise BadInput(f"--lowest lists up to {_MOST_LOWEST:,} classes")

    with ExitStack() as stack:
        path = Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="labs-")) if results is None else results
        )
        layout.make_writable(path)
        surveyed = survey(path, folder.repair, [problem])[problem]
        earlier = [proof.ranges for proof in surveyed.proofs]
        while True:
            left = surveyed.remaining(engine, max_energy, share)
            left.prepare(path)
            if start:
                incumbents.offer(path, problem, start)
            local_seconds = limit * _LOCAL_SEARCH_SHARE_OF_LIMIT * min(1, cores / max(len(left.parts), 1))
            terms = Terms(path.absolute(), interval, max_energy, local_seconds)
            with suppress(_OutOfTime):
                _work(left, surveyed.proofs, terms, cores, began + limit, progress or (lambda _: None))
            surveyed = survey(path, folder.repair, [problem])[problem]
            result = surveyed.result(engine, max_energy)
            if not lowest or result.status != "proved" or len(result.sequences) >= lowest:
                break
            if (max_energy := clamped_bound(space, _next_bound(result, lowest))) == result.bound:
                break  # there are no more classes
        if results is not None:
            keeping.keep(path)
        is_done = result.status == "proved" or not surveyed.remaining(engine, max_energy, share).searches
    if lowest and len(energies := result.energies) >= lowest:
        bound = energies[lowest - 1]
        result = replace(result, bound=bound, sequences=result.sequences[: bisect(energies, bound)])
    if not is_done and all(not proof.ranges or proof.ranges in earlier for proof in surveyed.proofs):
        logger.warning(
            "no position was searched, since the time limit is shorter than the set-up, which each call "
            "repeats: give a longer limit"
        )
    if progress:
        seconds_left = 0.0 if result.status == "proved" else None
        progress(Progress(problem, result.engine, result.share, result.energy, result.nodes, seconds_left))
    return replace(result, part_done=is_done if share else None)


def _next_bound(result: Result, wanted: int) -> int:
    """The classes up to E grow about as E^(free spins / 2.3). A short last leap overshoots less."""
    problem, bound = Problem(result.kind, result.n), result.bound or 0
    shortfall = wanted / len(result.sequences)
    growth = (shortfall * (1.5 if shortfall < 20 else 0.1)) ** (2.3 / problem.free_spins)
    return max(round(bound * growth), bound + problem.energy_step)


def _part(given: object, positions: int) -> tuple[int, int]:
    text = "/".join(map(str, given)) if isinstance(given, tuple | list) else str(given)
    match = re.fullmatch(r" *(\d{1,9}) */ *(\d{1,9}) *", text)
    if not (match and 1 <= int(match[1]) <= int(match[2])):
        raise BadInput(f"a part is I/K, with I from 1 to K, such as 2/3, not {given!r:.40}")
    if int(match[2]) > positions:
        raise BadInput(f"this search is too small for {match[2]} parts: give at most {positions}")
    return int(match[1]), int(match[2])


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
