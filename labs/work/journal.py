"""The file in which a local search keeps its streams. See docs/local-search.md, "Going on"."""

import json
import random
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from labs import sequences
from labs.errors import BadInput
from labs.files import read_bytes, write_atomically
from labs.ledger import incumbents, layout
from labs.ledger.merge import is_sequence_of
from labs.problem import Problem
from labs.proof import Incumbent
from labs.store import DamagedFile
from labs.work.streams import Stream

VERSION = 1
_STREAMS = TypeAdapter(list[Stream])


@dataclass(frozen=True)
class Journal:
    results: Path
    problem: Problem
    name: str
    source: str
    """What the folder says of an incumbent that this search has found."""

    @property
    def path(self) -> Path:
        return incumbents.folder_of(self.results, self.problem) / f"{self.name}.json"

    def load(self) -> list[Stream]:
        """For the holder of its lock, who sets a damaged file aside. labs.sqlite may have the streams too."""
        try:
            is_sound = bool(self.streams_in(json.loads(read_bytes(self.path))))
        except FileNotFoundError:
            is_sound = True
        except OSError as error:
            raise BadInput(f"cannot read {self.path}: {error.strerror}") from None
        except (json.JSONDecodeError, UnicodeError):
            is_sound = False
        if not is_sound:
            layout.set_aside(DamagedFile(self.path, f"it holds no search of {self.problem}"))
        return self.streams_in(incumbents.saved_searches(self.results, self.problem).get(self.name))

    def streams_in(self, content: Any) -> list[Stream]:
        """There are none if it is no search of this problem."""
        try:
            if content["version"] <= VERSION:
                return [self._checked(stream) for stream in _STREAMS.validate_python(content["streams"])]
        except (ValueError, OverflowError, TypeError, KeyError):
            return []
        raise BadInput(f"{self.path} was written by a later version: upgrade labs, or use another folder")

    def save(self, streams: list[Stream]) -> None:
        """The best sequence becomes the incumbent of the folder, unless that has a better one."""
        if best := min(streams, key=lambda stream: stream.energy).best:
            incumbents.offer(self.results, self.problem, Incumbent(best.signs, self.source))
        content = {"version": VERSION, "streams": _STREAMS.dump_python(streams)}
        write_atomically(self.path, json.dumps(content, separators=(",", ":")) + "\n")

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
