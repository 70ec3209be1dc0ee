"""Step 1 for tables: a record for each row. The lines around a table are free text."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from labs.errors import BadInput
from labs.notations import lists
from labs.notations.fields import is_named, sequence_fields, stated_length
from labs.notations.names import is_plain_sequence_name, role_of
from labs.notations.reading import BadLine, Field, Hints, Line, Record, on_line

_DELIMITERS = ("\t", ";", ",", "|", "&", "  ", " ")
_LONGEST_HEADER = 10_000
_SAMPLE_ROWS = 50
_MOST_LINES_IN_A_ROW = 1000
_RULE = re.compile(r"(?!.*(?:\+\+|-\+-\+))[-=:|+\s─━│┼]*|(?:\\\w+\s*)+")
_BORDER = re.compile(r"(?:\+[-=]{2,})+\+")
_VALUE = re.compile(r"[a-z]?\d\w*\d\w*|0x\w+|[-+\d][-+\d.,;:\s]*|=|.*[:=]\s*[-+\d\[].*|.*\[[-+\d].*")
_NUMBERED = re.compile(r"(\D*)(\d{1,7})\]?")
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
        cells, width = _cells(row, self.delimiter), len(self.names)
        has_index = len(cells) == width + 1 and cells[0] == "0"
        if len(spins := _spin_columns(self.names)) > 2 and len(cells) - has_index == width:
            cells = cells[has_index:]
            return all(re.fullmatch(r"[-+]?[01](?:\.0*)?|[-+]|True|False", cells[index]) for index in spins)
        if width < 2 or any(map(_VALUE.fullmatch, self.names)):
            return False
        has_values = any(re.search(r"\d|\+", cell) for cell in cells) and not re.search(
            r"[a-z]\s*[:=]\s*[-+\d]", row
        )
        if self.delimiter == " " or (self.delimiter == "  " and (len(cells) != width or not self.roles)):
            is_prose = 2 * sum(not role_of(name) for name in self.names) > width and self.delimiter == " "
            return len(self.roles - {"other"}) > 1 and not is_prose and len(cells) >= width and has_values
        is_known = "sequence" in self.roles and (
            len(self.roles) > 1 or (len(cells) == width and all(self.names))
        )
        return is_known or (len(cells) == width and sum(map(bool, self.names)) > 1 and has_values)


def records_of(lines: list[Line], hints: Hints) -> Iterator[Record]:
    if any(text.startswith("|") for _, text in lines):
        lines = [line for line in lines if not _BORDER.fullmatch(line[1])]
    start, header = 0, None
    for index in range(len(lines) + 1):
        found = _header_at(lines, index) if index < len(lines) else None
        if found and header and not found.roles:  # a row of words
            continue
        if found or index == len(lines):
            part = lines[start:index]
            yield from _table(part, header, hints) if header else _free(part, hints, len(part) == len(lines))
            start, header = index + 1, found


def has_header(lines: list[Line]) -> bool:
    return any(_header_at(lines, index) for index in range(len(lines)))


def _header_at(lines: list[Line], index: int) -> Header | None:
    """With the delimiter that gives the most names that we know."""
    line, text = lines[index]
    if not 2 < len(text) <= _LONGEST_HEADER or not re.search(r"[A-Za-z]|^,?0[ ,]+1[ ,]+2", text):
        return None
    if re.match(r"[-+\d]+[\s,;]", text) and not re.match("0[ ,]+1[ ,]+2", text):
        return None
    rows = (row for _, row in lines[index + 1 : index + 5] if not (_RULE.fullmatch(row) or row[0] in "#%"))
    text, below = text.lstrip("#% "), next(rows, "")
    headers = (Header(line, mark, _cells(text, mark)) for mark in _DELIMITERS if mark in text)
    standing = [header for header in headers if header.stands_above(below)]
    return max(standing, key=lambda header: (header.delimiter != " ", len(header.roles)), default=None)


def _free(lines: list[Line], hints: Hints, is_whole_input: bool = False) -> list[Record]:
    if any("\t" in text for _, text in lines):  # a copy of millions of lines is dear
        lines = [(line, text.strip()) for line, text in lines]
    return lists.records_of(lines, hints, is_whole_input)


def _table(lines: list[Line], header: Header, hints: Hints) -> Iterator[Record]:
    rows, notes = [], []
    for line, text in _whole_rows(lines, header):
        cells = _cells(text, header.delimiter)
        if header.delimiter == "\t" and len(cells) < len(header.names) == len(text.split()):
            cells = text.split()  # an editor has put spaces for some tabs
        is_note = not any(cells[1:]) and (
            re.search("[a-z]{3}", text, re.IGNORECASE) or len(cells) == 1 or "," in cells[0]
        )
        is_sentence = not header.delimiter.strip(" ") and re.match(r"[A-Za-z][\w ]*[:=]|[A-Za-z ,.]+$", text)
        if text.startswith(("#", "%")) or is_sentence or (is_note and not _RULE.fullmatch(text)):
            notes.append((line, text))
        elif not _RULE.fullmatch(text) and re.search(r"[-+\w#]", text):
            rows.append((line, cells))
    names = header.names
    if "..." in names and any(map(str.isdecimal, names)):
        raise BadLine(header.line, "this printed table leaves out columns of spins: save it as CSV")
    if not header.delimiter.strip(" ") and rows and rows[0][1][0] == "0" and len(rows[0][1]) > len(names):
        names = ["index", *names]  # as pandas prints it
    if len(spins := _spin_columns(names)) > 2:
        names = [*names[: spins.start], "spins", *names[spins.stop :]]
        rows = [
            (n, [*c[: spins.start], " ".join(c[spins.start : spins.stop]), *c[spins.stop :]]) for n, c in rows
        ]
    names = [name or "index" for name in names]
    columns = _sequence_columns(names, rows[:_SAMPLE_ROWS], header.delimiter, hints)
    if rows and not columns:
        yield Record(
            header.line, [], note="this table has no column of sequences that we can tell: give --column"
        )
    for line, cells in rows if columns else ():
        with on_line(line):
            cells = _fitted(cells, names, columns[0], header.delimiter)
            if not cells[columns[0]]:  # a sequence in the wrong cell must not go unseen
                stated_length(Record(line, [Field(*pair) for pair in zip(names, cells, strict=False)]))
        yield Record(
            line,
            [
                Field(
                    hints.column or name if index in columns else name, cell, index in columns and bool(cell)
                )
                for index, (name, cell) in enumerate(zip(names, cells, strict=False))
            ],
        )
    yield from _free(notes, hints)


def _sequence_columns(
    names: list[str], rows: list[tuple[int, list[str]]], delimiter: str, hints: Hints
) -> list[int]:
    """By name, or else those in which most cells look like sequences, or have their row's length."""
    if hints.column:
        named = [index for index, name in enumerate(names) if is_named(name, hints.column)]
        return named[:1] or [index for index in range(len(names)) if str(index + 1) == hints.column]
    if plain := [index for index, name in enumerate(names) if is_plain_sequence_name(name)]:
        return plain[:1]
    votes, filled = Counter[int](), Counter[int]()
    for line, cells in rows:
        fields = [
            Field(*pair)
            for pair in zip(names, _fitted(cells, names, len(names) - 1, delimiter, True), strict=False)
        ]
        found = sequence_fields(Record(line, fields), hints)
        votes.update(index for index, field in enumerate(fields) if field in found)
        filled.update(index for index, field in enumerate(fields) if field.text)
    by_name = [i for i, name in enumerate(names) if role_of(name) == "sequence" and len(name) > 1]
    return [index for index in sorted(votes) if 2 * votes[index] >= filled[index]] or by_name[:1]


def _fitted(
    cells: list[str], names: list[str], column: int, delimiter: str, is_trial: bool = False
) -> list[str]:
    """Cells beyond the header's belong to the column of sequences, as its spins or as more sequences."""
    while len(cells) > len(names) and not cells[-1]:
        cells = cells[:-1]
    if (spare := len(cells) - len(names)) > 0:
        if column < len(names) - 1 and delimiter not in "|\t":
            raise BadInput(f"this row has {len(cells)} cells, but the header has {len(names)}")
        return [
            *cells[:column],
            delimiter.join(cells[column : column + spare + 1]),
            *cells[column + spare + 1 :],
        ]
    if len(cells) <= column and not is_trial:
        raise BadInput(f"this row ends before the column {names[column]}")
    return cells


def _whole_rows(lines: list[Line], header: Header) -> Iterator[Line]:
    """A cell may hold line ends: between quotes, or bare where a row was copied from a web page."""
    index, width, mark = 0, len(header.names), header.delimiter
    while index < len(lines):
        (line, text), stop = lines[index], index + 1
        following = (lines[at][1] for at in range(stop, min(stop + _MOST_LINES_IN_A_ROW, len(lines))))
        if text.count('"') % 2 and re.search(rf'(?:^|{re.escape(mark)}) *"[^"]*$', text):
            stop += next((count for count, more in enumerate(following, 1) if more.count('"') % 2), 0)
        elif mark == "\t" and 0 < text.count(mark) < width - 1:
            count, last = next(
                ((count, more) for count, more in enumerate(following, 1) if mark in more), (0, "")
            )
            if text.count(mark) + last.count(mark) == width - 1 and (count > 1 or last.startswith(mark)):
                stop += count
        yield line, "\n".join(text for _, text in lines[index:stop])
        index = stop


def _spin_columns(names: list[str]) -> range:
    """The longest stretch of names such as s0, s1, s2: a spin in each column."""
    numbered = (_NUMBERED.fullmatch(name) for name in names)
    keys = [match and (match[1], int(match[2]) - index) for index, match in enumerate(numbered)]
    stretches = (list(group) for key, group in groupby(range(len(names)), keys.__getitem__) if key)
    longest = max(stretches, key=len, default=[0])
    return range(longest[0], longest[-1] + 1)


def _cells(text: str, delimiter: str) -> list[str]:
    text = text.strip().removeprefix("|").removesuffix("|") if delimiter == "|" else text.removesuffix("\\\\")
    if not delimiter.strip(" "):
        cells = re.split(f"{delimiter} *", text.strip())
    else:
        csv.field_size_limit(_CELL_LIMIT)  # the default is shorter than a long sequence
        rows = csv.reader(text.splitlines(keepends=True), delimiter=delimiter, skipinitialspace=True)
        cells, *further = filter(None, rows) if '"' in text else [text.split(delimiter)]
        for first, *more in further:  # a cell that goes on outside its quotes
            cells[-1:] = [f"{cells[-1]}\n{first}", *more]
    groups: list[list[str]] = []
    depth = 0
    for cell in cells:  # an array is one cell, even with no quotes
        if not depth:
            groups.append([])
        groups[-1].append(cell)
        depth = max(0, depth + cell.count("[") - cell.count("]"))
    return [re.sub("<br ?/?>", "|", delimiter.join(group)).strip().strip("*") for group in groups]
