"""`labs search`: the local search alone."""

import json
import math
import sys
import time
from typing import TYPE_CHECKING, Annotated

import typer

from labs import published, sequences
from labs.cli.app import app
from labs.errors import BadInput
from labs.problem import Problem

if TYPE_CHECKING:
    from labs.heuristic import Found

_DEFAULT_SECONDS = 10.0


@app.command()
def search(
    n: Annotated[int, typer.Argument(metavar="N", help="The length, from 3 to 2001.")],
    skew: Annotated[bool, typer.Option("--skew", help="Search skew-symmetric sequences only.")] = False,
    seconds: Annotated[
        float | None,
        typer.Option(help="Stop after this long, compiling aside. Default: 10, or none with --steps."),
    ] = None,
    steps: Annotated[
        int | None, typer.Option(min=1, help="Stop after this many steps. The result then repeats exactly.")
    ] = None,
    target: Annotated[int, typer.Option(min=0, help="Stop at this energy or below.", show_default=False)] = 0,
    seed: Annotated[int, typer.Option(min=0, help="Another seed takes another path.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Look for a good sequence by local search, with no proof.

    Ctrl-C stops early and still prints the best sequence.

    \b
    Examples:
      labs search 201 --skew --seconds 60
      labs search 1000 --seconds 5 --seed 7 --json
    """
    from labs import heuristic
    from labs.search.signals import held_back

    problem = Problem("skew" if skew else "ordinary", n)
    if seconds is None:
        seconds = math.inf if steps else _DEFAULT_SECONDS
    if not seconds > 0:
        raise BadInput(f"--seconds must be above 0, not {seconds:g}")
    heuristic.search(problem, steps=1)  # compiles before the clock starts
    with held_back() as signals:
        began, least = time.monotonic(), math.inf
        for found in heuristic.rounds(problem, steps or sys.maxsize, target=target, seed=seed):
            elapsed = time.monotonic() - began
            if found.energy < least:
                least = found.energy
                print(f"{elapsed:8.2f} s  {_quality(found)}", file=sys.stderr)
            if elapsed >= seconds or signals:
                break
        print((_as_json if as_json else _as_text)(problem, found, seed, elapsed), flush=True)


def _quality(found: "Found") -> str:
    merit = sequences.merit_factor(len(found.signs), found.energy)
    return f"energy {found.energy}, merit factor {merit:.4f}"


def _as_text(problem: Problem, found: "Found", seed: int, seconds: float) -> str:
    lines = [
        f"{problem}: {_quality(found)} (heuristic: a better sequence may exist)",
        f"signs        {found.signs}",
        f"run lengths  {sequences.run_length_code(found.signs)}",
        f"search       {seconds:.2f} s; --seed {seed} --steps {max(found.steps, 1)} repeats it",
    ]
    if known := published.known(problem):
        gap = found.energy - known.energy
        distance = f"{abs(gap)} {'above' if gap > 0 else 'BELOW'}" if gap else "equal to"
        lines.append(
            f"published    {distance} the {'optimum' if known.proved else 'best known'}, {known.energy}"
        )
    return "\n".join(lines)


def _as_json(problem: Problem, found: "Found", seed: int, seconds: float) -> str:
    known = published.known(problem)
    record = {
        "kind": problem.kind,
        "n": problem.n,
        "energy": found.energy,
        "merit_factor": sequences.merit_factor(problem.n, found.energy),
        "status": "heuristic",
        "sequences": [found.signs],
        "seed": seed,
        "steps": found.steps,
        "seconds": seconds,
        "published_energy": known.energy if known else None,
    }
    return json.dumps(record, indent=2)
