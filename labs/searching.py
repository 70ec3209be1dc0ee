"""`labs.search`: the local search alone. It proves nothing, so its target may be a known energy."""

import math
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from labs import published, sequences
from labs.benchmarking.distribution import distribution
from labs.errors import BadInput, seconds_in, whole_number
from labs.heuristic.starts import Starts
from labs.ledger import incumbents, keeping, layout, locks
from labs.problem import Kind, Problem
from labs.standing import best_known
from labs.work.campaign import Campaign
from labs.work.journal import Journal
from labs.work.signals import held_back
from labs.work.streams import Stream

_DEFAULT_SECONDS = 10.0


@dataclass(frozen=True)
class Search:
    """See docs/local-search.md. The fields from `target` on are those of `runs`."""

    kind: Kind
    n: int
    energy: int
    merit_factor: float
    status: Literal["heuristic"]
    sequences: tuple[str]
    seed: int
    steps: int
    seconds: float
    published_energy: int | None
    cores: int
    cpu_seconds: float
    repeat: dict[str, int]
    target: int | None = None
    reached: int | None = None
    steps_to_target: dict[str, float | None] | None = None
    seconds_to_target: dict[str, float | None] | None = None
    runs: list[dict[str, Any]] | None = None


def search(
    n: int,
    *,
    skew: bool = False,
    seconds: float | None = None,
    steps: int | None = None,
    target: int | str = 0,
    seed: int = 0,
    cores: int = 1,
    results: str | os.PathLike[str] | None = None,
    runs: int | None = None,
    plain: bool = False,
    start_from: str | os.PathLike[str] | None = None,
    progress: Callable[[str], object] = lambda line: None,
) -> Search:
    """Look for a good sequence, with the options of `labs search`. `progress` gets each line of its news."""
    problem = Problem("skew" if skew else "ordinary", whole_number("the length", n, least=3))
    goal = target_of(problem, target)
    seed, cores = whole_number("seed", seed, least=0), whole_number("cores", cores)
    usual = _DEFAULT_SECONDS if steps is None else math.inf
    seconds = seconds_in("--seconds", usual if seconds is None else seconds)
    steps = sys.maxsize if steps is None else whole_number("steps", steps)
    if (runs := None if runs is None else whole_number("runs", runs)) and not goal:
        raise BadInput("--runs needs a --target: an energy, or optimum")
    if plain and start_from is not None:
        raise BadInput("--plain starts at random, so it cannot go with --start-from")
    given = None if start_from is None else incumbents.starting_point(start_from, problem).signs
    # A stream that has gone past a target no longer knows when it reached it.
    name = f"runs-{seed}-to-{goal}" if runs else f"search-{seed}"
    name += f"-from-{zlib.crc32(given.encode()):x}" if given else "-plain" * plain
    with nullcontext() if results is None else _journal(Path(results), problem, name) as journal:
        campaign = Campaign(problem, seed, cores, goal, seconds, steps, runs, journal, Starts(plain, given))
        with held_back() as signals:
            if campaign.steps_made:
                progress(f"going on from {campaign.steps_made:,} steps in {results}")
            least = math.inf
            for stream in campaign.advance(signals):
                if campaign.limits.end(stream) if runs else stream.energy < least:
                    least = stream.energy
                    news = f"seed {stream.seed}: energy {least} after {stream.steps:,} steps"
                    progress(f"{campaign.elapsed:8.2f} s  {news}")
    return _result(campaign)


def target_of(problem: Problem, target: int | str) -> int:
    if str(target).lower() != "optimum":
        is_number = isinstance(target, str) and target.isdecimal()
        return whole_number("a target other than optimum", int(str(target)[:99]) if is_number else target, 0)
    if not (known := best_known(problem)):
        raise BadInput(f"our tables have no optimum for {problem}: give an energy as the target")
    return known.energy


@contextmanager
def _journal(results: Path, problem: Problem, name: str) -> Iterator[Journal]:
    layout.make_writable(results)
    journal = Journal(results, problem, name, "labs search")
    if (lock := locks.try_lock(layout.lock_path(journal.path))) is None:
        raise BadInput(f"this search of {problem} is already running in {results}: give another --seed")
    with lock:
        yield journal
    keeping.keep(results)


def _result(campaign: Campaign) -> Search:
    problem, leader = campaign.problem, campaign.leader
    known, best = published.known(problem), leader.best
    assert best
    return Search(
        kind=problem.kind,
        n=problem.n,
        energy=best.energy,
        merit_factor=sequences.merit_factor(problem.n, best.energy),
        status="heuristic",
        sequences=(best.signs,),
        seed=campaign.seed,
        steps=campaign.steps_made,
        seconds=campaign.elapsed,
        published_energy=known.energy if known else None,
        cores=campaign.cores,
        cpu_seconds=sum(stream.cpu_seconds for stream in campaign.begun),
        repeat={"seed": leader.seed, "steps": best.steps},
        **(_of_runs(campaign.begun, problem.n, campaign.target) if campaign.runs else {}),
    )


def _of_runs(streams: list[Stream], n: int, target: int) -> dict[str, Any]:
    reached = [stream.energy <= target for stream in streams]
    return {
        "target": target,
        "reached": sum(reached),
        "steps_to_target": distribution([stream.steps for stream in streams], reached),
        "seconds_to_target": distribution([stream.cpu_seconds for stream in streams], reached),
        "runs": [
            {"n": n, "seed": s.seed, "reached": hit, "energy": s.energy, "steps": s.steps}
            | {"cpu_seconds": s.cpu_seconds, "sequence": s.best and s.best.signs}
            for s, hit in zip(streams, reached, strict=True)
        ],
    }
