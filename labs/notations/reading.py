"""What the reader returns, and what its parts share."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from labs.errors import BadInput
from labs.notations.forms import Form

Line = tuple[int, str]
"""A line's number, from 1, and its text."""

_WHOLE = re.compile(r"\+?(\d{1,30})(?:\.0*|,0{1,2})?")
_SCIENTIFIC = re.compile(r"\d(?:\.\d{1,20})?e\+?\d\d?", re.IGNORECASE)
_IN_THOUSANDS = re.compile(r"\d{1,3}(?:[,.' ]\d{3}){1,9}")
_NOT_STATED = {"", "-", "?", "na", "n/a", "nan", "none", "null"}


@dataclass(frozen=True)
class Reading:
    """One sequence, and what its source says of it. Nothing stated is trusted."""

    signs: str
    line: int
    stated_length: int | None = None
    stated_energy: int | None = None
    warning: str = ""
    form: Form | None = None
    field: str = ""
    """The name of its column, key or label."""
    shots: float | None = None
    """How often it was sampled, in counts of shots."""

    def mismatches(self, energy: int, length: int | None = None) -> list[str]:
        """Where the source, or a caller who states `length`, is wrong. `energy` is the true one."""
        claims = [
            ("length", stated, len(self.signs)) for stated in dict.fromkeys([self.stated_length, length])
        ]
        claims.append(("energy", self.stated_energy, energy))
        return [
            f"the stated {what} is {stated}, but the sequence has {what} {true}"
            for what, stated, true in claims
            if stated not in (None, true)
        ]


@dataclass(frozen=True)
class Hints:
    """What the user has said of the input."""

    form: Form | None = None
    length: int | None = None
    column: str | None = None


class Field(NamedTuple):
    """A cell, a value in JSON, or a value on a line with its label."""

    name: str
    text: str
    is_sequence: bool = False
    """Its place says so. Then it must be read, or the input is refused."""
    shots: float | None = None


@dataclass
class Record:
    """Fields that belong together: a row, an object, or a line and the statements around it."""

    line: int
    fields: list[Field]
    likely_length: int | None = None
    """Stated further off, as in a heading. It helps to choose a reading, and is not checked."""
    note: str = ""


def stated_number(text: str, role: str) -> int | None:
    """A length or an energy, as a person or a spreadsheet writes it."""
    text = text.strip(" \t\"'`*$=")
    if text.lower() in _NOT_STATED:
        return None
    if whole := _WHOLE.fullmatch(text):
        return int(whole[1])
    if _SCIENTIFIC.fullmatch(text) and float(text).is_integer():
        return int(Decimal(text))
    if _IN_THOUSANDS.fullmatch(text):
        return int(re.sub(r"\D", "", text))
    raise BadInput(f"the {role} must be a whole number, not {excerpt(text)}")


def place(name: str, line: int) -> str:
    """The start of a message about a line of a file. An argument has no name, and JSON no lines."""
    if not name:
        return f"line {line}: " if line > 1 else ""
    return f"{name}, line {line}: " if line else f"{name}: "


def excerpt(text: str) -> str:
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


class BadLine(BadInput):
    """Bad input whose line is known."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


@contextmanager
def on_line(line: int) -> Iterator[None]:
    try:
        yield
    except BadLine:
        raise
    except BadInput as error:
        raise BadLine(line, str(error)) from None
