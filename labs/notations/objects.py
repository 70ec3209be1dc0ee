"""Step 1 for JSON: a record for each object, however deep."""

import json
import re
from collections.abc import Iterator
from typing import Any

from labs.errors import BadInput
from labs.notations.fields import STATEMENTS, mark_sequences, sequence_fields
from labs.notations.names import is_plain_sequence_name, role_of
from labs.notations.reading import BadLine, Field, Hints, Record

_START = re.compile(r'[\s\[]*+(\{\s*"[^"]*"\s*:|(?<=[\[\s])")')
_NOT_BLANK = re.compile(r"\S")


class _Number(str):
    """Numbers stay text, since a code is no number."""


def records_of(text: str, hints: Hints) -> list[Record] | None:
    """None unless the text is JSON with strings in it. Plain lists of numbers are read as lines."""
    is_python = '"' not in text
    if is_python:
        text = text.replace("'", '"')
    if not (start := _START.match(text)) or text.lstrip().startswith('"'):
        return None
    try:
        records = [record for value in _values(text) for record in _records("", value, None, hints)]
    except RecursionError:
        raise BadInput("this JSON is nested too deeply") from None
    except json.JSONDecodeError as error:
        if start[1] != '"' and not is_python:
            raise BadLine(error.lineno, f"this is not valid JSON ({error.msg})") from None
        return None
    mark_sequences(records, hints)
    return records


def _values(text: str) -> Iterator[Any]:
    """One value, or several in a row as in JSON Lines."""
    decoder = json.JSONDecoder(parse_int=_Number, parse_float=_Number)
    end = 0
    while start := _NOT_BLANK.search(text, end):
        value, end = decoder.raw_decode(text, start.start())
        yield value


def _records(name: str, value: Any, length: int | None, hints: Hints) -> list[Record]:
    if _is_flat(value):
        return [Record(0, [_field(name, value, is_alone=True)], length)]
    if isinstance(value, list):
        if len(value) <= 4 and sum(isinstance(item, _Number) for item in value) == len(value) - 1 > 0:
            return [Record(0, [_field("", item, not isinstance(item, _Number)) for item in value], length)]
        return [record for item in value for record in _records(name, item, length, hints)]
    if value and all(
        re.fullmatch("[01][01 ]+|[+-]{2,}|0x[0-9a-fA-F]+", key) and isinstance(value[key], _Number)
        for key in value
    ):
        return [
            Record(0, [Field(name, key.replace(" ", ""), True, float(count))], length)
            for key, count in value.items()
        ]
    if (
        len(value) > 2
        and list(value) == list(map(str, range(len(value))))
        and _is_flat(spins := list(value.values()))
    ):
        return _records(name, spins, length, hints)
    return _object(name, value, length, hints)


def _object(name: str, value: dict[str, Any], length: int | None, hints: Hints) -> list[Record]:
    """Statements go down to a list of sequences, and up from an object that holds none."""
    flat = {key: item for key, item in value.items() if _is_flat(item)}
    own = Record(
        0, [_field(key, item, len(value) == 1 and isinstance(item, list)) for key, item in flat.items()]
    )
    stated = [field for field in own.fields if role_of(field.name) in STATEMENTS]
    length = own.likely_length = (
        _as_length(*(f.text for f in stated if role_of(f.name) == "length")) or length
    )
    if role_of(name) == "sequence" and not stated:
        own.fields = [
            field if role_of(field.name) else field._replace(is_sequence=True) for field in own.fields
        ]
    inner: list[Record] = []
    lists: list[Record] = []
    for key in (key for key in value if key not in flat and role_of(key) != "unrelated"):
        records = _records(key, value[key], _as_length(*re.findall(r"\d+", key)) or length, hints)
        if not any(sequence_fields(record, hints) for record in records):
            if isinstance(value[key], dict) and len(records) == 1 and sequence_fields(own, hints):
                own.fields += [field._replace(name=f"{key} {field.name}") for field in records[0].fields]
            if sequence_fields(own, hints):  # its parts speak of other things
                continue
        elif isinstance(value[key], list) and not isinstance(value[key][0], dict):
            records = _beside(records, flat)
            if is_plain_sequence_name(key):
                lists = lists or records
                continue
        inner += records
    if lists or (len(inner) == 1 and not sequence_fields(own, hints)):
        stated = [
            field for field in own.fields if role_of(field.name) in STATEMENTS and "[" not in field.text
        ]
        for record in lists or inner:
            roles = {role_of(field.name) for field in record.fields}
            record.fields += [field for field in stated if role_of(field.name) not in roles]
        return lists + inner
    return [own, *inner]


def _beside(records: list[Record], flat: dict[str, Any]) -> list[Record]:
    """Lists such as `energies`, with an entry for each sequence."""
    for key, items in flat.items():
        if isinstance(items, list) and len(items) == len(records) and role_of(key) in (*STATEMENTS, "count"):
            for record, item in zip(records, items, strict=True):
                record.fields.append(Field(key, str(item)))
    return records


def _is_flat(value: Any) -> bool:
    """One value, or a list that can be one sequence."""
    if isinstance(value, list):
        if all(isinstance(item, _Number) for item in value):
            return not all(item.isdigit() and len(item) > 4 for item in value) or not value
        return all(
            (not isinstance(item, list | dict) and len(str(item)) <= 2) or isinstance(item, bool)
            for item in value
        )
    return not isinstance(value, dict)


def _field(name: str, value: Any, is_alone: bool) -> Field:
    text = (
        f"[{', '.join(map(str, value))}]" if isinstance(value, list) else "" if value is None else str(value)
    )
    is_code = not re.search(r"[a-z]{3}|\.\d*[1-9]", text) and not (name and isinstance(value, _Number))
    is_sequence = is_plain_sequence_name(name) or (
        is_code and (role_of(name) == "sequence" or (is_alone and not role_of(name)))
    )
    return Field(name, text, is_sequence and text not in ("", "[]", "True", "False"))


def _as_length(*texts: str) -> int | None:
    return next((int(text) for text in texts if re.fullmatch(r"[1-9][0-9]{0,6}", text)), None)
