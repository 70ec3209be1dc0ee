"""Sort the lines of a file into data, statements such as `# Energy: 6`, and prose to pass over."""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from labs.notations.codes import words_of
from labs.notations.reading import BadLine, Line, on_line, role_of, stated_number

_COMMENT = re.compile(r"""["']?(?:#|%|//)""")
_STATEMENT = re.compile(
    r"\b(n|l|length|e|energy|f|mf|merit[ _]factor)\s*[:=][\s,;]*(-?\d+(?:[.,]\d+)*)(?![^\s,;:)\"])"
    r"|\b(consecutive entries)\s*:(.*)",
    re.IGNORECASE,
)
_WORD = re.compile(r"\b(?![a-f]+\b)[a-z]{3}|[^\W\x00-\x7f]")
_PIECE_OF_SEQUENCE = re.compile(
    r"[+-]{3}\+|\+[+-]{3}|(?:[+-] ){4}|[01]{7}|\b[1-9]{5}|\b0x|(?:(?<!\S)[+-]?\d ){4}"
)
_LONGEST_PROSE = 1000


@dataclass
class Block:
    """Lines of data with no comment between them, and what is stated above or beside the first."""

    lines: list[Line] = field(default_factory=list)
    prose: list[Line] = field(default_factory=list)
    length: int | None = None
    energy: int | None = None
    runs: str | None = None

    def inner_prose(self) -> list[Line]:
        return [line for line in self.prose if self.lines[0] < line < self.lines[-1]]

    def take_statements(self, line: int, text: str) -> None:
        for name, number, runs_name, runs in _STATEMENT.findall(text):
            with on_line(line):
                if runs_name:
                    self.runs = runs.strip(' \t,;"')
                elif role_of(name) == "length":
                    self.length = stated_number(number, "length")
                elif role_of(name) == "energy":
                    self.energy = stated_number(number, "energy")


def blocks_of(lines: list[Line]) -> list[Block]:
    blocks = [Block()]
    for line, text in _join_arrays(lines):
        block = blocks[-1]
        if is_one_value(text):
            block.lines.append((line, text))
            continue
        data, comment = _without_comment(text)
        rest = _STATEMENT.sub("", data).strip(" \t:,;")
        is_underline = block.prose and block.prose[-1][0] == line - 1 and not text.strip("-=")
        if is_underline or (len(lines) > 1 and _is_prose(rest)):
            block.prose.append((line, text))
            continue
        has_data = bool(words_of(rest[:_LONGEST_PROSE]))
        stated = (data if _STATEMENT.search(data) else "") + (comment if _STATEMENT.match(comment) else "")
        if block.lines and (stated or (comment and not has_data)):
            blocks.append(block := Block())
        block.take_statements(line, stated)
        if has_data:
            block.lines.append((line, rest))
    return [block for block in blocks if block.lines]


@functools.lru_cache(maxsize=64)
def is_one_value(text: str) -> bool:
    return len(text) < 100 and bool(re.fullmatch(r"[+-]|[+-]?\d", " ".join(words_of(text))))


def _without_comment(text: str) -> tuple[str, str]:
    if mark := _COMMENT.match(text) or re.search(r"\s#", text):
        return text[: mark.start()].strip(), text[mark.end() :].strip("# \t") or "#"
    return text, ""


def _is_prose(text: str) -> bool:
    """Words with no piece of a sequence among them, so that a mistyped sequence is never passed over."""
    words = " ".join(words_of(text)) if len(text) < _LONGEST_PROSE else ""
    return bool(_WORD.search(words) or re.match("={3}", text)) and not _PIECE_OF_SEQUENCE.search(words)


def _join_arrays(lines: list[Line]) -> Iterator[Line]:
    """One entry for each innermost pair of square brackets, however it is wrapped over lines."""
    start = 0
    pieces: list[str] = []
    for line, text in lines:
        if not start and ("[" not in text or _COMMENT.match(text) or _is_whole_line(text)):
            yield line, text
            continue
        for piece in re.split(r"([\[\]])", _without_comment(text)[0]):
            if piece == "[":
                start, pieces = line, []
            elif piece == "]" and start:
                yield start, " ".join(pieces).strip()
                start = 0
            elif start:
                pieces.append(piece)
    if start:
        raise BadLine(start, "the bracket that opens here is never closed")


def _is_whole_line(text: str) -> bool:
    return text.count("[") == text.count("]") == 1 or ("]" in text and _is_prose(text))
