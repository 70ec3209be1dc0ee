"""A short cut through a long text of samples, since the reader takes a minute for a million records.

Such a text is mostly one *run* of records that differ only in their sequence and their numbers. The reader
gets the text without the middle of the run. If its result for the records around the cut is what one pattern
takes from them, that pattern takes the middle too. Otherwise the reader must read it all.
"""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from labs.notations.claims import MAY_BE_THOUSANDS
from labs.notations.forms import from_bits
from labs.notations.reading import Reading

KEPT = 100
"""So many records stay at each end of the run. The inner half of them is compared."""
NUMBER = r"-?\d++(?:\.\d++)?+(?:[eE][-+]?\d++)?+"
_LEAST_RECORDS = 10 * KEPT
_WINDOW = 50_000
_FIRST_MARKER = 7919
# The forms that the short cut knows: bits, signs, and bits or spins with a mark between them.
_MARK = r"(?:, ?| {1,2}|\t|;)"
_CODES = [
    rf"(?<![\w.+-]){code}(?![\w.+-])"
    for code in (r"[01]{2,}+", r"[-+]{2,}+", rf"[01](?:{_MARK}[01]\b)++", rf"[-+]?1(?:{_MARK}[-+]?1\b)++")
]
_WITHOUT_MARKS = str.maketrans("", "", ", \t;")


@dataclass(frozen=True)
class Run:
    pattern: re.Pattern[str]
    """Its groups are the whole record, and then its sequence and its numbers as they stand."""
    head: str
    tail: str
    records: list[str]
    signs: list[str]
    numbers: dict[int, list[str]]
    """By the group of `pattern`, that number of each record."""

    @property
    def abridged(self) -> str:
        """The text without the middle of the run. Its lines keep their numbers."""
        return self.head + "\n" * self.records[KEPT].count("\n") * (len(self.records) - 2 * KEPT) + self.tail

    @property
    def probe(self) -> str:
        """The abridged text and one more record, with a marker for each number, to see which is the count."""
        record = self.records[self._probed]
        match = self.pattern.fullmatch(record)
        assert match
        for group in reversed(self.numbers):
            record = f"{record[: match.start(group)]}{_FIRST_MARKER + group}{record[match.end(group) :]}"
        return self.head + record + self.tail

    def middle(
        self, probed: list[Reading], signs: list[str], counts: list[float]
    ) -> tuple[list[str], list[float]] | None:
        """Its signs and counts, from the readings of `probe` and the shots of `abridged`; or None."""
        marked = {reading.shots for reading in probed if reading.signs == self.signs[self._probed]}
        group = next((group for group in self.numbers if _FIRST_MARKER + group in marked), None)
        if group is None and None not in marked:
            return None
        if group and any(map(MAY_BE_THOUSANDS.fullmatch, set(self.numbers[group]))):
            return None
        ours = list(map(float, self.numbers[group])) if group else [1.0] * len(self.signs)
        around_cut = [*range(KEPT // 2, KEPT), *range(-KEPT, -KEPT // 2)]
        sample, shots = (
            [(self.signs[at], ours[at]) for at in around_cut],
            list(zip(signs, counts, strict=True)),
        )
        if any(shots[at : at + len(sample)] == sample for at in range(len(shots))):
            return self.signs[KEPT:-KEPT], ours[KEPT:-KEPT]
        return None

    @property
    def _probed(self) -> int:
        """Unlike its neighbours at the cut, so that its count cannot pass for theirs."""
        neighbours = self.signs[KEPT - 1], self.signs[-KEPT]
        return next(
            (at for at in range(KEPT, len(self.signs) - KEPT) if self.signs[at] not in neighbours), KEPT
        )


def find(text: str) -> Run | None:
    start = (len(text) - _WINDOW) // 2
    if start < 0 or not (pattern := _pattern_of(text[start : start + _WINDOW])):
        return None
    parts, width = pattern.split(text), pattern.groups + 1
    between, records = parts[::width], parts[1::width]
    if len(records) < _LEAST_RECORDS or any(between[KEPT // 2 : -KEPT // 2]):
        return None
    # What stands outside the run must be too short to be a list that goes with it, such as its counts.
    if sum(map(len, between)) >= len(records):
        return None
    code_group = pattern.groupindex["code"]
    joined = "\n".join(parts[code_group::width])
    signs = from_bits(joined.replace("-1", "0").replace("+1", "1").translate(_WITHOUT_MARKS)).split("\n")
    # Dashes of a length of their own are a rule.
    if {len(each) for each in signs if "+" not in each} - {len(each) for each in signs if "+" in each}:
        return None
    return Run(
        pattern,
        head="".join(map(str.__add__, between[:KEPT], records[:KEPT])),
        tail="".join(map(str.__add__, records[-KEPT:], between[-KEPT:])),
        records=records,
        signs=signs,
        numbers={group: parts[group::width] for group in range(2, width) if group != code_group},
    )


def _pattern_of(window: str) -> re.Pattern[str] | None:
    """From what stands between one sequence and the next, if that is nearly always alike."""
    found = {code: [match.span() for match in re.finditer(code, window)] for code in _CODES}
    code = max(found, key=lambda code: sum(stop - start for start, stop in found[code]))
    longest = max((stop - start for start, stop in found[code]), default=0)
    spans = [(start, stop) for start, stop in found[code] if 2 * (stop - start) > longest]
    gaps = (window[stop:start] for (_, stop), (start, _) in pairwise(spans))
    shapes = Counter(re.sub(" +", " ", re.sub(NUMBER, "0", gap)).replace("\n ", "\n") for gap in gaps)
    for shape, count in shapes.most_common(1):
        if 2 * count > len(spans):
            # A record starts at the start of a line, or else at its sequence.
            cut = shape.rfind("\n") + 1 or len(shape)
            indent = " *+" * ("\n" in shape)
            return re.compile(f"({indent}{_like(shape[cut:])}(?P<code>{code}){_like(shape[:cut])})")
    return None


def _like(shape: str) -> str:
    patterns = {"0": f"({NUMBER})", " ": " ++"}
    return "\n *+".join("".join(patterns.get(c, re.escape(c)) for c in line) for line in shape.split("\n"))
