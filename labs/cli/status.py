"""`labs status`: how far each length has come."""

import json
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from labs.cli.app import app
from labs.cli.messages import aligned, duration, percent
from labs.errors import BadInput, LabsError

if TYPE_CHECKING:
    from labs.work.status import State

_CLEAR_SCREEN = "\x1b[H\x1b[J"
_WATCH_SECONDS = 2
# Reading 10,000 checkpoints takes seconds, and must not take a core from the search.
IDLE_PER_BUSY_SECOND = 10
_HEADINGS = ("kind", "n", "engine", "searched", "energy", "nodes/s", "CPU time", "workers", "time left")


@app.command()
def status(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="A results folder.")] = Path("results"),
    watch: Annotated[bool, typer.Option("--watch", help="Keep showing it, until Ctrl-C.")] = False,
    max_energy: Annotated[int | None, typer.Option(metavar="E", min=0, help="Follow a list up to E.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON; with --watch, JSON Lines.")] = False,
) -> None:
    """Show each length's share searched, incumbent, rate and time left.

    It only reads, so jobs may be running. It sees their work as of their last checkpoints.

    \b
    Examples:
      labs status
      labs status my-results --watch
    """
    if not watch:
        print(_report(folder, max_energy, as_json, indent=2))
        return
    with suppress(KeyboardInterrupt):
        shown = None
        while True:
            began = time.monotonic()
            if (report := _report(folder, max_energy, as_json, indent=None)) != shown:
                if not as_json:
                    print(_CLEAR_SCREEN * sys.stdout.isatty() + time.strftime("%Y-%m-%d %H:%M:%S"))
                print(shown := report, flush=True)
            time.sleep(max(_WATCH_SECONDS, IDLE_PER_BUSY_SECOND * (time.monotonic() - began)))


def _report(folder: Path, max_energy: int | None, as_json: bool, indent: int | None) -> str:
    from labs.work.status import states

    damaged: list[LabsError] = []
    found = states(folder, damaged.append, max_energy=max_energy)
    for damage in damaged:
        print(f"labs: {damage}", file=sys.stderr)
    if not found:
        cause = "holds no results" if folder.is_dir() else "is not a folder"
        raise BadInput(f"{folder} {cause}: `labs solve` or `labs run` makes some")
    return json.dumps([asdict(state) for state in found], indent=indent) if as_json else _as_text(found)


def _as_text(states: Sequence["State"]) -> str:
    is_idle = any(state.status != "proved" for state in states) and not any(state.workers for state in states)
    lines = [aligned([_HEADINGS, *map(_cells, states)]), summary(states) + "; nothing is running" * is_idle]
    missing = [command for state in states for command in state.missing] * is_idle
    return "\n".join(lines + ["These commands search what is missing:", *missing] * bool(missing))


def summary(states: Sequence["State"]) -> str:
    proved = sum(state.status == "proved" for state in states)
    text = f"{proved} of {len(states)} proved"
    left, workers = sum(s.cpu_seconds_left for s in states), sum(s.workers for s in states)
    if proved < len(states) and left >= 1:
        text += f"; {duration(left)} of CPU time left"
        text += f", or {duration(left / workers)} on the {workers} now at work" if workers else ""
    return text


def _cells(state: "State") -> tuple[str, ...]:
    proved = state.status == "proved"
    left = (
        duration(state.seconds_left) if state.seconds_left else f"{duration(state.cpu_seconds_left)} of CPU"
    )
    return (
        state.kind,
        str(state.n),
        state.engine,
        "proved" if proved else percent(state.share),
        str(state.energy or "-"),
        f"{state.nodes_per_second:.1e}" if state.nodes_per_second else "-",
        duration(state.cpu_seconds),
        str(state.workers or "-"),
        "-" if proved else left,
    )
