"""The one form in which a whole column is read. Where two fit and differ, and nothing decides, it refuses."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from labs.errors import BadInput, BadLine, excerpt
from labs.notations.codes import fault_of, read_code
from labs.notations.forms import Form
from labs.notations.names import role_of
from labs.summary import summarise

MAX_SPINS = 100_000_000
# Where nothing else has the stated length, a stated energy may vouch for any of these.
_DOUBTFUL: list[Form] = ["hex", "hex-padded-right", "skew-half"]
_Readings = dict[Form, list[str]]


class Values(NamedTuple):
    """The cells of the sequences, with the row, the line and the statements of each."""

    name: str
    cells: Sequence[str]
    rows: Sequence[int]
    lines: Sequence[int]
    lengths: Sequence[int | None]
    energies: Sequence[int | None]

    def cut(self, between: str) -> "Values":
        """A cell may hold several sequences, or none, as for a length that has no energy yet."""
        cuts = ((at, each.strip()) for at, cell in enumerate(self.cells) for each in re.split(between, cell))
        kept = [(at, each) for at, each in cuts if each or (self.energies[at] and not self.cells[at][1:])]
        return self.taken([at for at, _ in kept])._replace(cells=[each for _, each in kept])

    def taken(self, indices: Sequence[int]) -> "Values":
        columns: list[Any] = [[column[at] for at in indices] for column in self[1:]]
        return Values(self.name, *columns)


def choose(values: Values, form: Form | None) -> tuple[Form, list[str]]:
    found = fitting(values, form) if any(values.lengths) else {}
    more = _DOUBTFUL * (any(values.lengths) and {*found} <= {*_DOUBTFUL} and not form)
    attempts = {} if found else {f: _read(values, f, bool(form), False) for f in _forms(values, form)[0]}
    found = found or {each: signs for each, signs in attempts.items() if len(signs) == len(values.cells)}
    if {"bits", "spins"} & set(found) and (values.name or not values.cells[0].isdigit()):
        found.pop("runs", None)  # all ones: as runs they would give the same class
    if any(values.energies[:100]):
        found = _confirmed(found, values) or _confirmed(fitting(values, form, more), values) or found
    if not found:
        at, farthest = max((len(signs), each) for each, signs in attempts.items())
        raise BadLine(values.lines[at], fault_of(values.cells[at], farthest if at else form))
    (first, signs), *others = found.items()
    for other, its_signs in others:
        at = next((at for at, each in enumerate(signs) if each != its_signs[at]), -1)
        # With 0x the spare bits are on the left, unless something stated rules that out.
        if at >= 0 and not (other == "hex-padded-right" and "x" in values.cells[at].lower()):
            both = f"could be {first} or {other}: give --format {first} or --format {other}"
            raise BadLine(values.lines[at], f"{excerpt(values.cells[at])} {both}")
    return first, signs


def fitting(values: Values, form: Form | None, more: Iterable[Form] = ()) -> _Readings:
    """The readings that have every stated length."""
    attempts = ((each, _read(values, each, True, True)) for each in [*_forms(values, form)[1], *more])
    return {each: signs for each, signs in attempts if len(signs) == len(values.cells)}


def _forms(values: Values, form: Form | None) -> tuple[list[Form], list[Form]]:
    """Those that need no length, and those that a length allows."""
    name, text = values.name.lower(), "\n".join(values.cells[:1000]).lower()
    if form or re.search(r"run.?length|\brle\b", name):
        return [form or "runs"], [form or "runs"]
    if "hex" in name or text.count("0x") > text.count("\n"):
        # Tables of long skew-symmetric sequences often give the first half alone.
        return ["hex"], _DOUBTFUL[: 3 if (values.lengths[0] or 0) > 64 else 2]
    # Bare hex has just the digits that its length needs, and is neither bits nor run lengths.
    digits = set(text) - {"1", "\n"}
    is_hex = digits & set("abcdef") or (digits > {"0"} and role_of(values.name) == "sequence")
    widths = zip((len(re.sub(r"\\\w+|\W", "", cell)) for cell in values.cells), values.lengths, strict=True)
    is_hex = is_hex and all(length and width == (length + 3) // 4 for width, length in widths)
    forms: list[Form] = ["signs", "bits", "spins", "runs"]
    plain = forms[:3] if re.search("bit|sign|spin|oct|dec", name) else forms
    return plain, forms + _DOUBTFUL[:2] if is_hex else forms


def _read(values: Values, form: Form, vouched: bool, must_fit: bool) -> list[str]:
    """Up to the first cell that has no such reading."""
    found, spins = [], 0
    for cell, length in zip(values.cells, values.lengths, strict=True):
        signs = read_code(cell, form, length, vouched)
        if not signs or (must_fit and length and length != len(signs)):
            break
        if (spins := spins + len(signs)) > MAX_SPINS:
            raise BadInput(f"the sequences have more than the limit of {MAX_SPINS:,} spins in all")
        found.append(signs)
    return found


def _confirmed(readings: _Readings, values: Values) -> _Readings:
    """Those with the first energies stated. The rest are checked later, like any other."""
    stated = [(at, energy) for at, energy in enumerate(values.energies[:100]) if energy]
    return {f: s for f, s in readings.items() if all(summarise(s[at]).energy == e for at, e in stated)}
