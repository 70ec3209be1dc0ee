"""The best known sequence of a problem, shared between its shards as one small file for each energy."""

import json
import logging
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from labs import sequences
from labs.errors import BadInput, placed
from labs.files import read_bytes, write_atomically
from labs.ledger import database, layout
from labs.ledger.merge import is_sequence_of
from labs.problem import Problem
from labs.proof import Incumbent
from labs.store import DamagedFile
from labs.text import read_data

logger = logging.getLogger(__name__)


def best_of(candidates: Iterable[Incumbent | None]) -> Incumbent | None:
    """The first of the least energy."""
    return min(filter(None, candidates), key=lambda incumbent: incumbent.energy, default=None)


def shared(results: Path, problem: Problem, repair: bool = False) -> Incumbent | None:
    """The best that any job has offered, re-evaluated. A damaged file is passed over, or set aside."""
    kept = database.kept(results, problem).incumbent
    is_sound = kept and is_sequence_of(problem, kept.signs) and kept.signs == sequences.canonical(kept.signs)
    return best_of([kept if is_sound else None, _in_files(results, problem, repair)])


def _in_files(results: Path, problem: Problem, repair: bool) -> Incumbent | None:
    folder = folder_of(results, problem)
    stems = (name.removesuffix(".json") for name in layout.names_in(folder))
    for energy in sorted(int(stem) for stem in stems if stem.isdecimal()):
        path = folder / f"{energy}.json"
        try:
            stored = json.loads(read_bytes(path))
            incumbent = Incumbent(sequences.canonical(stored["signs"]), str(stored["source"]))
            if is_sequence_of(problem, incumbent.signs) and incumbent.energy == energy:
                return incumbent
        except OSError:
            continue
        except (ValueError, TypeError, KeyError, AttributeError):
            pass
        if repair:
            layout.set_aside(DamagedFile(path, f"it holds no sequence of energy {energy}"))
    return None


def offer(results: Path, problem: Problem, candidate: Incumbent) -> Incumbent:
    """Share `candidate` if it is better than any so far, and return the best."""
    best = shared(results, problem, repair=True)
    if best and best.energy <= candidate.energy:
        return best
    content = json.dumps({"signs": candidate.signs, "source": candidate.source})
    write_atomically(folder_of(results, problem) / f"{candidate.energy}.json", content + "\n")
    logger.info("%s: incumbent of energy %d, from %s", problem, candidate.energy, candidate.source)
    return candidate


def saved_searches(results: Path, problem: Problem) -> dict[str, Any]:
    """The JSON of each local search, by name: from its file or labs.sqlite, whichever is further on."""
    folder, found = folder_of(results, problem), dict(database.kept(results, problem).searches)
    for path in (folder / name for name in layout.names_in(folder)):
        if path.suffix == ".json" and not path.stem.isdecimal():
            with suppress(OSError, ValueError):
                found[path.stem] = max(json.loads(read_bytes(path)), found.get(path.stem), key=_steps_in)
    return found


def _steps_in(search: Any) -> float:
    with suppress(TypeError, KeyError):
        return sum(stream["steps"] for stream in search["streams"])
    return 0


def starting_points(path: Path, problems: Iterable[Problem]) -> dict[Problem, Incumbent]:
    """For each problem that a user's file has sequences of, the best of them by our own evaluation."""
    from labs.notations import Hints, read

    data = read_data(path)
    with placed(os.fspath(path)):
        listed = read(data, Hints()).signs
    source = f"start_from {os.fsencode(path.name).decode(errors='replace')}"
    best = {
        problem: best_of(
            Incumbent(sequences.canonical(s), source) for s in listed if is_sequence_of(problem, s)
        )
        for problem in problems
    }
    return {problem: incumbent for problem, incumbent in best.items() if incumbent}


def starting_point(path: object, problem: Problem) -> Incumbent:
    if not isinstance(path, str | os.PathLike):
        raise BadInput(f"start_from takes the path of a file, not this {type(path).__name__}")
    if start := starting_points(Path(path), [problem]).get(problem):
        return start
    raise BadInput(f"{path} holds no sequence of {problem}")


def folder_of(results: Path, problem: Problem) -> Path:
    return layout.problem_folder(results, problem) / layout.INCUMBENTS
