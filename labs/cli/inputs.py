"""How `check`, `convert` and `score` take sequences: as arguments, files or standard input."""

import os
import re
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from labs.errors import BadInput
from labs.notations import Form, Reading, read
from labs.notations.reading import place
from labs.notations.summary import Summary, summarise
from labs.text import MAX_BYTES, read_data

Inputs = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="SEQUENCE|FILE|-", show_default=False, help="Sequences, files, or - for standard input."
    ),
]
Length = Annotated[
    int | None, typer.Option("--length", "-n", metavar="N", help="The length of each sequence.")
]
InputForm = Annotated[
    Form | None,
    typer.Option("--format", case_sensitive=False, help="The form of the input, if it is ambiguous."),
]

Column = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="The column, key or label that holds the sequences; or a column's number."
    ),
]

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


def read_inputs(
    inputs: list[str] | None, form: Form | None, length: int | None, column: str | None
) -> list[tuple[str, Summary, Reading]]:
    """Each sequence, after the place to name in a message about it."""
    return [
        (place(name, reading.line), summarise(reading.signs), reading)
        for name, text in texts_of(inputs)
        for reading in read(text, name, form, length, column)
    ]


def report_faults(found: list[tuple[str, Summary, Reading]], length: int | None) -> None:
    """Print the warnings, and each stated length or energy that is wrong. If one is, exit with 1."""
    failed = False
    for where, summary, reading in found:
        mismatches = reading.mismatches(summary.energy, length)
        failed |= bool(mismatches)
        for message in [f"warning: {warning}" for warning in reading.warning.splitlines()] + mismatches:
            # A warning may name a line of its own.
            at = re.sub(r",? ?line \d+: $", ": ", where).lstrip(": ") if ": line " in message else where
            print(f"labs: {at}{message}", file=sys.stderr)
    if failed:
        raise typer.Exit(1)


def texts_of(inputs: list[str] | None) -> list[tuple[str, str | bytes]]:
    """The name and the text of each input."""
    if not inputs and sys.stdin.isatty():
        raise BadInput("give a sequence, a file, or - for standard input")
    inputs = inputs or ["-"]
    if any(map(_is_file, inputs)) or inputs == ["-"]:
        return [_text(word) for word in inputs]
    # The shell splits an unquoted sequence at its spaces.
    return [("", (" " if any(map(_PIECE.fullmatch, inputs)) else "\n").join(inputs))]


def _text(word: str) -> tuple[str, str | bytes]:
    if word == "-":
        return "standard input", sys.stdin.buffer.read(MAX_BYTES + 1)
    return (word, read_data(word)) if _is_file(word) else ("", word)


def _is_file(word: str) -> bool:
    # Unlike Path.exists, this does not raise on a word that is too long for a file's name.
    return os.path.exists(word) or bool(_FILE_NAME.fullmatch(word))  # noqa: PTH110
