"""`labs check`: how good is a sequence?"""

import itertools
import json
from collections.abc import Iterator
from typing import Any

from labs.cli.app import app
from labs.cli.inputs import Column, InputForm, Inputs, Length, Reading, SequenceCommand, Sequences
from labs.cli.outputs import AsJson, Plot
from labs.errors import BadInput
from labs.notations import Hints, write
from labs.published import title
from labs.standing import Standing, standings
from labs.summary import Summary

_WIDEST_CODE = 200
_HEADINGS = (
    "n", "energy", "merit factor", "peak sidelobe", "skew", "canonical code", "comparison", "read as",
    "checked",
)  # fmt: skip
_READ_KEYS = ("line", "stated_length", "stated_energy", "form", "field", "shots")


@app.command(cls=SequenceCommand)
def check(
    inputs: Inputs = None,
    length: Length = None,
    form: InputForm = None,
    column: Column = None,
    plot: Plot = None,
    as_json: AsJson = False,
) -> None:
    """Evaluate sequences, and compare them with the best known.

    Reads signs, bits, spins, run lengths, hex, QOBLIB and MIP solutions, tables, JSON and .npy arrays.
    Exits with 1 if a stated length or energy is wrong.

    \b
    Examples:
      labs check +++++--++-+-+
      labs check 0xCA --length 13 --plot barker.svg
      labs check 1111100 --format skew-half
      labs check results/optimality.csv --json
    """
    found = Sequences(inputs, Hints(form, length, column))
    if plot:
        if len(found) > 1:
            raise BadInput(f"--plot draws one sequence, but the input has {len(found)}")
        from labs.report import plots

        plots.save_portrait(found.first, plot)
    if as_json:
        # With an indent, Python's encoder is ten times as slow.
        encode = json.JSONEncoder(indent=2 if len(found) == 1 else None).encode
        _print(f"{',' if at else '['}\n{encode(_record(*pair))}" for at, pair in enumerate(found))
        print("\n]")
    elif len(found) == 1:
        print(_block(*next(iter(found))))
    else:
        _print(_table(_rows(found)))
    found.report_faults()


def _print(texts: Iterator[str]) -> None:
    """Many at a time, since each write is slow."""
    while part := "".join(itertools.islice(texts, 1000)):
        print(part, end="")


def _record(summary: Summary, reading: Reading) -> dict[str, Any]:
    return summary._asdict() | {
        "code": write(summary.canonical, "runs"),
        "known": [standing._asdict() for standing in standings(summary)],
        "read": {name: getattr(reading, name) for name in _READ_KEYS},
    }


def _block(summary: Summary, reading: Reading) -> str:
    rows = [
        ("length", summary.n),
        ("energy", summary.energy),
        ("merit factor", f"{summary.merit_factor:.4f}"),
        ("peak sidelobe", summary.peak_sidelobe),
        ("skew-symmetric", "yes" if summary.skew else "no"),
        ("canonical code", _code(summary)),
        *(
            (f"among {found.kind}", f"{_verdict(summary.n, found)} ({found.source})")
            for found in standings(summary)
        ),
    ]
    if not standings(summary):
        rows.append(("comparison", "we have no sequence of this length"))
    rows += [("read as", _how_read(reading)), ("checked", _checked(summary, reading))]
    return "\n".join(f"{name:<16}{value}" for name, value in rows)


def _rows(found: Sequences) -> Iterator[tuple[str, ...]]:
    known: dict[tuple[Any, ...], tuple[tuple[str, ...], str]] = {}
    for summary, reading in found:
        # Many sequences share their figures, and so their verdict unless that is about their class.
        if (cells := known.get(summary[:5])) is None:
            among = standings(summary)
            cells = _figures(summary), _comparison(summary.n, among)
            if all(standing.gap for standing in among):
                known[summary[:5]] = cells
        yield *cells[0], _code(summary), cells[1], _how_read(reading), _checked(summary, reading)


def _figures(summary: Summary) -> tuple[str, ...]:
    figures = summary.n, summary.energy, f"{summary.merit_factor:.4f}", summary.peak_sidelobe
    return *map(str, figures), "yes" if summary.skew else "no"


def _comparison(n: int, among: list[Standing]) -> str:
    """One verdict a row: the first that says optimal, or else the first."""
    best = min(among, key=lambda standing: standing.gap != 0, default=None)
    return f"{best.kind}: {_verdict(n, best)}" if best else "none"


def _table(rows: Iterator[tuple[str, ...]]) -> Iterator[str]:
    """The first rows set the widths, so that a long table need not wait in memory."""
    first = [_HEADINGS, *itertools.islice(rows, 10_000)]
    widths = [max(map(len, column)) for column in zip(*first, strict=True)]
    line = "".join(f"%-{width}s  " for width in widths[:-1]) + "%s\n"
    return (line % row for row in itertools.chain(first, rows))


def _how_read(reading: Reading) -> str:
    under = f" under {' '.join(reading.field.split())!r:.40}" if reading.field else ""
    line = f" on line {reading.line}" if reading.line else ""
    return f"{reading.form}{under}{line}" + (f", {reading.shots:g} shots" if reading.shots else "")


def _checked(summary: Summary, reading: Reading) -> str:
    verdicts = []
    if reading.stated_length:
        verdicts.append("length right" if reading.stated_length == summary.n else "length WRONG")
    if reading.stated_energy is not None:
        verdicts.append("energy right" if reading.stated_energy == summary.energy else "energy WRONG")
    return ", ".join(verdicts) or "nothing stated"


def _code(summary: Summary) -> str:
    code = write(summary.canonical, "runs")
    return code if len(code) <= _WIDEST_CODE else f"{code[:40]}... (--json gives it whole)"


def _verdict(n: int, standing: Standing) -> str:
    record = title(n, standing.proved)
    if standing.gap > 0:
        return f"{standing.gap} above {record}, {standing.energy}"
    if standing.gap < 0:
        return f"{-standing.gap} below {record}, {standing.energy}"
    return f"equals {record}, in {'a known class' if standing.class_known else 'a class that we do not list'}"
