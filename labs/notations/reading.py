"""The table that every shape of file is first turned into, and what the reader's parts share."""

import re
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from labs.errors import BadInput, BadLine, excerpt
from labs.notations.forms import Form
from labs.notations.names import spin_columns

_NUMBER = re.compile(r"\+?(\d{1,99}\.?\d*|\.\d+)([eE](-\d+|\+?\d\d?))?")


class Hints(NamedTuple):  # what the user has said of the input
    form: Form | None = None
    length: int | None = None
    column: str | None = None
    counts: str | None = None
    by: Sequence[str] = ()
    seconds: str | None = None


class Column(NamedTuple):
    name: str
    cells: Sequence[Any] = ()
    path: tuple[str, ...] = ()  # the keys of the objects around it
    shared: bool = False  # a value was stated once for several records


class Table(NamedTuple):
    lines: Sequence[int]
    columns: list[Column]

    def title(self, column: Column) -> str:
        is_unique = [each.name for each in self.columns].count(column.name) == 1
        name = column.name.strip(":") * is_unique or "".join(column.path[-1:])
        return excerpt(name) if name else f"column {list(map(id, self.columns)).index(id(column)) + 1}"

    def picked(self, wanted: str) -> list[Column]:
        """The columns of this name or within this key, or else the one of this number."""
        key = wanted.strip().lower()
        found = [column for column in self.columns if key in map(str.lower, (column.name, *column.path))]
        if found := found or [column for at, column in enumerate(self.columns, 1) if str(at) == key]:
            return found
        names = [column.name for column in self.columns]
        raise BadInput(f"found no column, key or label {excerpt(wanted)} among {names!s:.200}")

    def numbers(self, column: Column, are_whole: bool) -> list[Any]:
        """A comma before three digits marks thousands, unless another cell shows it to be decimal."""
        texts = {c: re.sub(r"\\\w+|[{}$*`]", "", c).strip(" \"'=") for c in column.cells if not c.isdecimal()}
        thousands = {text for text in texts.values() if re.fullmatch(r"[1-9]\d{0,2}([,.' ]\d{3})+", text)}
        points = {*"".join({*texts.values()} - thousands)} & {".", ","}
        known: dict[str, float | None] = {}
        for cell, text in texts.items():
            is_grouped = text in thousands and not (points & {*text} or (are_whole and ".000" in text))
            text = re.sub(r"\D", "", text) if is_grouped else re.sub(" ?%$", "e-2", text.replace(",", "."))
            value = float(text) if _NUMBER.fullmatch(text) else None
            is_unstated = are_whole and text.lower() in ("", "-", "?", "na", "n/a", "nan", "none", "null")
            is_doubtful = value is None or (value % 1 if are_whole else is_grouped and cell.count(".") == 1)
            if is_doubtful and not is_unstated:
                wanted = "a whole number" if are_whole else "clearly a number: write it like 1200 or 0.25"
                raise BadLine(self.lines[column.cells.index(cell)], f"{excerpt(cell)} is not {wanted}")
            known[cell] = int(value) if value and are_whole else value
        return [known[cell] if cell in known else int(cell[:99]) for cell in column.cells]


def table_of(heads: list[Column], rows: Iterable[Sequence[Any]], lines: Sequence[int]) -> Table:
    """With text in every cell. Columns such as s0, s1, s2 become one."""
    if spins := spin_columns([head.name for head in heads]):
        pick, rest = itemgetter(*spins), sorted(set(range(len(heads))) - set(spins))
        rows = ((",".join(map(str, pick(row))), *[row[at] for at in rest]) for row in rows)
        heads = [heads[spins[0]]._replace(name="spins"), *(heads[at] for at in rest)]
    cells = [text_of(cell) for row in rows for cell in row]
    return Table(lines, [head._replace(cells=cells[at :: len(heads)]) for at, head in enumerate(heads)])


def text_of(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):  # three decimals would look like thousands
        return re.sub(r"(?<=\.\d{3})$", "0", str(value))
    return "" if value is None else str(value.tolist() if hasattr(value, "tolist") else value)
