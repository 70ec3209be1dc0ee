"""An array that is printed on several lines becomes one line, in brackets."""

import re
from itertools import accumulate

from labs.errors import BadLine

_SPIN = r" *+[+-]?[01](?:\.0*+(?:e[+-]0+)?)?,?[ \t]*+$"
_SINGLE_SPINS = re.compile(rf"(?m)^{_SPIN}(?:\n[01]$|\n++{_SPIN})++")
# MATLAB and R print a wide matrix in blocks of columns, and R a long vector with an index on each line.
_HEAD = r" *(?:Columns? \d+(?: \w+ \d+)?:?|\[,\d+\].*)"
_FIRST = r" *(?:Columns 1 |\[,1\])"
_MATRIX = re.compile(rf"(?m)^(?={_FIRST}){_HEAD}(?:\n+(?!{_FIRST})(?:{_HEAD}|(?: *\[\d+,\])?[-\d ]+)$)+")
_R_VECTOR = re.compile(r"(?m)^ *\[1\] [-\w ]+(?:\n *\[(?!1\])\d+\] [-\w ]+)*$")
_ARRAY = re.compile(r"[\[({](?=[^\[({\])}\n;]*+[\n;])\s*+[-+\dTF](?:[-+\d\s.,;e]++|T?rue|F?alse)*+[\])}](;?)")
_WIDTHS_OF_NUMPY = range(68, 77)


def numbered_lines(text: str) -> dict[int, str]:
    """Those that are not blank."""
    if "Columns 1 " in text or "[,1]" in text or "[1] " in text:
        text = _R_VECTOR.sub(_matrix, _MATRIX.sub(_matrix, text))
    if " =\n" in text:  # MATLAB prints a number below its name
        text = re.sub(r" =\n+(?= *\d+\n\n| *\d+\n?$)", lambda match: match[0].replace("\n", "\v"), text)
    lines = _SINGLE_SPINS.sub(_column, _ARRAY.sub(_array, text)).split("\n")
    numbers = accumulate((1 + line.count("\v") for line in lines), initial=1)
    return {number: line for number, line in zip(numbers, map(str.strip, lines), strict=False) if line}


def _joined(rows: list[str], text: str) -> str:
    """A form feed parts rows. A vertical tab stands for each line end, so that lines keep their numbers."""
    return "[" + "\f".join(rows).replace("\n", " ") + "\v" * text.count("\n") + "]"


def _matrix(match: re.Match[str]) -> str:
    blocks = re.split(rf"{_HEAD}|\[\d+\]", re.sub(r"\[\d+,\]", "", match[0]))
    rows = [block.strip().split("\n") for block in blocks if block.strip()]
    is_whole = len(set(map(len, rows))) == 1
    return _joined([" ".join(parts) for parts in zip(*rows, strict=True)], match[0]) if is_whole else match[0]


def _array(match: re.Match[str]) -> str:
    """Rows are MATLAB's. A line goes on if it ends in a comma or dots, or if numpy has wrapped it."""
    inner = re.sub(r"\.\.\. *\n|(,) *\n", r"\1 ", match[0].rstrip(";")[1:-1])
    rows = [row for row in re.split("[;\n]", inner) if row.strip()]
    sizes = {len(row.replace(",", " ").split()) for row in rows}
    if sizes == {1} or (";" not in match[0] and len(rows[0]) in _WIDTHS_OF_NUMPY):
        rows = [" ".join(rows)]
    elif len(sizes) > 1 or (rows[1:] and ";" not in match[0]):
        line = match.string.count("\n", 0, match.start()) + 1
        raise BadLine(line, "these lines could be one array or several: write each on one line")
    return _joined(rows, match[0]) + match[1]


def _column(match: re.Match[str]) -> str:
    """Blank lines between only some of the spins may end a sequence. A semicolon leaves that open."""
    is_even = "\n\n" not in match[0] or len(set(re.findall("\n+", match[0]))) == 1
    return _joined([match[0] if is_even else match[0].replace("\n\n", ";")], match[0])
