"""Tell what kind of document a text is, and read all its sequences."""

import os
import re
from collections.abc import Iterable

from labs.errors import BadInput
from labs.notations.forms import MAX_LENGTH, Form, check_form, check_length
from labs.notations.lists import read_list
from labs.notations.mip import read_mip
from labs.notations.reading import BadLine, Reading, place
from labs.notations.tables import find_header, read_json, read_table, refuse_table_without_sequences
from labs.text import plain, read_text

# Run lengths and hex can make a small file stand for a great many spins.
_MAX_SPINS = 10 * MAX_LENGTH
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)
# Its row would pass for a comment.
_FORMULA_ERROR = re.compile(r"^#(?:NAME\?|N/A\b|(?:VALUE|ERROR|DIV/0|REF|NUM|NULL)!)", re.MULTILINE)


def read_sequences(path: str | os.PathLike[str]) -> list[str]:
    """The signs of every sequence in a file."""
    return [reading.signs for reading in read(read_text(path), os.fspath(path))]


def read(text: str, name: str = "", form: Form | None = None, length: int | None = None) -> list[Reading]:
    """Every sequence in a text, and at least one. `name` is for messages."""
    if form is not None:
        check_form(form)
    if length is not None:
        check_length(length)
    readings, spins = [], 0
    try:
        for reading in _readings(_FENCE.sub("", plain(text)), form, length):
            readings.append(reading)
            spins += len(reading.signs)
            if spins > _MAX_SPINS:
                raise BadInput(f"there are more than {_MAX_SPINS:,} spins in all: split the file")
        if not readings:
            raise BadInput("found no sequence")
    except BadInput as error:
        where = place(name, error.line if isinstance(error, BadLine) else 0)
        raise BadInput(f"{where}{error}") from None
    return readings


def _readings(text: str, form: Form | None, length: int | None) -> Iterable[Reading]:
    if lost := _FORMULA_ERROR.search(text):
        cause = f"a spreadsheet has turned a cell into {lost[0]}: keep the column of sequences as text"
        raise BadLine(text.count("\n", 0, lost.start()) + 1, cause)
    # Tabs stay, since one at the start of a row is an empty cell.
    lines = [(number, line.strip(" ")) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if form in (None, "mip") and (reading := read_mip(lines, length)):
        return [reading]
    if form == "mip":
        raise BadInput("found no variables x#1, x#2, …")
    if (readings := read_json(text, form, length)) is not None:
        return readings
    if header := find_header(lines):
        return read_table(lines, header, form, length)
    refuse_table_without_sequences(lines, form)
    return read_list([(number, line.strip()) for number, line in lines], form, length)
