"""Reading config.yaml as it was saved or typed. Every value stays text, since YAML would read 010 as 8."""

import difflib
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import yaml

from labs.errors import BadInput
from labs.text import read_text

MAX_CHARACTERS = 100_000
_MAX_DEPTH = 3
_QUOTES = "\u201c\u201d\u2018\u2019"
_FENCE = re.compile(r"^```\w* *$", re.MULTILINE)
_TIGHT_COLON = re.compile(r"^( *[\w-]+ *):(?=\S)", re.MULTILINE)

Places = dict[tuple[str, ...], str]
"""Where each key was given, for messages. A nested key is a path."""


def plain_key(key: object) -> str:
    return re.sub(r"[-\s]+", "_", str(key).strip().lower())


def read_entries(path: Path, keys: Collection[str]) -> tuple[dict[str, Any], Places]:
    """`keys` tells a title from a setting that lacks its colon."""
    text = read_text(path)
    if len(text) > MAX_CHARACTERS:
        raise BadInput(f"{path} is longer than the limit of {MAX_CHARACTERS:,} characters")
    text = _TIGHT_COLON.sub(r"\1: ", _without_title(path, _FENCE.sub("", text).expandtabs(2), keys))
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "context_mark", None) or getattr(error, "problem_mark", None)
        cause = getattr(error, "problem", None) or "it is not YAML"
        where = f"{path}, line {mark.line + 1}" if mark else path
        raise BadInput(f"{where}: {cause}; write each setting as `key: value` on its own line") from None
    if root is None or not root.value:
        return {}, {}
    if not isinstance(root, yaml.MappingNode):
        raise BadInput(f"{_place(path, root)}: write each setting as `key: value` on its own line")
    places: Places = {}
    values = _value(root, path, (), places)
    for key, value in values.items():
        # A comment survives the loss of a code page's letters. A path would name another folder.
        if "\ufffd" in str(value):
            raise BadInput(f"{places[key,]}: its letters depend on the code page: save the file as UTF-8")
    return values, places


def _without_title(path: Path, text: str, keys: Collection[str]) -> str:
    """Blank a first line of prose. Lines keep their numbers."""
    lines = text.split("\n")
    for index, line in enumerate(lines):
        content = line.partition("#")[0].strip()
        if not content or content == "---":
            continue
        first, *rest = re.split(r"[\s=]+", content)
        like_a_setting = len(rest) < 2 or rest[0][:1] in "[0123456789" or "=" in content
        if (
            like_a_setting
            and ":" not in content
            and difflib.get_close_matches(plain_key(first), keys, cutoff=0.8)
        ):
            raise BadInput(f"{path}, line {index + 1}: write this setting as `{first}: {' '.join(rest)}`")
        if not re.search(r"[:=]|^[-\[{%\d]", content):
            lines[index] = ""
        break
    return "\n".join(lines)


def _value(node: yaml.Node, path: Path, keys: tuple[str, ...], places: Places) -> Any:
    if isinstance(node, yaml.ScalarNode):
        return node.value.removesuffix(";").strip().strip(_QUOTES)
    if len(keys) < _MAX_DEPTH and isinstance(node, yaml.SequenceNode):
        if all(isinstance(item, yaml.ScalarNode) for item in node.value):
            return [_value(item, path, keys, places) for item in node.value]
    elif len(keys) < _MAX_DEPTH:
        values = {}
        for key_node, value_node in node.value:
            key, place = plain_key(key_node.value), _place(path, key_node)
            if key in values:
                raise BadInput(f"{place}: `{key}` is given twice: keep one")
            places[*keys, key] = place
            values[key] = _value(value_node, path, (*keys, key), places)
        return values
    raise BadInput(f"{_place(path, node)}: no setting is nested this deeply")


def _place(path: Path, node: yaml.Node) -> str:
    return f"{path}, line {node.start_mark.line + 1}"
