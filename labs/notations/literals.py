"""JSON and JSON Lines. What Python and numpy print is rewritten as JSON: `ast` would need gigabytes."""

import functools
import json
import re
from contextlib import suppress
from typing import Any

from labs.errors import BadInput, BadLine
from labs.notations.lines import with_statements
from labs.notations.objects import read_objects
from labs.notations.reading import Hints, Table

# After a label and a call, a dict or a list of more than numbers.
OPENING = re.compile(r"""([^\\\[{,\n]*[:=])? *([\w.]+\()?(?=\{(?!\s*[-+\d][^:]*\})|\[\s*([\[{"'(]|array))""")
_CALL = re.compile(r"\b(?:np\.\w+|array|tensor|Counter)\(([^()]*?)(?:,\s*dtype=[\w.]+)?\)")
_TOKEN = re.compile(
    r"""[ ,;]*+(?:"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'|\([-+\d, ]++\)(?=:)|\[[-+\d\s.,]*+\]|(?:#|//).*"""
    r"|\w++(?=\()|[-+\w.]++(?:\s*+:)?|[^ ])"
)
_MARKS = {"(": "[", ")": "]\0", "]": "]\0", "}": "}\0", "true": "1\0", "false": "0\0", "none": "null\0"}


def read_literals(text: str, start: int, hints: Hints) -> Table:
    """They run from `start` to the last bracket. Titles may stand before them, and notes after."""
    end = max(text.rfind("]"), text.rfind("}"), start) + 1
    before, after = text[:start].split("\n")[:-1], re.sub(r"^(, dtype=\S+)?\)*;?", "", text[end:]).split("\n")
    values = _values_in("\n" * len(before) + text[start:end])
    lines = [at for at, line in enumerate(text[:end].split("\n"), 1) if at > len(before) and line.strip()]
    table = read_objects(values, lines if len(lines) == len(values) else lines[:1] * len(values), hints)
    others = dict(enumerate(before, 1)) | dict(enumerate(after, lines[-1]))
    table = with_statements(table, others) if table.lines else table
    return table if len(lines) == len(values) > 1 else table._replace(lines=[0] * len(table.lines))


def _values_in(text: str) -> list[Any]:
    decode = json.JSONDecoder(object_pairs_hook=_dict).decode
    with suppress(ValueError, RecursionError):
        return decode("[" + re.sub(r"\n(?<=[\]}]\n)(?=\s*[{\[])", ",\n", text) + "]")
    text = _CALL.sub(r"\1", _CALL.sub(r"\1", text)) if "(" in text else text
    text = _TOKEN.sub(lambda token: _as_json(token[0]), f"[{text}\n]")
    try:
        return decode(re.sub(r"\0(?=\s*+(?:[:\]}]|$))", "", text).replace("\0", ","))
    except (ValueError, RecursionError) as error:
        cause = f"this is neither JSON nor a Python value: {getattr(error, 'msg', error)}"
        raise BadLine(getattr(error, "lineno", 1), cause) from None


def _dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(entries := dict(pairs)) < len(pairs):
        raise BadInput("an object has a key twice: keep one, or add up their counts")
    return entries


@functools.lru_cache(maxsize=4096)
def _as_json(token: str) -> str:
    """A zero byte follows each value, where JSON may need a comma."""
    token = token.lstrip(" ,;")
    if token.lower() in _MARKS or token in "[{:\n\t" or token[0] in '"#/':
        return _MARKS.get(token.lower(), "" if token[:1] in "#/" else token + "\0" * (token[0] == '"'))
    if token[0] == "[":
        numbers = "".join(map(_as_json, token[1:-1].replace(",", " ").split()))
        return "[" + numbers + "\n" * token.count("\n") + "]\0"
    if re.fullmatch(r"[+-]?(0|[1-9]\d{0,17})(\.\d*(e[+-]?\d+)?)?", token):
        return f"{float(token) if '.' in token else int(token)}\0"
    return json.dumps(token.rstrip(": ").strip("'")) + (":" if token[-1] == ":" else "\0")
