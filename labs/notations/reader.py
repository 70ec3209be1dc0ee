"""Read all the sequences of an input, in three steps.

1. Cut it into records of named fields: `tables`, `lists`, `objects` or `arrays`.
2. Find the fields that hold sequences, and those that state something of them: `fields` and `names`.
3. Choose the reading that agrees with all that is stated: `choice`, among those that `codes` offers.
"""

import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from labs.errors import BadInput
from labs.notations import objects, tables
from labs.notations.choice import choose
from labs.notations.forms import Form, check_form, check_length
from labs.notations.mip import read_mip
from labs.notations.reading import BadLine, Hints, Reading, place
from labs.text import MAX_BYTES, decode, plain, read_data

logger = logging.getLogger(__name__)

_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)
# Its row would pass for a comment.
_FORMULA_ERROR = re.compile(r"^#(?:NAME\?|N/A\b|(?:VALUE|ERROR|DIV/0|REF|NUM|NULL)!)", re.MULTILINE)


def read_sequences(path: str | os.PathLike[str]) -> list[str]:
    """The signs of every sequence in a file. Doubts go to the log."""
    readings = read(read_data(path), os.fspath(path))
    for warning in dict.fromkeys(line for reading in readings for line in reading.warning.splitlines()):
        logger.warning("%s: %s", os.fspath(path), warning)
    return [reading.signs for reading in readings]


def read(
    text: str | bytes,
    name: str = "",
    form: Form | None = None,
    length: int | None = None,
    column: str | None = None,
) -> list[Reading]:
    """Every sequence in a text or in a file's bytes, and at least one. `name` is for messages."""
    if form is not None:
        check_form(form)
    if length is not None:
        check_length(length)
    text = decoded(text, name)
    with placed(name):
        if readings := _readings(text, Hints(form, length, column)):
            return readings
        raise BadInput("found no sequence")


def decoded(data: str | bytes, name: str) -> str | bytes:
    """Only a `.npy` file stays bytes."""
    if isinstance(data, bytes) and (len(data) > MAX_BYTES or not data.startswith(b"\x93NUMPY")):
        return decode(data, name)
    return data


@contextmanager
def placed(name: str) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise BadInput(f"{place(name, error.line if isinstance(error, BadLine) else 0)}{error}") from None


def _readings(text: str | bytes, hints: Hints) -> list[Reading]:
    if isinstance(text, bytes):
        from labs.notations import arrays  # numpy is slow to import

        return choose(arrays.records_of(text), hints)
    text = _FENCE.sub("", plain(text))
    if lost := _FORMULA_ERROR.search(text):
        cause = f"a spreadsheet has turned a cell into {lost[0]}: keep the column of sequences as text"
        raise BadLine(text.count("\n", 0, lost.start()) + 1, cause)
    # Tabs stay, since one at the start of a row is an empty cell.
    lines = [(number, line.strip(" ")) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if hints.form in (None, "mip") and (reading := read_mip(lines, hints.length)):
        return [reading]
    if hints.form == "mip":
        raise BadInput("found no variables x#1, x#2, …")
    records = objects.records_of(text, hints)
    return choose(tables.records_of(lines, hints) if records is None else records, hints)
