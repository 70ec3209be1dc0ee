"""Counts with no name, as in `0010,12` or from `uniq -c`. The reader gets them as `0010: 12`."""

import re

from labs.errors import BadInput
from labs.notations.fields import energy_of
from labs.notations.forms import from_bits
from labs.notations.repeats import NUMBER
from labs.notations.tables import has_header

_CODE = r"[01]{2,}+|[-+]{2,}+"
_CELL_END = r"""[ \t,;"']"""
_BETWEEN_PAIRS = re.compile(r"[\])]\s*,\s*[\[(]")
_SAMPLE_ROWS = 200
_MOST_CELLS = 8
_NOTE = "the number beside each sequence is read as its count; if it is not, add a header"


def marked(text: str, head: str) -> tuple[str, list[str]]:
    """The text with its counts marked, and a note of it. `head` is its first lines, which decide."""
    if re.match(r"""\s*\[\s*[\[(]\s*["']""", head):  # as from Counter.most_common()
        as_rows = _BETWEEN_PAIRS.sub("\n", text).strip("[]() \n")
        rewritten, notes = marked(as_rows, "\n".join(as_rows.split("\n", _SAMPLE_ROWS)[:_SAMPLE_ROWS]))
        return (rewritten if notes else text), notes
    lines = [line for line in head.splitlines() if line.strip(" \t,;")][:_SAMPLE_ROWS]
    data = (line for line in lines if not re.search(r"^\s*[#%]|[A-Za-z]{2}", line))
    rows = [[cell for cell in re.split(_CELL_END, line) if cell] for line in data]
    if not rows or len(set(map(len, rows))) > 1 or not 1 < len(rows[0]) <= _MOST_CELLS:
        return text, []
    columns = list(zip(*rows, strict=True))
    codes = [at for at, column in enumerate(columns) if all(re.fullmatch(_CODE, cell) for cell in column)]
    code = max(codes, key=lambda at: len("".join(columns[at])), default=None)
    numbers = {at: column for at, column in enumerate(columns) if at != code}
    if code is None or not all(re.fullmatch(NUMBER, cell) for column in numbers.values() for cell in column):
        return text, []
    signs = list(map(from_bits, columns[code]))
    counts = [at for at, column in numbers.items() if _may_be_counts(column, signs, is_before=at < code)]
    if not counts or has_header(list(enumerate(lines[:20]))):
        return text, []
    if len(counts) > 1:
        raise BadInput("several numbers beside each sequence could be its count: add a header, with `count`")
    cells = (f"({_CODE if at == code else NUMBER})" for at in range(len(columns)))
    row = rf"^{_CELL_END}*+{f'{_CELL_END}++'.join(cells)}{_CELL_END}*+\r?$"
    return re.sub(row, rf"\{code + 1}: \{counts[0] + 1}", text, flags=re.MULTILINE), [_NOTE]


def _may_be_counts(cells: tuple[str, ...], signs: list[str], is_before: bool) -> bool:
    """Unless they are plainly energies, lengths, row numbers, measurements, or more bits."""
    numbers = list(map(float, cells))
    others = [list(map(energy_of, signs)), list(map(len, signs))]
    if len(cells) > 3:
        others += [list(range(first, first + len(cells))) for first in {0, int(is_before)}]
    is_short = len(cells) > 1 and max(map(len, cells)) < min(map(len, signs))
    if numbers in others or not (is_short or "".join(cells).strip("01")):
        return False
    return all(map(float.is_integer, numbers)) or sum(numbers) < 1.01
