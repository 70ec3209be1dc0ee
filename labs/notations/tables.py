"""Read named fields: a table with a column of sequences, or JSON objects with such a key."""

import csv
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from labs.errors import BadInput
from labs.notations.codes import fits, read_codes, words_of
from labs.notations.forms import Form
from labs.notations.reading import BadLine, Line, Reading, on_line, role_of, stated_number

_DELIMITERS = ("\t", ";", ",", "|", "  ", " ")
_TITLE_LINES = 30
_LONGEST_HEADER = 10_000
_RULE = re.compile(r"[-=:|+\s─━│┼]*")
_JSON_OBJECT = re.compile(r'^[ \t\[]*\{\s*"[^"]*"\s*:', re.MULTILINE)
_NOT_BLANK = re.compile(r"\S")
_CELL_LIMIT = 2**31 - 1


@dataclass(frozen=True)
class Header:
    line: int
    delimiter: str
    names: list[str]

    @property
    def roles(self) -> set[str]:
        return {role for name in self.names if (role := role_of(name))}

    def stands_above(self, row: str) -> bool:
        if "sequence" not in self.roles or any(re.fullmatch(r"[\d+-]+|=", name) for name in self.names):
            return False
        cells = len(_cells(row, self.delimiter))
        if self.delimiter.isspace() and self.delimiter != "\t":
            return len(self.roles) > 1 and (
                cells >= len(self.names) > 1 or bool(row and _RULE.fullmatch(row))
            )
        return len(self.roles) > 1 or (sum(map(bool, self.names)) > 1 and cells == len(self.names))


def find_header(lines: list[Line]) -> Header | None:
    """The line that names the most columns that we know, since a title may name one by chance."""
    headers = [
        header
        for (line, text), (_, below) in pairwise([*lines[:_TITLE_LINES], (0, "")])
        for delimiter in _DELIMITERS
        if len(text) < _LONGEST_HEADER
        and (header := Header(line, delimiter, _cells(text.lstrip("# "), delimiter))).stands_above(below)
    ]
    return max(headers, key=lambda header: (len(header.roles), header.line), default=None)


def refuse_table_without_sequences(lines: list[Line], form: Form | None) -> None:
    """Under `n,energy`, the row `13,6` would pass for two run lengths."""
    for (line, text), (_, below) in pairwise(lines[:_TITLE_LINES]):
        for delimiter in "\t;," if len(text) < _LONGEST_HEADER else "":
            roles = [role_of(name) for name in _cells(text, delimiter)]
            if {"length", "energy"} <= set(roles) and len(cells := _cells(below, delimiter)) == len(roles):
                n = cells[roles.index("length")]
                if roles[-1] or not (n.isdecimal() and len(n) < 8 and fits(cells[-1], form, int(n))):
                    raise BadLine(line, "this table has no column of sequences: name it `sequence`")


def read_table(lines: list[Line], header: Header, form: Form | None, length: int | None) -> Iterator[Reading]:
    width = len(header.names)
    column = [role_of(name) for name in header.names].index("sequence")
    for line, text in lines:
        if line <= header.line or text.startswith("#"):
            continue
        with on_line(line):
            cells = _cells(text, header.delimiter)
            is_rule = _RULE.fullmatch(text) and not re.search(r"\+\+|-\+-\+", text)
            is_note = not any(cells[1:]) and re.search("[a-z]{3}", text, re.IGNORECASE)
            if is_rule or is_note or cells == header.names:
                continue
            if any(cells[width:]):
                if column < width - 1:
                    raise BadInput(f"this row has {len(cells)} cells, but the header has {width}")
                cells[column:] = [header.delimiter.join(cells[column:])]
            if len(cells) <= column:
                raise BadInput(f"this row ends before the column {header.names[column]}")
            yield from _read_fields(line, list(zip(header.names, cells, strict=False)), form, length)


def read_json(text: str, form: Form | None, length: int | None) -> list[Reading] | None:
    """None unless the text is JSON with strings in it. Plain lists of numbers are the line reader's."""
    if '"' not in text:
        text = text.replace("'", '"')  # as Python prints a list or a dict
    has_objects = _JSON_OBJECT.search(text)
    if not (has_objects or re.match(r'[\s\[]*\[\s*"', text)):
        return None
    try:
        return [reading for value in _json_values(text) for reading in _read_value(value, form, length)]
    except RecursionError:
        raise BadInput("this JSON is nested too deeply") from None
    except json.JSONDecodeError as error:
        if has_objects:
            raise BadLine(error.lineno, f"this is not valid JSON ({error.msg})") from None
        return None


def _json_values(text: str) -> Iterator[Any]:
    """One value, or several in a row as in JSON Lines. Numbers stay text, since a code is no number."""
    decoder = json.JSONDecoder(parse_int=str, parse_float=str)
    end = 0
    while start := _NOT_BLANK.search(text, end):
        value, end = decoder.raw_decode(text, start.start())
        yield value


def _read_value(value: Any, form: Form | None, length: int | None) -> Iterator[Reading]:
    if isinstance(value, dict):
        if "sequence" in map(role_of, value):
            yield from _read_fields(0, list(value.items()), form, length)
        elif value and all(re.fullmatch("[01]{3,}|[+-]{3,}", key) for key in value):
            # The counts of a quantum experiment.
            yield from _read_fields(0, [("sequences", list(value))], form, length)
        else:
            for inner in value.values():
                yield from _read_value(inner, form, length) if isinstance(inner, dict | list) else ()
    elif isinstance(value, list) and all(isinstance(item, dict) for item in value):
        for item in value:
            yield from _read_value(item, form, length)
    else:
        yield from _read_fields(0, [("sequences", value)], form, length)


def _read_fields(
    line: int, fields: list[tuple[str, Any]], form: Form | None, length: int | None
) -> Iterator[Reading]:
    # Where two fields have one role, the first counts.
    by_role = {role_of(name): (name.lower(), value) for name, value in reversed(fields)}
    stated = {
        role: stated_number(str(by_role[role][1]), role) for role in ("length", "energy") if role in by_role
    }
    length = stated.get("length") or length
    name, value = by_role["sequence"]
    form = form or _form_named(name)
    is_many = isinstance(value, list) and all(isinstance(item, list) or len(str(item)) > 2 for item in value)
    for text in map(str, value if is_many else [value or ""]):
        if words_of(text) not in ([], ["-"]):
            for signs in read_codes(re.sub("<br ?/?>", " ", text), form, length):
                yield Reading(signs, line, length, stated.get("energy"))


def _form_named(column: str) -> Form | None:
    names: dict[str, Form] = {"hex": "hex", "run": "runs", "rle": "runs", "bit": "bits"}
    return next((form for name, form in names.items() if name in column), None)


def _cells(text: str, delimiter: str) -> list[str]:
    if not delimiter.strip(" "):
        return re.split(f"{delimiter} *", text.strip())
    if delimiter == "|":
        text = text.strip().removeprefix("|").removesuffix("|")
    # The default limit is shorter than a long sequence.
    csv.field_size_limit(_CELL_LIMIT)
    return [cell.strip() for cell in next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])]
