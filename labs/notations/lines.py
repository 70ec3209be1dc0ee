"""Text with no header: a sequence to a line, with labels, numbers and statements such as `Energy: 6`."""

import functools
import re
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from operator import le, lt

from labs.errors import BadLine, excerpt
from labs.notations.codes import NOT, SURELY, looks
from labs.notations.names import role_of, words_in
from labs.notations.printed import numbered_lines
from labs.notations.reading import Column, Hints, Table

COMMENT = re.compile(r"(?<![^\s;])(?:#(?!\d|[A-Z/0]+[?!]|N/A)|(?<!\d )%|//)|^ *\\(?!.*&)")
# What no title or note may hold: signs, bits, a run-length code, hex or spins.
SUSPECT = re.compile(r"\+[+-]{2}|[+-]{2}\+|\b(?!1+0*\b|(?<=\.))[01]{5}|\b[1-9a-f][1-9]{4}|\b0x|(\b1\W+){3}")
_TOTAL = re.compile("(?i)total|.*dtype: ")  # or the last line of a printed column of pandas
_SMALL = r"[+-]?\d\d?(?:\.0*(?:e[+-]0+)?)?(?![\w.%:])"
_VALUE = re.compile(
    rf"""(?<![\w.\#/+^\ufffd-])(
      [\[({{](?=\s*(?:np\.|[-+\dtf][^\s,\[({{\])}}]*[\s,]))(?:[-+\d\s.,e]++|np\.\w+\(\S+\)|true|false)++[\])}}]
    | (?<![01]\ )(?:(?:[01]{{2,}}+\ ){{2,}}+[01]+|[01]{{5,}}+\ 0[01]{{4,}}|[01]{{4}}\ [01]{{4}})$  # groups
    | (?<!\d[\s,;])(?<!\d[\s,;]\s){_SMALL}(?:(?:[\s,;]+{_SMALL}){{2,}}+|(?<=1)[ ,]+[+-]?1$)  # spins or runs
    | (?!-\ [+-]{{3,}}+(?!\ [+-]))[+-](?:,?\ ?[+-])++ | \d\d?:\d\d(?::\d\d)?  # signs, not a bullet; a time
    | (?<=[\s:=;])\d+(?:,\d+)+%? | [+-]?\d\w*+(?:\.\d+(?:e[+-]?\d+)?)?+%?                 # a number or code
    | [a-f]+\d\w++(?!\s*[:=(\[<]) | ^(?:[a-z]\d\w*|[a-f]+)$ | x\d+$ | skew-half | hex-padded-right
    )(?![\w/+\ufffd-]|\.\d)""",
    re.IGNORECASE | re.VERBOSE,
)
_Groups = dict[tuple[str, ...], list[tuple[int, tuple[str, ...]]]]


def read_lines(text: str, hints: Hints) -> Table:
    lines = numbered_lines(text)
    widths = {len(line) for line in lines.values() if not line.strip("+-") and "+" in line}
    for number in [number for number, line in lines.items() if not line.strip("-") and len(lines) > 1]:
        if words_in(lines.get(number - 1, "")) or not (widths or hints.form):
            del lines[number]
        elif not hints.form and len(lines[number]) not in widths:
            raise BadLine(number, "this could be a rule or a sequence: remove it, or give --format signs")
    groups = _grouped(lines)
    marks = {key: _mark(key, rows, hints) for key, rows in groups.items() if key and key[0] != "#"}
    if not marks:
        return Table([], [])
    first = max(marks, key=lambda key: (marks[key] == SURELY, "" in key and len(groups[key])))
    # Labels may differ from line to line. Documented names may not.
    shapes = {k: [n if role_of(n) not in ("", "label") or n in ":" else "?" for n in k] for k in marks}
    alike = [key for key in marks if key == first or (marks[key] and shapes[key] == shapes[first])]
    for number, values in (groups[key][0] for key in alike if alike[1:] and marks[key] < SURELY):
        raise BadLine(number, f"{excerpt(values[-1])} could be bits or a number: give --format bits")
    numbers, rows = zip(*sorted(row for key in alike for row in groups.pop(key)), strict=True)
    above = lines.get(numbers[0] - 1, "")
    names = [above] if first == ("",) and role_of(above) == "sequence" and not _VALUE.search(above) else first
    columns = [Column(name, [*cells]) for name, cells in zip(names, zip(*rows, strict=True), strict=True)]
    return with_statements(Table(numbers, columns), lines, groups)


def with_statements(table: Table, lines: dict[int, str], groups: _Groups | None = None) -> Table:
    """The lines that are no records: statements become columns, and the rest must be titles or notes."""
    groups = _grouped(lines) if groups is None else groups
    statements: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for names, rows in groups.items():
        is_comment = names[:1] == ("#",)
        for at, name in enumerate(name or "comment" * is_comment for name in names[is_comment:]):
            # A number of unknown meaning is a setting, unless it comes with each of several records.
            if words_in(name) and (role_of(name) not in ("", "sequence" * is_comment) or table.lines[1:2]):
                statements[name] += [(number, values[at]) for number, values in rows]
    columns = {name: _column(name, sorted(rows), table.lines) for name, rows in statements.items()}
    left = (names for names in groups if "#" not in names and not (names and all(map(columns.get, names))))
    strays = {number: names for names in left for number, _ in groups[names]}
    first, last = table.lines[0], table.lines[-1]
    labels = Counter(lines[number].partition(":")[0] + ":" for number in strays)
    for number, names in sorted(strays.items()):
        text = COMMENT.split(lines[number])[0].strip()
        label, colon, value = text.replace("=", ":").partition(":")
        is_note = last + 1 not in lines or (first == last and (names or colon or "  " in text))
        is_heading = (colon and not value) or labels[label + colon] == len(table.lines) or _TOTAL.match(text)
        is_placed = number < first or (number > last and is_note) or any(map(columns.get, names))
        rest = re.sub(r"\b[^\W\d]+\W{1,3}\d+", lambda pair: pair[0] * (role_of(pair[0]) != "other"), text)
        is_lost = SUSPECT.search(rest) or (value and not names and role_of(label) in ("sequence", "energy"))
        if (is_lost or not (is_placed or is_heading) or not words_in(text)) and text.strip('-=_*~|:,;\t" '):
            advice = "remove it, start it with `# `, or save a CSV file with a header"
            raise BadLine(number, f"{excerpt(text)} is no title, and no record like line {first}: {advice}")
    return Table(table.lines, [*table.columns, *filter(None, columns.values())])


def _grouped(lines: dict[int, str]) -> _Groups:
    """The values of each line, by their names. Those of a comment start with `#`."""
    groups: _Groups = defaultdict(list)
    for number, text in lines.items():
        if "#" in text or "%" in text or "/" in text or "\\" in text:
            text, *comments = map(str.strip, COMMENT.split(text, 1))
            for parts in map(_VALUE.split, comments):
                groups["#", *_names(*parts[::2])].append((number, tuple(parts[1::2])))
        if text:
            parts = _VALUE.split(text)
            groups[_names(*parts[::2])].append((number, tuple(parts[1::2])))
    return groups


@functools.lru_cache(maxsize=4096)
def _names(*texts: str) -> tuple[str, ...]:
    """The text before a value is its name. `:` names a value after a colon, and `row` a number in a list."""
    names: list[str] = []
    for at, (text, after) in enumerate(pairwise(texts), 2):
        name = re.sub(r"^\W+|[^\w)]*(\b(np\.)?(array|tensor|c|int|float)\(?)?$", "", text[-200:].rstrip())
        is_numbered = role_of(name) == "sequence" or (role_of(name), after, at) == ("energy", ": ", 2)
        if not words_in(name) and ":" in text and (after.strip() or at == len(texts)):
            name = texts[0] if names == ["label"] and role_of(texts[0]) in ("sequence", "energy") else ":"
        elif not words_in(name):
            name = "row" if after in (". ", ") ") else "label" if at == len(texts) and words_in(after) else ""
        elif re.search(r"[,;|]\s*$" + r"|[\w)] $" * is_numbered, text[-99:]):
            name = "label"  # as in `tabu,12`, `Barker codes 1953` and `Energy 2: 6`: the words name no value
        names.append(re.sub(r"\d+", "", name))
    return tuple(names)


def _mark(names: tuple[str, ...], rows: list[tuple[int, tuple[str, ...]]], hints: Hints) -> int:
    if hints.column and not hints.column.isdigit():
        return SURELY if hints.column.lower() in map(str.lower, names) else NOT
    mark = max(looks(*pair) for _, values in rows[:20] for pair in zip(values, names, strict=True))
    return SURELY if mark and hints.form else mark


def _column(name: str, stated: list[tuple[int, str]], records: Sequence[int]) -> Column | None:
    """A statement belongs to a record if each has one: always before it, or always after it."""
    numbers, cells = [number for number, _ in stated], [cell for _, cell in stated]
    for first, second in ((numbers, records), (records, numbers)) * (len(numbers) == len(records)):
        if all(map(le, first, second)) and all(map(lt, second, first[1:])):
            return Column(name, cells)
    if role_of(name) not in ("length", "energy", "format"):
        return None
    is_single = len(set(cells)) == 1 and not any(records[0] <= number <= records[-1] for number in numbers)
    is_heading = role_of(name) == "length" and numbers[0] < records[0] and numbers[-1] < records[-1]
    if not (is_single or is_heading):
        raise BadLine(numbers[0], f"it is unclear which sequence this {role_of(name)} belongs to")
    return Column(name, [cells[bisect(numbers, number) - 1] for number in records], shared=len(records) > 1)
