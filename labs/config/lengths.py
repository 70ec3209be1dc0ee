"""Lists of lengths, as people write them: `75-89`, `75,77`, `[75, 77]`, `75` or `none`."""

import re
from collections.abc import Sequence
from itertools import groupby

from labs.errors import BadInput
from labs.problem import Kind, Problem

NOTHING = ("none", "null", "~", "false", "no", "off")
# Far past every engine. It keeps a slip such as 3-4400000000 from filling the memory.
_LONGEST = 9999
_ITEM = re.compile(r"(\d{1,20})(?:\.0)?(?:-(\d{1,20}))?", re.ASCII)
_RANGE_MARK = re.compile(r"\s*(?:-+|\.{2,3}|…|\bto\b)\s*")


def parse_lengths(value: object, kind: Kind) -> tuple[int, ...]:
    """The lengths in order, each once. For the skew kind, a range means its odd lengths."""
    items = value if isinstance(value, list | tuple) else [value]
    text = ",".join(map(str, items)).strip().lower()
    if not items or text in (*NOTHING, "[]"):
        return ()
    words = re.sub(r"[,;\[\]]", " ", _RANGE_MARK.sub("-", text)).split()
    if not words:
        raise BadInput("no lengths are given: write some, such as 21-31, or none")
    return tuple(sorted({n for word in words for n in _lengths(word, kind)}))


def format_lengths(lengths: Sequence[int], kind: Kind) -> str:
    """The shortest text that `parse_lengths` reads back, such as `3-10,12`."""
    runs = runs_of(lengths, kind)
    return ",".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs) or "none"


def runs_of(lengths: Sequence[int], kind: Kind) -> list[list[int]]:
    """Rising lengths, cut wherever one of that kind is missing."""
    step = 2 if kind == "skew" else 1
    return [[n for _, n in run] for _, run in groupby(enumerate(lengths), lambda at: at[1] - step * at[0])]


def _lengths(word: str, kind: Kind) -> Sequence[int]:
    match = _ITEM.fullmatch(word)
    if not match:
        raise BadInput(f"{word[:40]!r} is not a whole length or a range such as 21-31")
    first, last = int(match[1]), int(match[2] or match[1])
    if last > _LONGEST:
        raise BadInput(f"{last} is too long for any engine")
    if last < first:
        raise BadInput(f"the range {word} runs backwards: write {last}-{first}")
    lengths = range(first | 1, last + 1, 2) if kind == "skew" and first < last else range(first, last + 1)
    return [Problem(kind, n).n for n in lengths]
