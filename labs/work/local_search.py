"""The local search that comes before a proof: a small share of its cost, in parts that run side by side."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from labs import heuristic
from labs.engines import spaces_for
from labs.ledger import incumbents
from labs.problem import Problem
from labs.proof import AUTO, Incumbent
from labs.work.campaign import Campaign
from labs.work.journal import Journal
from labs.work.shards import LONGEST_SECONDS, even_count

SOURCE = "local search"
SHARE = 0.03
LEAST_SECONDS = 0.02
MOST_PARTS = 64
QUICK_SECONDS = 2.0
# Far from the seeds that people give to `labs search`, whose paths a proof need not walk again.
_FIRST_SEED = 10**8
_PART_STEPS = ((8, 4), (MOST_PARTS, 60))


@dataclass(frozen=True)
class Part:
    """One stream, and its budget on the nominal core. A model turns that into steps, so no clock decides."""

    problem: Problem
    index: int
    seconds: float

    def journal(self, results: Path) -> Journal:
        return Journal(results, self.problem, f"proof-{self.index}", SOURCE)

    def spend(self, results: Path, most_seconds: float) -> Iterator[int]:
        """For the holder of the journal's lock. Yields the least energy so far, a few times a second."""
        steps = max(self._steps(incumbents.saved_searches(results, self.problem)), 1)
        seed, journal = _FIRST_SEED + self.index, self.journal(results)
        for stream in Campaign(self.problem, seed, 1, 0, most_seconds, steps, journal=journal).advance():
            yield int(stream.energy)

    def is_spent(self, results: Path, saved: Mapping[str, Any]) -> bool:
        journal = self.journal(results)
        return sum(stream.steps for stream in journal.streams_in(saved.get(journal.name))) >= self._steps(
            saved
        )

    def _steps(self, saved: Mapping[str, Any]) -> int:
        """Formats 1 and 2 kept no stream for a part, but only the seconds that it had spent."""
        match saved.get(f"local-search-{self.index}"):
            case {"seconds": float(spent)} if spent > 0:
                seconds = max(self.seconds - spent, 0)
            case _:
                seconds = self.seconds
        return round(seconds / heuristic.step_seconds(self.problem))

    def __str__(self) -> str:
        return f"{self.problem}, local search {self.index}"


def parts_of(problem: Problem, engine: str) -> list[Part]:
    seconds = max(SHARE * sum(space.model_seconds for space in spaces_for(problem, engine)), LEAST_SECONDS)
    # Every shard waits for the local search, so even for the longest proofs it must not take days.
    count = min(even_count(seconds, _PART_STEPS), MOST_PARTS)
    return [Part(problem, index, min(seconds / count, LONGEST_SECONDS)) for index in range(count)]


def offer_quick_incumbent(results: Path, problem: Problem) -> None:
    """For a shard that finds no incumbent in its folder."""
    signs = heuristic.first_incumbent(problem, min(parts_of(problem, AUTO)[0].seconds, QUICK_SECONDS))
    incumbents.offer(results, problem, Incumbent(signs, SOURCE))
