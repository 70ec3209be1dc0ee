"""`labs search`: the local search alone."""

import json
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from labs import published, sequences, standing
from labs.cli.app import app
from labs.cli.messages import show_warnings
from labs.cli.outputs import AsJson, Output, Skew, write_sequences
from labs.errors import BadInput
from labs.problem import Kind, Problem

if TYPE_CHECKING:
    from labs.searching import Search


@app.command()
def search(
    lengths: Annotated[str, typer.Argument(metavar="N", help="The length, from 3 to 2001, or some: 27-40.")],
    skew: Skew = False,
    seconds: Annotated[
        float | None,
        typer.Option(help="Stop after this long, compiling aside. Default: 10, or none with --steps."),
    ] = None,
    steps: Annotated[
        int | None, typer.Option(min=1, help="Stop after this many steps. The result then repeats exactly.")
    ] = None,
    target: Annotated[str, typer.Option(metavar="E", help="Stop at this energy, or at optimum.")] = "0",
    seed: Annotated[int, typer.Option(min=0, help="Another seed takes another path.")] = 0,
    cores: Annotated[int, typer.Option(metavar="K", min=1, max=4096, help="How many processes search.")] = 1,
    results: Annotated[Path | None, typer.Option(metavar="DIR", help="Save it here, and go on.")] = None,
    runs: Annotated[
        int | None,
        typer.Option(metavar="K", min=1, max=10_000, help="Time K runs to --target. Limits are per run."),
    ] = None,
    plain: Annotated[bool, typer.Option("--plain", help="Start from random sequences alone.")] = False,
    start_from: Annotated[Path | None, typer.Option(metavar="FILE", help="Walk on from a sequence.")] = None,
    output: Output = None,
    as_json: AsJson = False,
) -> None:
    """Look for a good sequence by local search, with no proof.

    Ctrl-C stops early and still prints the best sequence.

    \b
    Examples:
      labs search 201 --skew --seconds 60
      labs search 1000 --seconds 5 --seed 7 --json
      labs search 120 --seconds 3600 --cores 8 --results results
      labs search 27-40 --plain --target optimum --runs 50 --output runs.csv
    """
    from labs import heuristic, searching
    from labs.config.lengths import parse_lengths
    from labs.ledger import layout
    from labs.work.signals import held_back

    kind: Kind = "skew" if skew else "ordinary"
    problems = [Problem(kind, n) for n in parse_lengths(lengths, kind)]
    needs_one = start_from or (output and output.suffix.lower() in (".npy", ".mip"))
    if not problems or (problems[1:] and needs_one):
        raise BadInput("give a length: just one for --start-from, .npy or .mip")
    targets = [searching.target_of(problem, target) for problem in problems]
    if output:
        layout.make_writable(output.parent)
    heuristic.search(problems[-1], steps=1)  # compiles while Ctrl-C still ends it
    show_warnings()
    found: list[Search] = []
    with held_back() as signals:
        for problem, goal in zip(problems, targets, strict=True):
            last = searching.search(
                problem.n, skew=skew, seconds=seconds, steps=steps, target=goal, seed=seed, cores=cores,
                results=results, runs=runs, plain=plain, start_from=start_from,
                progress=partial(print, file=sys.stderr) if len(problems) == 1 else lambda line: None,
            )  # fmt: skip
            found.append(last)
            if not as_json:
                print(_runs_as_text(last) if runs else _as_text(last), flush=True)
            if signals:
                break
        details = [run for each in found for run in each.runs or ()]
        # Without those of the runs, the JSON holds one sequence for `labs check`.
        listed = [run.pop("sequence") for run in details] or [each.sequences[0] for each in found]
        if as_json:
            print(json.dumps(found if problems[1:] else last, indent=2, default=vars), flush=True)
        if output:
            write_sequences(listed, output, details=details)


def _quality(found: "Search") -> str:
    return f"energy {found.energy}, merit factor {found.merit_factor:.4f}"


def _as_text(found: "Search") -> str:
    problem, (signs,) = Problem(found.kind, found.n), found.sequences
    best = standing.best(problem)
    gap, title = found.energy - best.energy, published.title(found.n, best.status == "proved")
    distance = f"{abs(gap)} {'above' if gap > 0 else 'below'}" if gap else "equal to"
    lines = [
        f"{problem}: {_quality(found)} (heuristic: a better sequence may exist)",
        f"signs        {signs}",
        f"run lengths  {sequences.run_length_code(signs)}",
        f"search       {found.seconds:.2f} s, {found.steps:,} steps in all; "
        + "--seed {seed} --steps {steps} repeats it, with the same starts".format_map(found.repeat),
        f"labs best    {distance} {title.replace('proved ', '')}, {best.energy}",
    ]
    return "\n".join(lines)


def _runs_as_text(found: "Search") -> str:
    assert found.runs and found.steps_to_target and found.seconds_to_target
    lines = [
        f"{found.kind} {found.n}: {found.reached} of {len(found.runs)} runs reached energy {found.target}",
        f"{'':<16}{'steps':>18}{'CPU seconds':>14}",
    ]
    for name, steps in found.steps_to_target.items():
        cells = ("-", "-") if steps is None else (f"{steps:,.0f}", f"{found.seconds_to_target[name]:.3f}")
        lines.append(f"{name.replace('_percent', '%').replace('_', ' '):<16}{cells[0]:>18}{cells[1]:>14}")
    if found.reached != len(found.runs):
        lines.append("A dash rests on runs that stopped short. --seconds and --steps set the limit of each.")
    return "\n".join([*lines, f"best: {_quality(found)}, {found.sequences[0]}"])
