"""An optimiser's samples: sequences, and how often each came up. See docs/notations.md, "Samples"."""

import re
from contextlib import suppress
from dataclasses import dataclass

from labs.errors import BadInput
from labs.notations import bare_counts, repeats
from labs.notations.codes import read_code
from labs.notations.fields import energy_of
from labs.notations.forms import Form, from_bits
from labs.notations.names import is_remark, words_in
from labs.notations.reader import decoded, placed, read
from labs.notations.reading import BadLine, Reading, excerpt, on_line
from labs.text import plain

_HEAD = 100_000
_NUMBERED_SHOT = re.compile(r"\b(?:shot|sample)[ #]*\d+ *: *(?=[01]{2,}\b)", re.IGNORECASE)
_ROWS_LEFT_OUT = re.compile(r"^[. ]*\.\. +\.\.[. ]*$", re.MULTILINE)
# Any sample may start with zeros.
NEEDS_A_LENGTH = "a sample written as a number does not show its length: give --length"


@dataclass
class Shots:
    signs: list[str]
    counts: list[float]
    warnings: list[str]


def read_shots(
    text: str | bytes,
    name: str = "",
    form: Form | None = None,
    length: int | None = None,
    column: str | None = None,
) -> Shots:
    """Takes what `read` takes. A sequence with no count is one shot."""
    text = decoded(text, name)
    if isinstance(text, bytes):
        from labs.notations import arrays  # numpy is slow to import

        with placed(name):
            signs = signs_of_each(arrays.texts_of(text), form, length)
        shots = Shots(signs, [1.0] * len(signs), [])
    else:
        with placed(name):
            text, warnings = _prepared(text) if form in (None, "bits", "signs") else (text, [])
        shots = _from_text(text, name, form, length, column)
        shots.warnings += warnings
    with placed(name):
        require_length(set(map(len, shots.signs)), length)
    return shots


def signs_of_each(texts: list[str], form: Form | None, length: int | None) -> list[str]:
    """One sequence from each text. Spaces may group bits, as between Qiskit's registers."""
    joined = "\n".join(texts).replace(" ", "")
    if form in (None, "bits", "signs") and re.fullmatch(r"[01\n]*|[-+\n]*", joined):
        signs = from_bits(joined).split("\n")
        if len(signs) == len(texts) and min(map(len, signs), default=0) > 1:
            return signs
    if length is None and (form == "hex" or re.search("0[xb]", joined, re.IGNORECASE)):
        raise BadInput(NEEDS_A_LENGTH)
    texts = [text[2:].zfill(length or 0) if text.startswith("0b") else text for text in texts]
    known = {text: read_code(plain(text), form, length) for text in dict.fromkeys(texts)}
    return [known[text] for text in texts]


def require_length(lengths: set[int], length: int | None) -> None:
    if length is not None and (wrong := lengths - {length}):
        raise BadInput(f"the stated length is {length}, but a sequence has length {min(wrong)}")


def _prepared(text: str) -> tuple[str, list[str]]:
    """The reader cannot know that every line is a shot. This makes that plain."""
    head = text if len(text) <= _HEAD else text[:_HEAD].rpartition("\n")[0] or text[:_HEAD]
    if gap := _ROWS_LEFT_OUT.search(head):
        raise BadLine(
            head.count("\n", 0, gap.start()) + 1, "this printed table leaves out rows: save it as CSV"
        )
    if _NUMBERED_SHOT.search(head):
        return _NUMBERED_SHOT.sub("bitstring: ", text), []
    return bare_counts.marked(text, head)


def _from_text(text: str, name: str, form: Form | None, length: int | None, column: str | None) -> Shots:
    def shots_in(text: str) -> Shots:
        readings = read(text, name, form, length, column)
        with placed(name):
            return _counted(readings)

    if run := repeats.find(text):
        shots = shots_in(run.abridged)
        with suppress(BadInput):  # a marker may be absurd in its place
            if middle := run.middle(read(run.probe, name, form, length, column), shots.signs, shots.counts):
                return Shots(shots.signs + middle[0], shots.counts + middle[1], shots.warnings)
    return shots_in(text)


def _counted(readings: list[Reading]) -> Shots:
    warnings = [line for reading in readings for line in reading.warning.splitlines()]
    names = list(dict.fromkeys(reading.field for reading in readings))
    # Beside the samples, a sequence such as the best one is a remark, and so is one with no count.
    kept = {name for name in names if not is_remark(name)} or set(names)
    counted = kept & {reading.field for reading in readings if reading.shots is not None}
    kept = counted or kept
    readings = [reading for reading in readings if reading.field in kept]
    if not counted and len(readings) > 1 and (warnings or any(kept)):
        warnings.append("found no numbers under the name `count`, so each sequence is one shot")
    warnings += [f"what stands under {excerpt(name)} was passed over" for name in names if name not in kept]
    _refuse_doubtful(readings, bool(counted))
    stating = (each for each in readings if each.stated_energy is not None)
    if misstated := next(filter(None, (each.mismatches(energy_of(each.signs)) for each in stating)), None):
        warnings.append(f"{misstated[0]}; the scores use the true energies")
    bits = [each.signs for each in readings if each.form == "bits" and each.stated_length is None]
    longest = max(map(len, bits), default=0)
    if {signs[0] for signs in bits if len(signs) < longest} == {"+"}:
        warnings.append("every shorter bit string starts with 1: a program may have dropped leading zeros")
    counts = [1.0 if reading.shots is None else reading.shots for reading in readings]
    return Shots([reading.signs for reading in readings], counts, list(dict.fromkeys(warnings)))


def _refuse_doubtful(readings: list[Reading], have_counts: bool) -> None:
    name_of_length: dict[int, str] = {}
    for reading in readings:
        signs, other = reading.signs, name_of_length.setdefault(len(reading.signs), reading.field)
        with on_line(reading.line):
            if have_counts and (reading.shots is None or reading.shots < 0):
                raise BadInput("this sequence has no count that is a plain number, such as 1200 or 0.25")
            if reading.form == "hex" and reading.stated_length is None:
                raise BadInput(NEEDS_A_LENGTH)
            if reading.stated_length not in (None, len(signs)):
                raise BadInput(reading.mismatches(energy_of(signs))[0])
            if words_in(other) != words_in(reading.field):  # `run1` and `run2` are one experiment
                both = f"{excerpt(other)} and {excerpt(reading.field)}"
                raise BadInput(f"there are samples under both {both}: pick one with --column")
