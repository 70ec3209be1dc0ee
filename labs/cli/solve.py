"""`labs solve`: one length, without Snakemake."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from textwrap import indent
from typing import Annotated

import typer

from labs import sequences
from labs.cli.app import app
from labs.cli.messages import aligned, duration, percent, show_warnings
from labs.cli.outputs import AsJson, N, Skew
from labs.cli.progress import shown_progress
from labs.engines import scalar_tree
from labs.engines.registry import engine_names
from labs.engines.scalar_tree.switches import Switches, parse_switches
from labs.engines.tree.space import TreeSpace
from labs.errors import BadInput
from labs.problem import Problem
from labs.proof import AUTO, BOTH, Cost, Progress, Result

_INTERRUPTED = 130
_ENGINE_HELP = f"{', '.join(engine_names())}, auto (the fastest), or both (two must agree)."


@app.command()
def solve(
    n: N,
    skew: Skew = False,
    engine: Annotated[str, typer.Option(metavar="E", help=_ENGINE_HELP)] = AUTO,
    max_energy: Annotated[
        int | None, typer.Option(metavar="E", min=0, help="List every class up to this energy.")
    ] = None,
    lowest: Annotated[int | None, typer.Option(metavar="K", help="The K best classes, and ties.")] = None,
    part: Annotated[str | None, typer.Option(metavar="I/K", help="Search only part I of K.")] = None,
    cores: Annotated[int, typer.Option(metavar="K", min=1, help="How many processes search.")] = 1,
    results: Annotated[Path, typer.Option(metavar="DIR", help="For checkpoints.")] = Path("results"),
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Stop after about this long, and show the part done."),
    ] = None,
    start_from: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Sequences to start from. Each is evaluated again.")
    ] = None,
    checkpoint_seconds: Annotated[
        float, typer.Option(metavar="SECONDS", help="The most work that a crash can cost.")
    ] = 30,
    switches: Annotated[
        str | None,
        typer.Option(
            metavar="LIST",
            help="Run the scalar tree with these ideas, from nothing and with no checkpoint. Sets: none, "
            "mertens, prestwich, all. Ideas, each also with no- in front: tight-bound, cancellations, "
            "reinforcements, template, lex-leaders, residues, quartic, find-one.",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Prove the optimum of one length, and list every optimal class.

    After an interruption, the same command goes on from the checkpoints, which the workflow shares.

    \b
    Examples:
      labs solve 40
      labs solve 101 --skew --cores 8
      labs solve 30 --lowest 100 --json
      labs solve 70 --part 2/3
      labs solve 30 --switches prestwich,no-template,find-one
    """
    problem = Problem("skew" if skew else "ordinary", n)
    is_list = max_energy is not None or lowest is not None
    if switches is not None:
        others = {"--engine": engine.lower() not in (AUTO, TreeSpace.engine), "--cores": cores > 1}
        others |= {"--time-limit": time_limit is not None, "--start-from": start_from is not None}
        others |= {"--lowest": lowest is not None, "--part": part is not None}
        if clash := next((option for option, given in others.items() if given), None):
            raise BadInput(f"--switches runs the scalar tree alone, from nothing: leave out {clash}")
        chosen = parse_switches(switches)
        result = _solve_with_switches(problem, chosen, max_energy)
        record = _record(result) | {"switches": chosen.names}
        print(json.dumps(record, indent=2) if as_json else _as_text(result, is_list, chosen))
        return

    from labs import solving

    show_warnings()
    try:
        with shown_progress(sys.stderr) as show:
            result = solving.solve(
                n,
                skew=skew,
                engine=engine.lower(),
                max_energy=max_energy,
                lowest=lowest,
                part=part,
                cores=cores,
                results=results,
                time_limit=time_limit,
                progress=lambda now: show(f"{now.problem} ({now.engine})", now.share, _detail(now)),
                start_from=start_from,
                checkpoint_seconds=checkpoint_seconds,
            )
    except KeyboardInterrupt:
        print(
            f"labs: interrupted; the same command goes on from the checkpoints in {results}", file=sys.stderr
        )
        raise typer.Exit(_INTERRUPTED) from None
    print(json.dumps(_record(result), indent=2) if as_json else _as_text(result, is_list))


def _detail(now: Progress) -> str:
    parts = [f"{percent(now.share)} searched" if now.share else "preparing"]
    if now.energy is not None:
        parts.append(f"best energy {now.energy}")
    if now.seconds_left:
        parts.append(f"{duration(now.seconds_left)} left")
    return ", ".join(parts)


def _solve_with_switches(problem: Problem, switches: Switches, max_energy: int | None) -> Result:
    from labs.engines.scalar_tree.solve import solve

    found = solve(problem, switches, max_energy)
    energy = sequences.energy(found.sequences[0]) if found.sequences else None
    return Result(
        kind=problem.kind,
        n=problem.n,
        energy=energy,
        merit_factor=None if energy is None else sequences.merit_factor(problem.n, energy),
        status="proved",
        engine=scalar_tree.NAME,
        nodes=found.calls,
        cpu_seconds=found.cpu_seconds,
        sequences=found.sequences,
        bound=energy if max_energy is None else max_energy,
        costs=(Cost(scalar_tree.NAME, found.calls, found.cpu_seconds),),
    )


def _record(result: Result) -> dict[str, object]:
    return asdict(result) | {"energies": result.energies, "levels": result.levels}


def _as_text(result: Result, is_list: bool, switches: Switches | None = None) -> str:
    if result.energy is not None:
        quality = f"energy {result.energy}, merit factor {result.merit_factor:.4f}"
    else:
        quality = "no sequence" + ("" if result.bound is None else f" with energy up to {result.bound}")
    verdict = "proved" if result.status == "proved" else f"partial, {percent(result.share)} searched"
    engine = "both engines" if result.engine == BOTH else result.engine
    if switches is not None:
        engine += f" with {', '.join(switches.names) or 'no switch'}"
    lines = [
        f"{result.kind} {result.n}: {quality} ({verdict})",
        f"{engine}: {result.nodes:,} nodes, {duration(result.cpu_seconds)} of CPU time",
    ]
    if result.sequences:
        lines.append(f"{_list_title(result, switches)}:")
        lines.append(f"  energy  {'signs':{result.n}}  run lengths")
    lines += [f"  {sequences.energy(s):6}  {s:5}  {sequences.run_length_code(s)}" for s in result.sequences]
    if is_list and (levels := result.levels):
        table = aligned([[*levels[0]], *([*map(str, level.values())] for level in levels)])
        lines += ["", "# The levels" + " so far" * (result.status != "proved"), indent(table, "# ")]
    if result.status != "proved":
        done = "This part is done: `labs export` writes it out, and `labs import` joins the parts."
        lines += ["", done if result.part_done else "The same command goes on from here."]
    return "\n".join(lines)


def _list_title(result: Result, switches: Switches | None) -> str:
    if switches and switches.find_one:
        return "one optimal class, of perhaps several"
    classes = "1 class" if len(result.sequences) == 1 else f"{len(result.sequences):,} classes"
    limit = "" if result.bound == result.energy else f" up to energy {result.bound}"
    return classes + limit + ("" if result.status == "proved" else " so far")
