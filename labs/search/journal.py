"""The file in which `labs search --results` keeps its streams. See docs/local-search.md, "Going on"."""

import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter

from labs import sequences
from labs.errors import BadInput
from labs.files import read_bytes, write_atomically
from labs.ledger import folder, incumbents, layout
from labs.ledger.incumbents import Incumbent
from labs.ledger.locks import try_lock
from labs.ledger.merge import is_sequence_of
from labs.problem import Problem
from labs.search.streams import Stream
from labs.store import DamagedFile

VERSION = 1
SOURCE = "labs search"


@dataclass(frozen=True)
class _Header:
    version: int


@dataclass(frozen=True)
class _Content(_Header):
    streams: Sequence[Stream]


_HEADER, _CONTENT = TypeAdapter(_Header), TypeAdapter(_Content)


@dataclass(frozen=True)
class Journal:
    results: Path
    problem: Problem
    path: Path

    def load(self) -> list[Stream]:
        try:
            data = read_bytes(self.path)
        except FileNotFoundError:
            return []
        except OSError as error:
            raise BadInput(f"cannot read {self.path}: {error.strerror}") from None
        try:
            if _HEADER.validate_json(data).version <= VERSION:
                return [self._checked(stream) for stream in _CONTENT.validate_json(data).streams]
        except (ValueError, OverflowError):
            layout.set_aside(DamagedFile(self.path, f"it holds no search of {self.problem}"))
            return []
        raise BadInput(f"{self.path} was written by a later version: upgrade labs, or use another --seed")

    def save(self, streams: Sequence[Stream]) -> None:
        """The best sequence becomes the incumbent of the folder, unless that has a better one."""
        if best := min(streams, key=lambda stream: stream.energy).best:
            incumbents.offer(self.results, self.problem, Incumbent(best.signs, SOURCE))
        write_atomically(self.path, _CONTENT.dump_json(_Content(VERSION, streams)) + b"\n")

    def _checked(self, stream: Stream) -> Stream:
        best, place = stream.best, stream.place
        listed = [best.signs] if best else []
        if place:
            random.Random().setstate((random.Random.VERSION, place.chance, None))
            listed += [*place.reached, *([place.best] if place.best else [])]
        if not all(is_sequence_of(self.problem, signs) for signs in listed):
            raise ValueError
        if (best and best.energy != sequences.energy(best.signs)) or (stream.steps and not best):
            raise ValueError
        if place and place.rounds and not (place.rounds > 0 and place.reached):
            raise ValueError
        return stream


@contextmanager
def opened(results: Path, problem: Problem, name: str) -> Iterator[Journal]:
    """For its one writer."""
    layout.make_writable(results)
    folder.restore(results)  # or the new folder of checkpoints would hide the proofs in labs.sqlite
    path = incumbents.folder_of(results, problem) / f"{name}.json"
    if (lock := try_lock(layout.lock_path(path))) is None:
        raise BadInput(f"this search of {problem} is already running in {results}: give another --seed")
    with lock:
        yield Journal(results, problem, path)
