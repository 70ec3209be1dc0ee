"""Read text with no columns: a sequence on each line, or a spin on each line as in a QOBLIB `.sol` file."""

import re
from collections.abc import Iterator

from labs.errors import BadInput
from labs.notations.blocks import Block, blocks_of, is_one_value
from labs.notations.codes import fits, read_code, read_codes, words_of
from labs.notations.forms import Form
from labs.notations.reading import BadLine, Line, Reading, excerpt, on_line, role_of
from labs.sequences import run_length_code, run_lengths

_LABELLED = re.compile(r"""["']?([a-z][\w.-]*(?: [a-z][\w.-]*){0,5})["']?\s*[:=,;\s]\s*(.{5,})""", re.I)
_SPIN_WORDS = {"+", "-", "0", "1", "+1", "-1"}


def read_list(lines: list[Line], form: Form | None, length: int | None) -> Iterator[Reading]:
    for block in blocks_of(lines):
        is_column = 2 * sum(is_one_value(text) for _, text in block.lines) > len(block.lines)
        if is_column:
            yield _read_column(block, form, block.length or length)
        else:
            yield from _read_lines(block, form, length)


def _read_column(block: Block, form: Form | None, length: int | None) -> Reading:
    texts = [text for _, text in block.lines]
    words = {text: " ".join(words_of(text)) for text in set(texts)}
    # Without a format, a stray 2 among ones must not turn bits into run lengths.
    strays = set() if form == "runs" else {text for text in words if words[text] not in _SPIN_WORDS}
    for line, text in sorted([*block.inner_prose(), *(line for line in block.lines if line[1] in strays)]):
        advice = ": for run lengths, give --format runs" if text.isdigit() else ""
        raise BadLine(line, f"{excerpt(text)} stands among single spins, but is not one{advice}")
    if form is None and set(words.values()) == {"1"}:
        form = "bits"
    first = block.lines[0][0]
    with on_line(first):
        signs = read_code(" ".join(words[text] for text in texts), form, length)
    return Reading(signs, first, length, block.energy, _header_warning(block, signs))


def _header_warning(block: Block, signs: str) -> str:
    if block.runs is None:
        return ""
    if fits(block.runs, "runs", len(signs)):
        stated = read_code(block.runs, "runs", len(signs))
        if run_lengths(stated) == run_lengths(signs):
            return ""
    return f"the header's run lengths {excerpt(block.runs)} disagree with the bits; the bits decide"


def _read_lines(block: Block, form: Form | None, length: int | None) -> Iterator[Reading]:
    """What the block states holds for its first line. Only a stated length can join wrapped lines."""
    stated_length, stated_energy = block.length or length, block.energy
    if stated_length and len(block.lines) > 1:
        joined = " ".join(text for _, text in block.lines)
        if not fits(block.lines[0][1], form, stated_length) and fits(joined, form, stated_length):
            block.lines = [(block.lines[0][0], joined)]
    for line, text in block.lines:
        with on_line(line):
            found = _read_line(text, form, stated_length)
        yield from (Reading(signs, line, stated_length, stated_energy) for signs in found)
        stated_length, stated_energy = length, None


def _read_line(text: str, form: Form | None, length: int | None) -> list[str]:
    try:
        return read_codes(text, form, length)
    except BadInput:
        if found := _row_of_solve(text) or _row_without_header(text, form):
            return found
        labelled = _LABELLED.fullmatch(text)
        # After just any word, digits are more likely a count or a date.
        if not labelled or (labelled[2].isdigit() and "0" not in labelled[2] and not _names_one(labelled[1])):
            raise
    return read_codes(labelled[2], form, length)


def _names_one(label: str) -> bool:
    return role_of(label) in ("sequence", "runs") or label.lower() in ("s", "x")


def _row_of_solve(text: str) -> list[str]:
    """A class as `labs solve` prints it: its energy, its signs and their run lengths."""
    row = re.fullmatch(r"\d+\s+([+-]+)\s+(\S+)", text)
    return [row[1]] if row and run_length_code(row[1]) == row[2].lower() else []


def _row_without_header(text: str, form: Form | None) -> list[str]:
    """A row as papers print it: the length first, and last the sequences of that length."""
    words = words_of(text)
    if not (1 < len(words) < 100 and words[0].isdecimal() and len(words[0]) < 8):
        return []
    length = int(words[0])
    found: list[str] = []
    while len(words) > 1 and len(words[-1]) > 2 and fits(words[-1], form, length):
        found.insert(0, read_code(words.pop(), form, length))
    # A long word left over may be a mistyped sequence.
    return [] if any(len(word) > 6 and "." not in word for word in words) else found
