"""A table with a header: CSV with any separator, Markdown, LaTeX or aligned columns."""

import csv
import re
from collections.abc import Iterator

from labs.errors import BadLine, excerpt
from labs.notations.lines import COMMENT, SUSPECT, with_statements
from labs.notations.names import role_of
from labs.notations.reading import Column, Hints, Table, table_of

csv.field_size_limit(2**30)  # a cell may hold millions of spins
_WORD = re.compile(r"(?i)\[[^\]]*\]|(?:(?:best|merit|run) (?=[efls]))?\S+(?: \(\D\S*\))?")
_UNQUOTED_ARRAY = re.compile(r'(?<![^,;]) ?\[[^\[\]"]*\](?![^,;\n])(?=[^"]*$)')
_RULE = re.compile(r"[-=_:|\s]*$|\|?-+(\+-+)+\|?$")
_TOTAL = re.compile(r"(?i)(\W|\\textbf)*(grand )?(total|sum)s?\b(?!.*([+-]{2}|[01]{7}|1, -1))|\[.*\d rows\b")
_VALUE_OR_STATEMENT = re.compile(r"(^|[:=,;|&\t]|  ) ?[-+$\[\"]{0,3}\d|\[,|: |[:=] *$")
_MAIN_ROLES = {"sequence", "length", "energy", "count"}


def read_table(text: str, at: int, header: str, hints: Hints) -> Table | None:
    """None unless line `at`, counted from 0, is a header: names, some of them known, above rows that fit."""
    header, fault = re.sub(r"^\s*[#%] *(?=\w)", "", header), None
    flagged = {name.lower() for name in (hints.column, hints.counts) if name}
    # Columns of single spins have numbers for names.
    has_spins = re.match(r"\D*(0(\D+)1\2[2]|1(\D+)2\3[3])\b", " ".join(header.split()))
    bare = re.sub(r"\([^()]*\)" + r"|\b\d{1,4}\b" * bool(has_spins and hints.form != "runs"), "", header)
    has_values = SUSPECT.search(bare) or _VALUE_OR_STATEMENT.search(bare)
    for separator in filter(header.__contains__, () if has_values else ("\t", "|", "&", ";", ",", "  ", " ")):
        names = [name.strip(" *`") for name in next(_rows([header.rstrip(separator + " ")], separator))[1]]
        roles = ["count" if name.lower() in flagged else role_of(name) for name in names]
        roles = [] if re.search(r"\w [-+]?\d", bare) else list(filter(None, roles))  # as in `energy 6`
        # With spaces alone between its words, a title may well look like a header.
        is_known = has_spins or (roles if separator.strip(" ") else _MAIN_ROLES & {*roles})
        is_header = (is_known and (names[1:] or separator == "|")) or (names[2:] and separator in ",;|\t")
        try:
            if is_header and (table := _table(text.splitlines(keepends=True), at, separator, names)):
                return table
        except BadLine as error:
            fault = fault or (is_known and (has_spins or 2 * len(roles) >= len(names)) and error)
    if fault:
        raise fault
    return None


def _table(lines: list[str], at: int, separator: str, names: list[str]) -> Table | None:
    numbers: list[int] = []
    others, width = dict(enumerate(lines[:at], 1)), len(names)
    if " " in separator and lines[at][0] == " ":  # pandas prints no name above its index
        width += any(len(row) == width + 1 for _, row in _rows(lines[at + 1 : at + 4], separator))

    def records() -> Iterator[list[str]]:
        for offset, row in _rows(lines[at + 1 :], separator):
            number, line = at + 2 + offset, lines[at + 1 + offset]
            is_comment = COMMENT.match(line.lstrip(" "))
            is_rule = (width > 1 or not numbers) and _RULE.match(line)
            if is_rule or not any(row) or line == lines[at] or _TOTAL.match(line):
                continue
            if not (numbers or is_comment or re.search(r"(?i)\d|[+-]{2}|true|false", " ".join(row))):
                if _MAIN_ROLES & set(map(role_of, row)):
                    return  # that is the true header, and any other such line gives units
            elif len(row) >= width and not (is_comment or any(row[width:])) and (row[1:] or "|" in line):
                numbers.append(number)
                yield row[width - len(names) : width]
            elif is_comment or not row[1:]:
                others[number] = line
            else:
                raise BadLine(number, f"{excerpt(line)} does not have the {width} cells of line {at + 1}")

    table = table_of([Column(name or "index") for name in names], records(), numbers)
    return with_statements(table, others) if numbers else None


def _rows(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row, after the index of its first line."""
    if separator in "\t;,":
        quoted = (_UNQUOTED_ARRAY.sub(r'"\g<0>"', line) if "[" in line else line for line in lines)
        reader, start = csv.reader(quoted, delimiter=separator, skipinitialspace=True), 0
        for row in reader:
            yield start, row
            start = reader.line_num
    for index, line in enumerate(map(str.strip, lines * (separator not in "\t;,"))):
        if separator == " ":
            yield index, _WORD.findall(line) if "[" in line or line[:1].isalpha() else line.split()
        elif separator == "  ":
            yield index, re.split(r"\s{2,}(?![^\[]*\])" if "]" in line else r"\s{2,}", line)
        else:
            yield index, [cell.strip() for cell in line.split("\\\\")[0].removeprefix("|").split(separator)]
