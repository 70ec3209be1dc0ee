"""The functions that `import labs` offers beside `solve`. None of them prints. See docs/python.md."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labs import batches, notations, sequences, standing
from labs.batches import Spins
from labs.benchmarking import models, optima, scores
from labs.benchmarking.samples import batches_in, batches_in_file
from labs.benchmarking.scaling import Fit, fit  # noqa: F401 (`import labs` offers them)
from labs.benchmarking.scores import Score
from labs.errors import BadInput, placed, whole_number
from labs.notations import Form, Hints, arrays
from labs.notations.forms import FORMS, check_length
from labs.problem import Problem
from labs.published import Known
from labs.standing import Best
from labs.text import read_data


def parse(
    text: str, *, length: int | None = None, format: Form | None = None, column: str | None = None
) -> str:
    """The signs of the one sequence in a text, in any notation."""
    found = parse_all(text, length=length, format=format, column=column)
    if len(found) > 1:
        raise BadInput(f"the text holds {len(found)} sequences: use parse_all")
    return found[0]


def parse_all(
    text: str, *, length: int | None = None, format: Form | None = None, column: str | None = None
) -> list[str]:
    """The signs of every sequence in a text. A length that one of them does not have is an error."""
    if not isinstance(text, str):
        raise BadInput(f"expected a string, not this {type(text).__name__}")
    hints = _hints(format, length, column)
    try:
        with placed(""):
            signs = notations.read(text, hints, is_argument=True).signs
    except BadInput as error:
        raise BadInput(_with_keywords(str(error))) from None
    _require_length(set(map(len, signs)), length)
    return signs


def format(sequence: ArrayLike, format: Form = "signs") -> str:
    """One sequence in any form."""
    return notations.write(_signs(sequence), _checked(format))


def canonical(sequence: ArrayLike) -> str:
    """The signs of the member that stands for the class of a sequence."""
    return sequences.canonical(_signs(sequence))


def spins(sequence: ArrayLike) -> NDArray[np.int64]:
    """A sequence, or a batch of them, as an array of ±1."""
    return _spins(sequence).astype(np.int64)


def autocorrelation(sequence: ArrayLike) -> NDArray[np.int64]:
    """C_1 … C_{N−1}, along the last axis."""
    return batches.autocorrelation(_spins(sequence))


def energy(sequence: ArrayLike) -> Any:
    """The exact energy: an int for one sequence, an array for a batch."""
    energies = batches.energy(_spins(sequence))
    return energies if energies.ndim else int(energies)


def merit_factor(sequence: ArrayLike) -> Any:
    """N² / 2E: a float for one sequence, an array for a batch."""
    array = _spins(sequence)
    factors = array.shape[-1] ** 2 / (2 * batches.energy(array).astype(float))
    return factors if factors.ndim else float(factors)


def known(n: int, *, skew: bool = False) -> Known | None:
    """The least energy known for a length, with its classes and source, or None."""
    return standing.best_known(_problem(n, skew))


def best(n: int, skew: bool = False) -> Best:
    """The best sequence that we have or can construct, up to length 100,000."""
    return standing.best(_problem(n, skew))


def ground_states(n: int, skew: bool = False, *, results: str | os.PathLike[str] | None = None) -> Spins:
    """Every optimal sequence, one to a row. With `results`, from the proof in that folder."""
    classes = optima.optimal_classes(_problem(n, skew), None if results is None else Path(results))
    return np.array([batches.from_signs(signs) for signs in optima.members(classes)])


def terms(n: int) -> tuple[list[models.Term], int]:
    """The `(coefficient, indices)` and the offset for which E = offset + Σ coefficient · Π s[i]."""
    every_term, offset = models.terms(int(n) if isinstance(n, np.integer) else n)
    return list(every_term), offset


def score(
    samples: Any,
    *,
    skew: bool = False,
    length: int | None = None,
    format: Form | None = None,
    column: str | None = None,
    counts: str | None = None,
    by: str | Sequence[str] = (),
    seconds: str | None = None,
) -> list[Score]:
    """One score for each group and length, shortest first.

    Args:
        samples: A mapping from sequences to their counts or probabilities; sequences, as a list or an
            array with the spins on its last axis; the probabilities of all 2^N sequences; a data frame;
            dimod's `SampleSet`; or the text or `Path` of a file that `labs score` reads.
        skew: Compare with the skew-symmetric optimum. Each sample must be skew-symmetric.
        length, format, column: As for `parse`.
        counts: The column or key of the counts, or "none" to count each record once.
        by, seconds: The columns or keys that part the samples into groups, and that of each shot's time.
    """
    names = [*map(str, by)] if isinstance(by, list | tuple) else [str(by)] * (by is not None)
    hints = _hints(format, length, column, counts)._replace(by=names, seconds=seconds and str(seconds))
    try:
        if isinstance(samples, str) and re.fullmatch(r"\S+\.[a-z]{3,5}", samples):
            raise BadInput(f"to score a file, give Path({samples!r})")
        if isinstance(samples, os.PathLike):
            found = batches_in_file(read_data(samples), os.fspath(samples), hints)
        elif isinstance(samples, str):
            found = batches_in_file(samples, "", hints)
        else:
            found = batches_in(samples, hints)
        if (names and found and found[0].group is None) or (seconds and found and found[0].seconds is None):
            raise BadInput("`by` and `seconds` name columns: give a table, a data frame or a list of dicts")
        _require_length({batch.spins.shape[1] for batch in found}, length)
    except BadInput as error:
        raise BadInput(_with_keywords(str(error))) from None
    return scores.scores(found, "skew" if skew else "ordinary")


def _problem(n: int, skew: bool) -> Problem:
    return Problem("skew" if skew else "ordinary", whole_number("a length", n, least=3))


def _hints(form: Form | None, length: int | None, column: str | None, counts: str | None = None) -> Hints:
    if not isinstance(length, int | np.integer | None):
        raise BadInput(f"the length must be a whole number, not {length!r}")
    if length is not None:
        check_length(length := int(length))
    return Hints(form and _checked(form), length, column and str(column), counts and str(counts))


def _checked(form: Form) -> Form:
    if form not in FORMS:
        raise BadInput(f"the format must be one of {', '.join(FORMS)}, not {form!r}")
    return form


def _require_length(lengths: set[int], length: int | None) -> None:
    if length is not None and (wrong := lengths - {length}):
        raise BadInput(f"the stated length is {length}, but a sequence has length {min(wrong)}")


def _with_keywords(message: str) -> str:
    """The reader's advice names the flags of the command line."""
    message = re.sub(r"--format (signs|bits|spins|runs|hex[-a-z]*|skew-half)", r'format="\1"', message)
    message = re.sub(r"--counts (?:'([^']*)'|(none|\d+))", r'counts="\1\2"', message)
    return re.sub(r"--(format|length|column)\b", r"\1=", message)


def _signs(sequence: ArrayLike) -> str:
    array = _spins(sequence)
    if array.ndim > 1:
        raise BadInput(f"expected one sequence, not a batch of shape {array.shape}")
    return sequences.from_spins(array.tolist())


def _spins(sequence: ArrayLike) -> Spins:
    if isinstance(sequence, str):
        return batches.from_signs(parse(sequence))
    try:
        array = np.asarray(sequence)
        if array.dtype.kind in "UO" and array.ndim == 1 and all(isinstance(item, str) for item in array):
            array = np.array([_spins(str(text)) for text in array])
    except BadInput:
        raise
    except ValueError:
        raise BadInput("the sequences of a batch must have one length") from None
    if array.ndim == 0 or array.dtype.kind not in "biuf":
        raise BadInput(f"expected a string or an array of spins or bits, not this {type(sequence).__name__}")
    return arrays.spins_of(array)
