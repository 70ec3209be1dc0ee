"""Where each file of a results folder is, and setting a damaged one aside."""

import logging
import os
import re
import secrets
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from labs.engines import Space
from labs.errors import BadInput
from labs.files import patient, read_bytes, try_writing_in
from labs.problem import Problem
from labs.store import DamagedFile, write

logger = logging.getLogger(__name__)

CHECKPOINTS = "checkpoints"
DATABASE = "labs.sqlite"
IMPORTED = "imported.sqlite"
INCUMBENTS = "incumbents"
LOGS = "logs"
MARKERS = ".jobs"
WORKFLOW_LOCK = ".workflow.lock"
_PROBLEM_NAME = re.compile(r"(ordinary|skew)-([1-9][0-9]*)")
_RUN_NAME = re.compile(r"([0-9a-f]+)\.run")
_SHARD_NAME = re.compile(r"([0-9]+)-([0-9]+)\.sqlite")


@dataclass(frozen=True)
class Shard:
    """The positions `start … stop − 1` of a space: the work of one checkpoint file and one lock."""

    space: Space
    start: int
    stop: int

    @property
    def name(self) -> str:
        return f"{self.start}-{self.stop}"

    @property
    def model_seconds(self) -> float:
        share = (self.stop - self.start) / self.space.size
        return self.space.model_setup_seconds + self.space.model_seconds * share

    def __str__(self) -> str:
        return f"{self.space.problem}, {self.space.engine}, shard {self.name}"


def problem_folder(results: Path, problem: Problem) -> Path:
    return results / CHECKPOINTS / f"{problem.kind}-{problem.n}"


def space_folder(results: Path, space: Space) -> Path:
    return problem_folder(results, space.problem) / space.numbering


def checkpoint_path(results: Path, shard: Shard) -> Path:
    return space_folder(results, shard.space) / f"{shard.name}.sqlite"


def new_run() -> str:
    return secrets.token_hex(4)


def run_of(results: Path, space: Space) -> str:
    """The name that this folder's witnesses of a space bear. It is kept as the name of an empty file.

    Jobs that begin at once may each make one. That does no harm: their witnesses are only not joined.
    """
    folder = space_folder(results, space)
    if matches := list(filter(None, map(_RUN_NAME.fullmatch, names_in(folder)))):
        return matches[0][1]
    run = new_run()
    with suppress(OSError):  # the first checkpoint reports a folder that cannot be written
        (folder / f"{run}.run").touch()
    return run


def lock_path(path: Path) -> Path:
    """A file of its own: closing any descriptor of a database would drop the locks on it."""
    return path.with_suffix(".lock")


def names_in(folder: Path) -> list[str]:
    try:
        return sorted(patient(os.listdir)(folder))  # as text, since 10,000 shards make 20,000 names
    except (FileNotFoundError, NotADirectoryError):
        return []
    except OSError as error:
        raise BadInput(f"cannot read {folder}: {error.strerror}") from None


def problems_in(results: Path) -> list[Problem]:
    matches = map(_PROBLEM_NAME.fullmatch, names_in(results / CHECKPOINTS))
    return sorted(Problem("skew" if m[1] == "skew" else "ordinary", int(m[2])) for m in matches if m)


def numberings_in(results: Path, problem: Problem) -> list[str]:
    return [
        name for name in names_in(problem_folder(results, problem)) if re.fullmatch(r"[a-z-]+-[0-9]+", name)
    ]


def checkpoints_in(results: Path, space: Space, start: int = 0, stop: int | None = None) -> list[Path]:
    """The files that can hold work on `start … stop − 1`. A shard's name tells, so the others stay shut."""
    folder, end = space_folder(results, space), space.size if stop is None else stop

    def overlaps(name: str) -> bool:
        match = _SHARD_NAME.fullmatch(name)
        return int(match[1]) < end and start < int(match[2]) if match else name == IMPORTED

    return [folder / name for name in names_in(folder) if overlaps(name)]


def require_writable(folder: Path) -> None:
    """What can be told without writing."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise BadInput(f"cannot write to the results folder {folder}: {nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise BadInput(f"cannot write to the results folder {folder}: {nearest} does not allow it")


def make_writable(folder: Path) -> None:
    try:
        try_writing_in(folder)
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise BadInput(f"cannot write to the results folder {folder}: {reason}") from None


def set_aside(damage: DamagedFile) -> None:
    path = damage.path
    names = (path.with_name(f"{path.name}.damaged{f'-{index}' if index else ''}") for index in count())
    try:
        aside = next(name for name in names if not patient(name.exists)())
        with suppress(FileNotFoundError):  # another job was quicker
            if damage.content is not None and read_bytes(path) != damage.content:
                return  # and has written a good file since
            patient(path.rename)(aside)
    except OSError as error:
        raise BadInput(f"cannot set the damaged file {path} aside: {error.strerror}") from None
    if damage.sound:
        write(path, damage.sound)
    logger.warning(
        "%s is damaged (%s): set aside as %s; lost work is done again", path, damage.reason, aside.name
    )
