"""The best known sequence of a problem, shared between its shards as one small file for each energy."""

import json
import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from labs import sequences
from labs.engines import space_for
from labs.files import write_atomically
from labs.problem import Problem
from labs.run import layout
from labs.run.merge import is_sequence_of
from labs.store import DamagedFile

logger = logging.getLogger(__name__)

LOCAL_SEARCH_SHARE = 0.03
LEAST_LOCAL_SEARCH_SECONDS = 0.02
# Every shard waits for the local search, so on a cluster it must not take days.
MOST_LOCAL_SEARCH_SECONDS = 7200
ROUND_SECONDS = 3.0


@dataclass(frozen=True)
class Incumbent:
    signs: str
    source: str

    @cached_property
    def energy(self) -> int:
        return sequences.energy(self.signs)


def best_of(candidates: Iterable[Incumbent | None]) -> Incumbent | None:
    """The first of the least energy."""
    return min(filter(None, candidates), key=lambda incumbent: incumbent.energy, default=None)


def shared(results: Path, problem: Problem, repair: bool = False) -> Incumbent | None:
    """The best that any job has offered, re-evaluated. A damaged file is passed over, or set aside."""
    folder = _folder(results, problem)
    stems = (name.removesuffix(".json") for name in layout.names_in(folder))
    for energy in sorted(int(stem) for stem in stems if stem.isdecimal()):
        path = folder / f"{energy}.json"
        try:
            stored = json.loads(path.read_bytes())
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
    write_atomically(_folder(results, problem) / f"{candidate.energy}.json", content + "\n")
    logger.info("%s: incumbent of energy %d, from %s", problem, candidate.energy, candidate.source)
    return candidate


def starting_points(path: Path, problems: Iterable[Problem]) -> dict[Problem, Incumbent]:
    """For each problem that a user's file has sequences of, the best of them by our own evaluation."""
    from labs.notations import read_sequences

    listed = read_sequences(path)
    source = f"start_from {os.fsencode(path.name).decode(errors='replace')}"
    best = {
        problem: best_of(Incumbent(sequences.canonical(s), source) for s in listed if is_sequence_of(problem, s))
        for problem in problems
    }
    return {problem: incumbent for problem, incumbent in best.items() if incumbent}


def local_search_seconds(problem: Problem) -> float:
    """The budget on the nominal core: a small share of the quickest proof."""
    share = LOCAL_SEARCH_SHARE * space_for(problem, "auto").model_seconds
    return min(max(share, LEAST_LOCAL_SEARCH_SECONDS), MOST_LOCAL_SEARCH_SECONDS)


def search_locally(
    results: Path,
    problem: Problem,
    most_seconds: float = MOST_LOCAL_SEARCH_SECONDS,
    after_round: Callable[[Incumbent], None] = lambda incumbent: None,
) -> Incumbent:
    """Spend what is left of the local search's budget, in rounds that are saved one by one."""
    tally = _folder(results, problem) / "local-search.json"
    best = shared(results, problem, repair=True)
    rounds, spent = _read_tally(tally) if best else (0, 0.0)
    goal = min(local_search_seconds(problem), spent + max(most_seconds, LEAST_LOCAL_SEARCH_SECONDS))
    while best is None or spent < goal:
        from labs.heuristic import first_incumbent

        reached = min(spent + ROUND_SECONDS, goal)
        signs = sequences.canonical(first_incumbent(problem, reached - spent, seed=rounds))
        best = offer(results, problem, Incumbent(signs, "local search"))
        rounds, spent = rounds + 1, reached
        write_atomically(tally, json.dumps({"rounds": rounds, "seconds": spent}) + "\n")
        after_round(best)
    return best


def _read_tally(path: Path) -> tuple[int, float]:
    try:
        tally = json.loads(path.read_bytes())
        return int(tally["rounds"]), float(tally["seconds"])
    except (OSError, ValueError, TypeError, KeyError):
        return 0, 0.0


def _folder(results: Path, problem: Problem) -> Path:
    return layout.problem_folder(results, problem) / layout.INCUMBENTS
