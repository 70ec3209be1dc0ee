"""The command line: arguments in, text out. Each module adds its commands to `app`."""

import atexit
import gc
import importlib
import io
import os
import pkgutil
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

import typer

from labs.cli.app import app
from labs.errors import LabsError, lack_of_memory_explained


def load_commands() -> typer.Typer:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    return app


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    # A third of a command's fixed cost is the collector going over numba's modules, on the way in and out.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    try:
        with lack_of_memory_explained(), _guarded_output():
            status = load_commands()(arguments, prog_name="labs", standalone_mode=False)
    except LabsError as error:
        _fail(str(error), error.exit_code)
    except typer.TyperException as error:
        _fail(_usage_message(error), error.exit_code)
    sys.exit(status)


class _StandardOutput(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            # What is still buffered must not fail again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            if isinstance(error, BrokenPipeError):
                sys.exit(128 + signal.SIGPIPE)
            raise LabsError(f"cannot write to standard output: {error.strerror}") from None


@contextmanager
def _guarded_output() -> Iterator[None]:
    """Whatever writes to standard output, a failure is a `LabsError`, and a closed pipe a quiet exit."""
    if sys.stdout is sys.__stdout__:
        # A closed one is None, and `print` would drop the result in silence. Its stand-in refuses writes.
        given: Any = sys.stdout or os.fdopen(os.open(os.devnull, os.O_RDONLY), closefd=False)
        sys.stdout = io.TextIOWrapper(
            io.BufferedWriter(_StandardOutput(given.fileno(), "w", closefd=False)),
            given.encoding,
            errors="backslashreplace",  # a result must not be lost because the terminal lacks a character
            line_buffering=given.line_buffering or given.write_through,
        )
    try:
        yield
    finally:
        sys.stdout.flush()


def _usage_message(error: typer.TyperException) -> str:
    context = getattr(error, "ctx", None)
    message = " ".join(error.format_message().split())
    return f"{message.rstrip('.')} (see `{context.command_path if context else 'labs'} --help`)"


def _fail(message: str, status: int) -> NoReturn:
    print(f"labs: {message}", file=sys.stderr)
    sys.exit(status)
