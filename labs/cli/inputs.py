"""How `check`, `convert` and `score` take sequences: as arguments, files or standard input."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import repeat
from typing import Annotated, Any, NamedTuple

import typer
from typer.core import TyperCommand

from labs.errors import BadInput, place, placed
from labs.notations import Form, Hints, read, write
from labs.notations.columns import Found, stated
from labs.notations.counts import ONCE, counts_of
from labs.notations.forms import check_length
from labs.summary import Summary, summarise_all
from labs.text import MAX_BYTES, read_data


def _checked_length(length: int | None) -> int | None:
    if length is not None:
        check_length(length)
    return length


Inputs = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="SEQUENCE|FILE|-", show_default=False, help="Sequences, files, or - for standard input."
    ),
]
Length = Annotated[
    int | None,
    typer.Option(
        "--length", "-n", metavar="N", callback=_checked_length, help="The length of each sequence."
    ),
]
InputForm = Annotated[
    Form | None,
    typer.Option("--format", case_sensitive=False, help="The form of the input, if it is ambiguous."),
]

Column = Annotated[str | None, typer.Option(metavar="NAME", help="The sequences' column, key or number.")]

_MINUS = "\u2212"
_NEGATIVE = re.compile(r"-[-+\d\s,;.]+|-1\b.*", re.DOTALL)
_FILE_NAME = re.compile(r"[^\n/]*/.*|.*\.[a-z]\w*", re.IGNORECASE)
_PIECE = re.compile(r"[-+\u2212]?\w{0,2}|[-+\u2212]{1,2}|.*,|\[.*[^]]|[^[].*\]")


class SequenceCommand(TyperCommand):
    """Takes `--+-+` and `-1` for sequences, where the parser would see options."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = []
        for index, word in enumerate(args):
            # After a piece of a sequence, `--` is the next piece and not the end of the options.
            is_separator = word == "--" and not (index and set(args[index - 1]) <= set("+-"))
            # The reader takes a typographic minus for a plain one.
            words.append(_MINUS + word[1:] if _NEGATIVE.fullmatch(word) and not is_separator else word)
        return super().parse_args(ctx, words)


class Reading(NamedTuple):
    """How one sequence was read, and what its source says of it."""

    line: int
    stated_length: int | None
    stated_energy: int | None
    shots: float | None
    stated_merit: str | None
    stated_runs: str | None
    form: Form
    field: str


class Sequences:
    """What the inputs hold. Going through them notes each statement that is wrong."""

    def __init__(self, inputs: list[str] | None, hints: Hints) -> None:
        self._length = hints.length
        self._found: list[tuple[str, Found]] = []
        self._faults: list[str] = []
        self._failed = False
        for name, text in texts_of(inputs):
            with placed(name):
                self._found.append((name, read(text, hints, is_argument=not name)))
        self.first = self._found[0][1].signs[0]

    def __len__(self) -> int:
        return sum(len(found.signs) for _, found in self._found)

    def __iter__(self) -> Iterator[tuple[Summary, Reading]]:
        for name, found in self._found:
            for summary, reading in zip(summarise_all(found.signs), _readings(found), strict=True):
                self._note_faults(name, summary, reading)
                yield summary, reading

    def report_faults(self) -> None:
        """Print each statement that was wrong. If one is a length or an energy, exit with 1."""
        print("".join(self._faults), end="", file=sys.stderr)
        if self._failed:
            raise typer.Exit(1)

    def _note_faults(self, name: str, summary: Summary, reading: Reading) -> None:
        faults = []
        for length in reading.stated_length, self._length:
            if length not in (None, summary.n):
                faults = [f"the stated length is {length}, but the sequence has length {summary.n}"]
        if (energy := reading.stated_energy) not in (None, summary.energy):
            faults.append(f"the stated energy is {energy}, but the sequence has energy {summary.energy}")
        self._failed |= bool(faults)
        if reading.stated_merit or reading.stated_runs:
            faults += [f"warning: {remark}" for remark in _wrong_remarks(summary, reading)]
        for fault in faults:
            self._faults.append(f"labs: {place(name, reading.line)}{fault}\n")


def _readings(found: Found) -> Iterator[Reading]:
    values, field = found.values, found.column.name.strip(":")
    nothing: list[Any] = [None] * len(found.signs)
    shots = nothing
    with suppress(BadInput):  # only a score needs them
        counts, how = counts_of(found, None)
        shots = nothing if how == ONCE else counts
    columns = (stated(found.table, role, found.column) for role in ("merit", "entries"))
    merits, runs = ([column.cells[row] for row in values.rows] if column else nothing for column in columns)
    numbers = values.lines, values.lengths, values.energies
    return map(Reading, *numbers, shots, merits, runs, repeat(found.form), repeat(field))


def _wrong_remarks(summary: Summary, reading: Reading) -> Iterator[str]:
    merit = re.fullmatch(r"\d{1,9}(?:[.,](\d+))?", reading.stated_merit or "")
    # It may be cut off as well as rounded.
    last_place = 10 ** -min(len(merit[1] or ""), 5) if merit else 0
    if merit and abs(float(merit[0].replace(",", ".")) - summary.merit_factor) > last_place:
        yield f"the stated merit factor is {merit[0]}, but the sequence has {summary.merit_factor:.4f}"
    if reading.stated_runs and reading.stated_runs.lower() != (runs := write(summary.sequence, "runs")):
        yield f"the header's run lengths disagree with the bits, whose code is {runs:.40}"


def texts_of(inputs: list[str] | None) -> list[tuple[str, str | bytes]]:
    """The name and the text of each input."""
    if not inputs and sys.stdin.isatty():
        raise BadInput("give a sequence, a file, or - for standard input")
    inputs = inputs or ["-"]
    # The shell splits an unquoted sequence at its spaces.
    if any(map(_PIECE.fullmatch, inputs)) and not any(map(_is_file, inputs)) and inputs != ["-"]:
        return [("", " ".join(inputs))]
    return [_text(word) for word in inputs]


def _text(word: str) -> tuple[str, str | bytes]:
    if word == "-":
        return "standard input", sys.stdin.buffer.read(MAX_BYTES + 1)
    return (word, read_data(word)) if _is_file(word) else ("", word)


def _is_file(word: str) -> bool:
    # Unlike Path.exists, this does not raise on a word that is too long for a file's name.
    return os.path.exists(word) or bool(_FILE_NAME.fullmatch(word))  # noqa: PTH110
