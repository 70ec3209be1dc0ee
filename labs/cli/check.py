"""`labs check`: how good is a sequence?"""

import json
from dataclasses import asdict
from typing import Annotated, Any

import typer

from labs.cli.app import app
from labs.cli.inputs import Column, InputForm, Inputs, Length, SequenceCommand, read_inputs, report_faults
from labs.notations import Reading, write
from labs.notations.summary import Summary
from labs.standing import Standing, standings

_WIDEST_CODE = 200


@app.command(cls=SequenceCommand)
def check(
    inputs: Inputs = None,
    length: Length = None,
    form: InputForm = None,
    column: Column = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON list.")] = False,
) -> None:
    """Evaluate sequences, and compare them with the best known.

    Reads signs, bits, spins, run lengths, hex, QOBLIB and MIP solutions, tables, logs, JSON and .npy arrays.
    Exits with 1 if a stated length or energy is wrong.

    \b
    Examples:
      labs check +++++--++-+-+
      labs check 0xCA --length 13
      labs check 1111100 --format skew-half
      labs check results/optimality.csv --json
    """
    found = read_inputs(inputs, form, length, column)
    pairs = [(summary, reading) for _, summary, reading in found]
    if as_json:
        print(json.dumps([_record(*pair) for pair in pairs], indent=2))
    else:
        print(_block(*pairs[0]) if len(pairs) == 1 else _table(pairs))
    report_faults(found, length)


def _record(summary: Summary, reading: Reading) -> dict[str, Any]:
    return asdict(summary) | {
        "code": write(summary.canonical, "runs"),
        "known": [asdict(standing) for standing in standings(summary)],
        "read": {name: value for name, value in vars(reading).items() if name not in ("signs", "warning")},
    }


def _block(summary: Summary, reading: Reading) -> str:
    rows = [
        ("length", summary.n),
        ("energy", summary.energy),
        ("merit factor", f"{summary.merit_factor:.4f}"),
        ("peak sidelobe", summary.peak_sidelobe),
        ("skew-symmetric", "yes" if summary.skew else "no"),
        ("canonical code", _code(summary)),
        *((f"among {found.kind}", f"{_verdict(found)} ({found.source})") for found in standings(summary)),
    ]
    if not standings(summary):
        rows.append(("comparison", "our tables have no energy for this length"))
    rows += [("read as", _how_read(reading)), ("checked", _checked(summary, reading))]
    return "\n".join(f"{name:<16}{value}" for name, value in rows)


def _table(pairs: list[tuple[Summary, Reading]]) -> str:
    rows = [["n", "energy", "merit factor", "peak sidelobe", "skew", "canonical code", "comparison"]]
    rows[0] += ["read as", "checked"]
    for summary, reading in pairs:
        figures = [summary.n, summary.energy, f"{summary.merit_factor:.4f}", summary.peak_sidelobe]
        found = standings(summary)
        # One verdict a row: the first that says optimal, or else the first.
        best = min(found, key=lambda standing: standing.gap != 0, default=None)
        verdict = f"{best.kind}: {_verdict(best)}" if best else "none"
        rows.append([*map(str, figures), "yes" if summary.skew else "no", _code(summary), verdict])
        rows[-1] += [_how_read(reading), _checked(summary, reading)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _how_read(reading: Reading) -> str:
    name = " ".join(reading.field.split())
    parts = [reading.form, name and f"under {name!r:.40}", reading.line and f"on line {reading.line}"]
    return " ".join(part for part in parts if part) + (f", {reading.shots:g} shots" if reading.shots else "")


def _checked(summary: Summary, reading: Reading) -> str:
    claims = {"length": (reading.stated_length, summary.n), "energy": (reading.stated_energy, summary.energy)}
    verdicts = [
        f"{what} {'right' if stated == true else 'WRONG'}"
        for what, (stated, true) in claims.items()
        if stated is not None
    ]
    return ", ".join(verdicts) or "nothing stated"


def _code(summary: Summary) -> str:
    code = write(summary.canonical, "runs")
    return code if len(code) <= _WIDEST_CODE else f"{code[:40]}... (--json gives it whole)"


def _verdict(standing: Standing) -> str:
    record = "the proved optimum" if standing.proved else "the best known energy"
    if standing.gap > 0:
        return f"{standing.gap} above {record}, {standing.energy}"
    if standing.gap < 0:
        return f"{-standing.gap} below {record}, {standing.energy}"
    return f"equals {record}, in {'a known class' if standing.class_known else 'a class that we do not list'}"
