"""Reading and writing files that a crash, another process or a network filesystem may disturb."""

import contextlib
import errno
import functools
import os
import tempfile
import time
import uuid
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import ParamSpec, TypeVar

from labs.errors import BadInput

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")
Chunks = Callable[[], Iterable[bytes]]
"""Gives a file's content from its start at each call, since a write may have to begin again."""

PASSING_ERRORS = (errno.ESTALE, errno.EIO, errno.ENOLCK)
# Together well within the 70 seconds that a scheduler leaves a job for its last save.
PAUSES = (0.05, 0.2, 0.75, 2, 4, 8)
_NAME_IN_DRAFT = 50  # characters, so that the name of a draft is never too long


def patient(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Call it again after each error that passes on a network filesystem, for 15 seconds."""

    @functools.wraps(function)
    def with_retries(*arguments: Arguments.args, **options: Arguments.kwargs) -> Value:
        for pause in PAUSES:
            try:
                return function(*arguments, **options)
            except OSError as error:
                if error.errno not in PASSING_ERRORS:
                    raise
            time.sleep(pause)
        return function(*arguments, **options)

    return with_retries


@patient
def read_bytes(path: Path) -> bytes:
    return path.read_bytes()


def write_atomically(path: Path, content: str | bytes | Chunks) -> None:
    """Replace `path` with `content` (text as UTF-8), making its folder. A failure keeps the old file."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    try:
        _replace(path, data if callable(data) else lambda: [data])
    except OSError as error:
        raise BadInput(f"cannot write {path}: {error.strerror}") from error


def remove_drafts(path: Path) -> None:
    """Clear what killed writers of `path` left. Only its one writer may call this."""
    for draft in path.parent.glob(f".{path.name[:_NAME_IN_DRAFT]}.*.tmp"):
        with contextlib.suppress(OSError):
            draft.unlink()


@patient
def try_writing_in(folder: Path) -> None:
    """Make the folder. Raises OSError unless it takes a new file."""
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()


def user_cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111 (never raises)


def find_a_cache(results: Path) -> None:
    """With no home to write to, jobs still compile only once, and Snakemake can start inside them."""
    try:
        try_writing_in(user_cache())
    except OSError:
        os.environ["XDG_CACHE_HOME"] = str(results.absolute() / ".cache")


@patient
def _replace(path: Path, chunks: Chunks) -> None:
    draft = path.parent / f".{path.name[:_NAME_IN_DRAFT]}.{uuid.uuid4().hex}.tmp"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.writelines(chunks())
            file.flush()
            os.fsync(file.fileno())
        try:
            draft.replace(path)
        except FileNotFoundError as error:
            # Where locks do nothing, a second job on a shard takes our draft for a dead one's.
            raise OSError(errno.ESTALE, error.strerror) from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    # Makes the rename outlast a power cut. Some network filesystems refuse, and do not need it.
    with contextlib.suppress(OSError), contextlib.ExitStack() as stack:
        stack.callback(os.close, folder := os.open(path.parent, os.O_RDONLY))
        os.fsync(folder)
