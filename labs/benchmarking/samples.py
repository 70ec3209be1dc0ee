"""An optimiser's samples, from a file or whatever holds them in Python, as arrays of one length each."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from labs import batches
from labs.batches import Spins
from labs.errors import BadInput, BadLine, placed
from labs.notations import Hints, read
from labs.notations.arrays import spins_of
from labs.notations.columns import Found, sequences_in
from labs.notations.counts import ONCE, counts_of
from labs.notations.objects import read_objects
from labs.notations.reader import table_in
from labs.notations.reading import Column, Table, table_of

IF_NAMED = "\0"
"""As `Hints.seconds`: the first column with one of these names, if there is one."""
_TIMES = ("seconds", "cpu_seconds", "time", "runtime")
_WANTED = "give strings, rows of spins or bits, or a dict from either to its count"
# Any sample may start with zeros.
_NEEDS_A_LENGTH = "a sample written as a number does not show its length: give --length"


class Batch(NamedTuple):
    """Sequences of one length, one to a row, with the count of each and how that was found."""

    spins: Spins
    counts: NDArray[np.float64]
    counted: str = ONCE
    seconds: Any = None
    group: str | None = None


def batches_in_file(data: str | bytes, name: str, hints: Hints) -> list[Batch]:
    with placed(name):
        table = table_in(data, hints)
        own = [Column("file", [name] * len(table.lines))] * ("file" in hints.by)
        return _of_table(table._replace(columns=[*table.columns, *own]), hints)


def batches_in(samples: Any, hints: Hints) -> list[Batch]:
    """From a data frame, a SampleSet of dimod, a mapping, an array, or a collection of sequences."""
    if hasattr(samples, "record") and hasattr(samples, "variables"):
        record = samples.record
        rows = (
            [*spins.tolist(), count]
            for spins, count in zip(record.sample, record.num_occurrences, strict=True)
        )
        return _of_rows([*samples.variables, "num_occurrences"], rows, len(record), hints)
    if hasattr(samples, "itertuples"):
        has_index = samples.index.dtype.kind not in "iu"
        names = [samples.index.name or ""] * has_index + list(samples.columns)
        return _of_rows(names, samples.itertuples(index=has_index, name=None), len(samples), hints)
    # A column of pandas has items too, but its keys may only number the rows.
    if hasattr(samples, "items") and not (hasattr(samples, "index") and samples.index.dtype.kind in "iu"):
        return _of_mapping(dict(samples.items()), hints)
    if hasattr(samples, "__array__"):
        if (array := np.atleast_1d(samples)).dtype.kind in "biuf":
            return [_of_array(array, hints)]
        samples = array.tolist()
    if not isinstance(samples, Iterable):
        raise BadInput(f"cannot score this {type(samples).__name__}: {_WANTED}")
    items: list[Any] = [dict(item) if isinstance(item, Mapping) else item for item in samples]
    if items and all(isinstance(item, Real | np.bool) for item in items):
        return [_of_array(np.array(items), hints)]
    if all(isinstance(item, str) for item in items):
        return _of_strings(items, hints)
    items = [list(item) if isinstance(item, tuple) else item for item in items]
    return _of_table(read_objects([items], [0], hints), hints)


def _of_array(array: np.ndarray, hints: Hints) -> Batch:
    """Spins on the last axis, or the probability of each of the 2^N sequences, in the order of their bits."""
    n = array.size.bit_length() - 1
    is_distribution = array.shape == (2**n,) and n > 1 and array.min() >= 0 and abs(array.sum() - 1) < 1e-3
    are_counts = hints.length == n and array.shape == (2**n,) and (array % 1 == 0).all()
    if are_counts or (is_distribution and (hints.length == n or array.max() < 1)):
        states = np.flatnonzero(array)
        spins = np.stack([(states >> shift & 1).astype(np.int8) for shift in range(n)], axis=1)
        return Batch(2 * spins - 1, array[states].astype(float), "by the probability of each state")
    if is_distribution and array.dtype.kind == "f" and not hints.length:
        raise BadInput(f"this could be one sequence of {array.size} bits or probabilities: give --length")
    rows = spins_of(array).reshape(-1, array.shape[-1])
    return Batch(rows, np.ones(len(rows)))


def _of_mapping(samples: dict[Any, Any], hints: Hints) -> list[Batch]:
    keys, values = list(samples), list(samples.values())
    if keys and all(isinstance(key, Integral) for key in keys):
        # dimod gives one sample as {index: spin}.
        is_sample = sorted(keys) in (list(range(len(keys))), list(range(1, len(keys) + 1)))
        if is_sample and hints.length in (None, len(keys)) and all(value in (0, 1, -1) for value in values):
            return [_of_array(np.array([samples[key] for key in sorted(keys)], int), hints)]
        if all(isinstance(value, Real) for value in values):
            if hints.length is None:
                raise BadInput(_NEEDS_A_LENGTH)
            samples = {f"{key:0{hints.length}b}": value for key, value in samples.items()}
    return _of_table(read_objects([samples], [0], hints), hints, is_saved=False) if samples else []


def _of_strings(texts: list[str], hints: Hints) -> list[Batch]:
    """Each string is one sample. If they share no form, each is read as an argument would be."""
    try:
        return _of_rows(["sequence"], zip(texts), len(texts), hints) if texts else []
    except BadInput:
        if any("0x" in text.lower() for text in texts):
            raise
        known = {text: read(text, hints, is_argument=True).signs for text in dict.fromkeys(texts)}
        if any(signs[1:] for signs in known.values()):
            raise
        return _batches([known[text][0] for text in texts], [1.0] * len(texts), ONCE)


def _of_rows(names: list[Any], rows: Iterable[Any], size: int, hints: Hints) -> list[Batch]:
    return _of_table(table_of([Column(str(name)) for name in names], rows, [0] * size), hints)


def _of_table(table: Table, hints: Hints, is_saved: bool = True) -> list[Batch]:
    """Stated energies are ignored, since those of a model often lack its offset."""
    # What a flag picks for the counts is nothing else, even under a name such as `n`.
    picked = table.picked(hints.counts)[-1] if hints.counts and hints.counts.lower() != "none" else None
    by, timed = [table.picked(name)[0] for name in hints.by], _times_in(table, hints.seconds)
    columns = [column._replace(name="count") if column is picked else column for column in table.columns]
    found = sequences_in(table._replace(columns=columns), hints, to_check=False)
    _check_lengths(found, may_lose_zeros=is_saved and not hints.form)
    others = [column for column in table.columns if picked or not any(column is c for c in (*by, timed))]
    counts = counts_of(found._replace(table=table._replace(columns=others)), hints.counts)
    rows = found.values.rows
    groups = [", ".join(column.cells[row] for column in by) for row in rows] if by else None
    return _batches(found.signs, *counts, _seconds(table, timed)[rows] if timed else None, groups)


def _times_in(table: Table, wanted: str | None) -> Column | None:
    if wanted == IF_NAMED:
        return next((c for c in table.columns if c.name.lower() in _TIMES), None)
    return table.picked(wanted)[-1] if wanted and wanted.lower() != "none" else None


def _seconds(table: Table, column: Column) -> NDArray[np.float64]:
    """Unlike a count, a time often has three decimals. So a point is decimal, unless commas are about."""
    commas = [cell for cell in column.cells if "," in cell]
    if commas and all(re.fullmatch(r"[1-9]\d{0,2},\d{3}|\d+", cell) for cell in column.cells):
        raise BadInput(f"the comma in {commas[0]} may mark thousands or decimals: write it like 1200 or 1.2")
    hinted = column._replace(cells=[*column.cells, "0" if commas else "0.0"])
    return np.array(table.numbers(hinted, False), float)


def _check_lengths(found: Found, may_lose_zeros: bool) -> None:
    longest = max(map(len, found.signs))
    are_shorter = found.form == "bits" and may_lose_zeros and {s[0] for s in found.signs if len(s) < longest}
    for signs, cell, line, length in zip(
        found.signs, found.values.cells, found.values.lines, found.values.lengths, strict=True
    ):
        if length is None and (found.form == "hex" or cell.startswith("0b")):
            raise BadLine(line, _NEEDS_A_LENGTH)
        if length is None and len(signs) < longest and cell.isdigit() and are_shorter == {"+"}:
            cause = "every shorter bit string starts with 1, as if it had lost its leading zeros"
            raise BadLine(line, f"{cause}: keep them as text, or give --format bits if the lengths do differ")
        if length not in (None, len(signs)):
            raise BadLine(line, f"the stated length is {length}, but a sequence has length {len(signs)}")


def _batches(
    signs: list[str], counts: list[float], counted: str, seconds: Any = None, groups: Any = None
) -> list[Batch]:
    """One for each group and length."""
    weights, found = np.array(counts, float), []
    members: dict[tuple[str | None, int], list[int]] = defaultdict(list)
    for row, key in enumerate(zip(groups or [None] * len(signs), map(len, signs), strict=True)):
        members[key].append(row)
    for (group, n), rows in members.items():
        spins = batches.from_signs("".join(map(signs.__getitem__, rows))).reshape(-1, n)
        found.append(Batch(spins, weights[rows], counted, None if seconds is None else seconds[rows], group))
    return found
