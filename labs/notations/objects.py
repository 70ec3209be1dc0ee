"""Nested dicts and lists as a table: a dict gives columns, and a collection of sequences gives rows."""

import re
from collections.abc import Collection, Sequence
from itertools import islice
from typing import Any

from labs.errors import BadInput
from labs.notations.codes import MAYBE, NOT, SURELY, looks
from labs.notations.names import role_of, spin_columns
from labs.notations.reading import Column, Hints, Table, table_of, text_of

_SPINS = ("+", "-", "0", "1", "-1")


def read_objects(values: list[Any], lines: Sequence[int], hints: Hints) -> Table:
    match values:  # the layouts of pandas
        case [{"columns": [*names], "data": [*rows]}] if {len(_keys(row)) for row in rows} == {len(names)}:
            return table_of([Column(str(name)) for name in names], rows, [*lines] * len(rows))
        case [{"0": {"0": int()} as first, "1": dict()} as frame] if "".join([*frame, *first]).isdigit():
            raise BadInput("the spins could run along either key: save the frame with orient='split'")
    columns = [Column("", values)]
    while True:
        columns = [flat for column in columns for flat in _flattened(column, hints)]
        spins = [columns[at] for at in spin_columns([column.name for column in columns])]
        if not (holders := list(filter(_first, spins)) or [c for c in columns if _has_rows(c, hints)]):
            return table_of(columns, zip(*(column.cells for column in columns), strict=True), lines)
        columns, rows = _unrolled(columns, holders, hints)
        lines = [lines[row] for row in rows]


def _first(column: Column) -> Any:
    return next(filter(_keys, column.cells), None)


def _keys(cell: Any) -> Collection[Any]:
    return cell.keys() if isinstance(cell, dict) else range(len(cell)) if isinstance(cell, list) else ()


def _is_flat(value: Any) -> bool:
    """A number, a string, or a list of numbers or single spins."""
    items = [{}] if isinstance(value, dict) else value[:20] if isinstance(value, list) else []
    return all(isinstance(item, int | float) or text_of(item) in _SPINS for item in items)


def _is_keyed(value: Any, hints: Hints) -> bool:
    """Whether the keys of a dict are sequences."""
    keys = map(text_of, islice(value, 20)) if isinstance(value, dict) else ()
    marks = [SURELY if hints.form and key[1:2].isdigit() else looks(key, "") for key in keys] or [NOT]
    return marks[0] == SURELY or min(marks) == MAYBE


def _holds(name: str, value: Any, hints: Hints) -> bool:
    """Whether the sequences are somewhere in a value."""
    items = {key: value[key] for key in islice(_keys(value), 100 * (not _is_flat(value)))}
    if hints.column and not hints.column.isdigit():
        is_here = name.lower() == hints.column.lower()
    elif _is_flat(value):
        is_here = looks(text_of(value), name) == SURELY or bool(hints.form and isinstance(value, str))
    else:
        spins = [str(key) for key, item in items.items() if _is_flat(item) and text_of(item) in _SPINS]
        is_here = _is_keyed(value, hints) or sorted(spin_columns(spins[:3])) == [0, 1, 2]
    return is_here or any(_holds(k if isinstance(k, str) else name, item, hints) for k, item in items.items())


def _has_rows(column: Column, hints: Hints) -> bool:
    """A list of records, or a dict whose keys are sequences or only number its records."""
    if isinstance(first := _first(column), dict):
        keys = [str(key).lower() for key in islice(first, 1000)]
        are_numbered = len({re.sub(r"\d+", "", key) for key in keys}) == 1 and re.search(r"\d", keys[0])
        if not are_numbered or (hints.column or "").lower() in keys or _is_keyed(first, hints):
            return _is_keyed(first, hints) and _holds(column.name, first, hints if column.name else Hints())
        return any(_holds(f"{column.name} {keys[0]}", item, hints) for item in islice(first.values(), 20))
    is_pair = first and len({isinstance(item, int | float) for item in first[:20]}) > 1
    return not _is_flat(first) and not is_pair and (not column.name or _holds(column.name, first, hints))


def _flattened(column: Column, hints: Hints) -> list[Column]:
    """A column of dicts, or of pairs such as (sequence, count), becomes one for each key or place."""
    first, path = _first(column), (*column.path, column.name)
    is_named = role_of(column.name) != "sequence" and column.name not in ("", "sample")
    if _is_flat(first) or _has_rows(column, hints) or (is_named and str(next(iter(_keys(first)))).isdigit()):
        return [column]
    keys = dict.fromkeys(key for cell in column.cells for key in _keys(cell))
    if len(keys) * len(column.cells) > 10**8 or {*map(type, column.cells)} - {type(first), type(None)}:
        raise BadInput("the records are not all of one shape: give each the same keys")
    inner = ((key, [cell[key] if key in _keys(cell) else None for cell in column.cells]) for key in keys)
    columns = (Column(str(key) * isinstance(first, dict), cells, path, column.shared) for key, cells in inner)
    return [flat for each in columns for flat in _flattened(each, hints)]


def _unrolled(columns: list[Column], holders: list[Column], hints: Hints) -> tuple[list[Column], list[int]]:
    """A row for each item. Collections of the same size or keys go along, and other statements are shared."""
    holder, keys, first = holders[0], list(map(_keys, holders[0].cells)), _first(holders[0])
    rows, unrolled = [row for row, each in enumerate(keys) for _ in each], []
    if is_keyed := _is_keyed(first, hints) and not _holds("", next(iter(first.values())), Hints()):
        # A key is one sample, so its spaces only part registers.
        cells = [k if k.strip("01 ") else k.replace(" ", "") for each in keys for k in map(text_of, each)]
        unrolled.append(Column("", cells, (*holder.path, holder.name)))
    for column in columns:
        role, path = role_of(column.name), (*column.path, column.name)
        if list(map(_keys, column.cells)) == keys and all(_keys(cell) or not cell for cell in column.cells):
            cells = [cell[key] for cell, each in zip(column.cells, keys, strict=True) for key in each]
            is_unnamed = is_keyed and role in ("", "sequence", "label")
            unrolled.append(Column(":", cells, path) if is_unnamed else column._replace(cells=cells))
        elif id(column) in map(id, holders) or (role == "count" and _first(column)):
            raise BadInput(f"{column.name!r:.40} does not match {holder.name!r:.40}: pick one with --column")
        elif role in ("length", "energy") or _holds(column.name, column.cells[0], hints):
            texts, shared = list(map(text_of, column.cells)), column.shared or len(rows) > len(set(rows))
            unrolled.append(Column(column.name, [texts[row] for row in rows], column.path, shared))
    return unrolled, rows
