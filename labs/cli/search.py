"""`labs search`: the local search alone."""

import json
import math
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from labs import published, sequences
from labs.cli.app import app
from labs.cli.messages import show_warnings
from labs.errors import BadInput
from labs.problem import Problem

if TYPE_CHECKING:
    from labs.work.campaign import Campaign
    from labs.work.journal import Journal
    from labs.work.streams import Stream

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
    cores: Annotated[int, typer.Option(metavar="K", min=1, max=4096, help="How many processes search.")] = 1,
    results: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Save the search here, and go on from it. A proof starts from its best."
        ),
    ] = None,
    runs: Annotated[
        int | None,
        typer.Option(
            metavar="K",
            min=1,
            max=10_000,
            help="Time this many runs to --target. --seconds and --steps then limit each run.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Look for a good sequence by local search, with no proof.

    Ctrl-C stops early and still prints the best sequence.

    \b
    Examples:
      labs search 201 --skew --seconds 60
      labs search 1000 --seconds 5 --seed 7 --json
      labs search 120 --seconds 3600 --cores 8 --results results
      labs search 50 --target 153 --runs 100 --cores 8
    """
    problem = Problem("skew" if skew else "ordinary", n)
    if seconds is None:
        seconds = math.inf if steps else _DEFAULT_SECONDS
    if not seconds > 0:
        raise BadInput(f"--seconds must be above 0, not {seconds:g}")
    if runs and not target:
        known = published.known(problem)
        raise BadInput("--runs needs a --target energy" + (f", such as {known.energy}" if known else ""))

    from labs.work.campaign import Campaign
    from labs.work.signals import held_back

    show_warnings()
    # A stream that has gone past a target no longer knows when it reached it.
    name = f"runs-{seed}-to-{target}" if runs else f"search-{seed}"
    with ExitStack() as stack:
        journal = stack.enter_context(_journal(results, problem, name)) if results else None
        campaign = Campaign(problem, seed, cores, target, seconds, steps or sys.maxsize, runs, journal)
        signals = stack.enter_context(held_back())
        if campaign.steps_made:
            _note(f"going on from {campaign.steps_made:,} steps in {results}")
        least = math.inf
        for stream in campaign.advance(signals):
            if runs and campaign.limits.end(stream):
                _note(f"{campaign.elapsed:8.2f} s  seed {stream.seed}: {_effort(stream, target)}")
            elif not runs and stream.best and stream.energy < least:
                least = stream.energy
                _note(f"{campaign.elapsed:8.2f} s  {_quality(n, stream.best.energy)}")
        record = _record(campaign) | (_record_of_runs(campaign) if runs else {})
        text = _runs_as_text(problem, record) if runs else _as_text(problem, record)
        print(json.dumps(record, indent=2) if as_json else text, flush=True)


@contextmanager
def _journal(results: Path, problem: Problem, name: str) -> Iterator["Journal"]:
    from labs.ledger import keeping, layout, locks
    from labs.work.journal import Journal

    layout.make_writable(results)
    journal = Journal(results, problem, name, "labs search")
    if (lock := locks.try_lock(layout.lock_path(journal.path))) is None:
        raise BadInput(f"this search of {problem} is already running in {results}: give another --seed")
    with lock:
        yield journal
    keeping.keep(results)


def _note(text: str) -> None:
    print(text, file=sys.stderr)


def _quality(n: int, energy: int) -> str:
    return f"energy {energy}, merit factor {sequences.merit_factor(n, energy):.4f}"


def _effort(stream: "Stream", target: int) -> str:
    outcome = "reached the target" if stream.energy <= target else f"stopped at energy {stream.energy}"
    return f"{outcome} after {stream.steps:,} steps"


def _record(campaign: "Campaign") -> dict[str, Any]:
    problem, leader = campaign.problem, campaign.leader
    known, best = published.known(problem), leader.best
    assert best
    return {
        "kind": problem.kind,
        "n": problem.n,
        "energy": best.energy,
        "merit_factor": sequences.merit_factor(problem.n, best.energy),
        "status": "heuristic",
        "sequences": [best.signs],
        "seed": campaign.seed,
        "steps": campaign.steps_made,
        "seconds": campaign.elapsed,
        "published_energy": known.energy if known else None,
        "cores": campaign.cores,
        "cpu_seconds": sum(stream.cpu_seconds for stream in campaign.begun),
        "repeat": {"seed": leader.seed, "steps": best.steps},
    }


def _record_of_runs(campaign: "Campaign") -> dict[str, Any]:
    from labs.benchmarking.distribution import distribution

    runs: list[dict[str, Any]] = [
        {
            "seed": stream.seed,
            "reached": stream.energy <= campaign.target,
            "energy": stream.energy,
            "steps": stream.steps,
            "cpu_seconds": stream.cpu_seconds,
        }
        for stream in campaign.begun
    ]
    reached = [run["reached"] for run in runs]
    return {
        "target": campaign.target,
        "reached": sum(reached),
        "steps_to_target": distribution([run["steps"] for run in runs], reached),
        "seconds_to_target": distribution([run["cpu_seconds"] for run in runs], reached),
        "runs": runs,
    }


def _as_text(problem: Problem, record: dict[str, Any]) -> str:
    (signs,) = record["sequences"]
    lines = [
        f"{problem}: {_quality(problem.n, record['energy'])} (heuristic: a better sequence may exist)",
        f"signs        {signs}",
        f"run lengths  {sequences.run_length_code(signs)}",
        "search       {seconds:.2f} s, {steps:,} steps in all; ".format_map(record)
        + "--seed {seed} --steps {steps} repeats it".format_map(record["repeat"]),
    ]
    if known := published.known(problem):
        gap = record["energy"] - known.energy
        distance = f"{abs(gap)} {'above' if gap > 0 else 'BELOW'}" if gap else "equal to"
        lines.append(
            f"published    {distance} the {'optimum' if known.proved else 'best known'}, {known.energy}"
        )
    return "\n".join(lines)


def _runs_as_text(problem: Problem, record: dict[str, Any]) -> str:
    count, reached = len(record["runs"]), record["reached"]
    lines = [
        f"{problem}: {reached} of {count} runs reached energy {record['target']}",
        f"{'':<16}{'steps':>18}{'CPU seconds':>14}",
    ]
    for name, steps in record["steps_to_target"].items():
        cells = ("-", "-") if steps is None else (f"{steps:,.0f}", f"{record['seconds_to_target'][name]:.3f}")
        lines.append(f"{name.replace('_percent', '%').replace('_', ' '):<16}{cells[0]:>18}{cells[1]:>14}")
    if reached < count:
        lines.append("A dash rests on runs that stopped short. --seconds and --steps set the limit of each.")
    best = f"best: {_quality(problem.n, record['energy'])}, {record['sequences'][0]}"
    return "\n".join([*lines, best])
