"""Reading labs.sqlite, which is one more source of work beside the files in checkpoints/."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from labs import store
from labs.errors import LabsError
from labs.files import read_bytes
from labs.ledger import layout
from labs.problem import Problem
from labs.proof import Incumbent
from labs.store import DamagedFile, Record

OnDamage = Callable[[DamagedFile], object]
"""What to do about a damaged file. If it returns, the file is left out."""


@dataclass
class Kept:
    """All the work on one problem."""

    records: list[Record] = field(default_factory=list)
    """One for each numbering."""
    incumbent: Incumbent | None = None
    searches: dict[str, Any] = field(default_factory=dict)
    """The JSON of each saved local search, by its name."""


def read(results: Path, on_damage: OnDamage = lambda damage: None) -> dict[Problem, Kept]:
    """Damage is passed over by default, since every command begins with a survey that deals with it."""
    path = results / layout.DATABASE
    try:
        return _parsed(path, read_bytes(path))
    except (FileNotFoundError, NotADirectoryError):
        pass
    except OSError as error:
        raise LabsError(f"cannot read {path}: {error.strerror}") from None
    except DamagedFile as damage:
        on_damage(damage)
    return {}


def kept(results: Path, problem: Problem) -> Kept:
    return read(results).get(problem, Kept())


@lru_cache(maxsize=1)
def _parsed(path: Path, content: bytes) -> dict[Problem, Kept]:
    """Every shard asks, and the file seldom changes. `content` tells the cache when it has."""
    found: dict[Problem, Kept] = defaultdict(Kept)
    for record in store.read(path):
        found[record.proof.problem].records.append(record)
    for problem, row in store.read_rows(path, "incumbents"):
        found[problem].incumbent = Incumbent(str(row.signs), str(row.source))
    for problem, row in store.read_rows(path, "searches"):
        found[problem].searches[row.name] = row.content
    return dict(found)
