"""`labs estimate`: what a proof would cost here."""

import json
import math
import sys
from typing import Annotated, Any

import typer

from labs import published, sequences
from labs.cli.app import app
from labs.cli.messages import duration
from labs.cli.outputs import AsJson, N, Skew
from labs.engines import Space, space_for
from labs.engines.registry import engine_names
from labs.errors import BadInput
from labs.problem import Problem
from labs.proof import AUTO, BOTH

_LOCAL_SEARCH_SECONDS = 3
_ENGINE_HELP = f"{', '.join(engine_names())}, or auto (the fastest)."


@app.command()
def estimate(
    n: N,
    skew: Skew = False,
    engine: Annotated[str, typer.Option(metavar="E", help=_ENGINE_HELP)] = AUTO,
    max_energy: Annotated[
        int | None, typer.Option(metavar="E", min=0, help="The bound. Default: the best known energy.")
    ] = None,
    seconds: Annotated[float, typer.Option(help="About how long to sample, set-up aside.")] = 5,
    seed: Annotated[int, typer.Option(help="Chooses the sample.")] = 0,
    as_json: AsJson = False,
) -> None:
    """Estimate the core-hours and memory of a proof, from a timed sample.

    \b
    Examples:
      labs estimate 60
      labs estimate 119 --skew --seconds 30 --json
    """
    if engine.lower() == BOTH:
        raise BadInput(f"estimate one engine at a time: --engine {', then --engine '.join(engine_names())}")
    space = space_for(Problem("skew" if skew else "ordinary", n), engine.lower())
    if not 0 < seconds < math.inf:
        raise BadInput(f"--seconds must be above 0, not {seconds:g}")
    if space.model_setup_seconds > seconds:
        needs = f"{duration(2 * space.model_setup_seconds)} and {space.memory_mb:,} MB"
        print(f"labs: setting up the search takes about {needs} before the sample", file=sys.stderr)
    record = _record(space, *_bound(space.problem, max_energy), seconds, seed)
    print(json.dumps(record, indent=2) if as_json else _as_text(record))


def _bound(problem: Problem, max_energy: int | None) -> tuple[int, str]:
    """An estimate proves nothing, so it may use a published energy for the one that a run will find."""
    if max_energy is not None:
        return max_energy, "given"
    if known := published.known(problem):
        return known.energy, "the best known energy"
    from labs.heuristic import first_incumbent

    return sequences.energy(first_incumbent(problem, _LOCAL_SEARCH_SECONDS)), "from a short local search"


def _record(space: Space, bound: int, source: str, seconds: float, seed: int) -> dict[str, Any]:
    from labs.vector import target
    from labs.work.estimate import estimate
    from labs.work.local_search import parts_of
    from labs.work.shards import spans_of

    timed = estimate(space, space.searcher(), bound, seconds, seed)
    return {
        "kind": space.problem.kind,
        "n": space.problem.n,
        "engine": space.engine,
        "bound": bound,
        "bound_source": source,
        "core_hours": timed.cpu_seconds / 3600,
        "cpu_seconds": timed.cpu_seconds,
        "standard_error_seconds": timed.standard_error,
        "setup_seconds": timed.setup_seconds,
        "local_search_seconds": sum(part.seconds for part in parts_of(space.problem, space.engine)),
        "model_seconds": space.model_seconds,
        "memory_mb": space.memory_mb,
        "shards": len(spans_of(space)),
        "positions": space.size,
        "sampled_positions": timed.sampled_positions,
        "hardware": target.describe(),
    }


def _as_text(record: dict[str, Any]) -> str:
    error = record["standard_error_seconds"] / (record["cpu_seconds"] or 1)
    hours = f"{record['core_hours']:,.0f}" if record["core_hours"] >= 100 else f"{record['core_hours']:.2g}"
    rows = {
        "bound": f"{record['bound']} ({record['bound_source']})",
        "search": f"{hours} core-hours, or {duration(record['cpu_seconds'])}; standard error {error:.0%}",
        "set-up": record["setup_seconds"] and f"at most {duration(record['setup_seconds'])} for each job",
        "local search": duration(record["local_search_seconds"]),
        "memory": f"up to {record['memory_mb']:,} MB for each job",
        "jobs": f"{record['shards']:,} in the workflow",
        "sample": f"{record['sampled_positions']:,} of {record['positions']:,} positions",
    }
    title = f"{record['kind']} {record['n']}, {record['engine']} engine, one core of {record['hardware']}"
    return "\n".join([title, *(f"{name:14}{text}" for name, text in rows.items() if text)])
