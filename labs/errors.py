"""Failures that a user can act on. The command line prints each as one line, with no traceback."""

import operator
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from numbers import Real
from typing import Any

_NO_MEMORY = re.compile(
    "[Cc]annot allocate memory|failed to map segment|cannot map zero-fill pages"
    # CPython raises these SystemErrors where an allocation of its own fails during an import.
    "|error return without exception set|<built-in function exec> returned NULL without"
)


class LabsError(Exception):
    """A failure whose message names the cause and the way out."""

    exit_code = 1


class BadInput(LabsError, ValueError):
    """An argument, file or setting that cannot be used."""

    exit_code = 2


class BadLine(BadInput):
    """Bad input whose line is known. `placed` adds the file."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class CheckFailed(LabsError):
    """A result that does not hold up: an audit, a self-test, or two engines that disagree."""


class OutOfMemory(LabsError):
    def __init__(self) -> None:
        super().__init__(
            "out of memory: what was saved is whole; use fewer cores, or allow more memory "
            "(`labs estimate N` shows what a length needs), then run the same command again"
        )


def whole_number(name: str, value: Any, least: int = 1) -> int:
    with suppress(TypeError):
        if not isinstance(value, bool) and operator.index(value) >= least:
            return operator.index(value)
    raise BadInput(f"{name} must be a whole number from {least} up, not {value!r}")


def seconds_in(name: str, value: object) -> float:
    if not (isinstance(value, Real) and float(value) > 0):
        raise BadInput(f"{name} must be a number of seconds above 0, not {value!r}")
    return float(value)


def excerpt(text: str) -> str:
    text = " ".join(text[:200].split())
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def place(name: str, line: int) -> str:
    """The start of a message about a line of a file. An argument has no name, and JSON no lines."""
    if not name:
        return f"line {line}: " if line > 1 else ""
    return f"{name}, line {line}: " if line else f"{name}: "


@contextmanager
def placed(name: str) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise BadInput(f"{place(name, error.line if isinstance(error, BadLine) else 0)}{error}") from None


@contextmanager
def lack_of_memory_explained() -> Iterator[None]:
    """A library that cannot be loaded for lack of memory raises some other error, with that as its cause."""
    try:
        yield
    except Exception as error:
        cause: BaseException | None = error
        while cause and not isinstance(cause, LabsError):
            if isinstance(cause, MemoryError) or _NO_MEMORY.search(str(cause)):
                raise OutOfMemory from error
            cause = cause.__cause__ or cause.__context__
        raise
