"""An optimiser's samples, from whatever holds them in Python to arrays of one length each."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labs import batches
from labs.batches import Spins
from labs.errors import BadInput
from labs.notations import Form
from labs.notations.arrays import spins_of
from labs.notations.names import count_rank, role_of
from labs.notations.shots import signs_of_each

Batch = tuple[Spins, NDArray[np.float64]]
"""Sequences of one length, one to a row, and the count of each."""

_WANTED = "give strings, rows of spins or bits, or a dict from either to its count"


def batches_in(samples: Any, form: Form | None, length: int | None) -> list[Batch]:
    """From a mapping of counts, an array, a data frame, or a collection of sequences."""
    if hasattr(samples, "columns"):
        return _batches_of_frame(samples, form, length)
    # A column of pandas has items too, but its keys may only number the rows.
    if hasattr(samples, "items") and not (hasattr(samples, "index") and samples.index.dtype.kind in "iu"):
        pairs = list(samples.items())
        items, counts = [key for key, _ in pairs], [count for _, count in pairs]
        if items and isinstance(items[0], Integral):
            items = [f"{key:#b}" if isinstance(key, Integral) else key for key in items]
        return _batches_of_items(items, counts, form, length)
    if hasattr(samples, "__array__"):
        if (array := np.atleast_1d(samples)).dtype.kind in "biuf":
            rows = spins_of(array).reshape(-1, array.shape[-1])
            return [(rows, np.ones(len(rows)))]
        samples = array.tolist()
    if not isinstance(samples, Iterable):
        raise BadInput(f"cannot score this {type(samples).__name__}: {_WANTED}")
    items = list(samples)
    items = [items] if items and isinstance(items[0], Real | np.bool) else items
    return _batches_of_items(items, [1] * len(items), form, length)


def batches_of(signs: Sequence[str], counts: Sequence[float]) -> list[Batch]:
    return [
        (batches.from_signs("".join(group)).reshape(len(group), -1), weights)
        for group, weights in _by_length(signs, counts)
    ]


def _batches_of_frame(frame: Any, form: Form | None, length: int | None) -> list[Batch]:
    """A data frame, with a spin in each numbered column as dimod makes it, or with a column of sequences."""
    labels = list(frame.columns)
    count = max(labels, key=lambda label: count_rank(str(label)), default="")
    counts = list(frame[count]) if count_rank(str(count)) else [1] * len(frame)
    if numbered := sorted(label for label in labels if isinstance(label, Integral)):
        return _batches_of_items(list(np.asarray(frame[numbered])), counts, form, length)
    named = [label for label in labels if role_of(str(label)) == "sequence"]
    if len(named) != 1:
        raise BadInput(
            "a data frame needs one column such as `bitstring`, or spins in the columns 0, 1, 2, …"
        )
    return _batches_of_items(list(frame[named[0]]), counts, form, length)


def _batches_of_items(
    items: list[Any], counts: list[Any], form: Form | None, length: int | None
) -> list[Batch]:
    for kind in set(map(type, counts)):
        if not issubclass(kind, Real):
            raise BadInput(f"this {kind.__name__} is no count: {_WANTED}")
    kinds = set(map(type, items))
    if all(issubclass(kind, str) for kind in kinds):
        return batches_of(signs_of_each(items, form, length), counts)
    for kind in kinds:
        if issubclass(kind, str) or not issubclass(kind, Sized):
            raise BadInput(f"cannot score this {kind.__name__} among the sequences: {_WANTED}")
    return [(_rows(group), weights) for group, weights in _by_length(items, counts)]


def _rows(group: list[Any]) -> Spins:
    try:
        array = np.array(group)
    except ValueError:
        array = np.empty(0)
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise BadInput(f"{group[0]!r:.40} is no row of spins or bits: {_WANTED}")
    return spins_of(array)


def _by_length(
    items: Sequence[Any], counts: Sequence[float]
) -> Iterator[tuple[list[Any], NDArray[np.float64]]]:
    lengths, weights = np.fromiter(map(len, items), int, len(items)), np.array(counts, float)
    for n in np.unique(lengths):
        rows = np.flatnonzero(lengths == n)
        yield [items[row] for row in rows.tolist()], weights[rows]
