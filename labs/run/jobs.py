"""The workflow's jobs: what is left of each problem, cut into pieces that are worth a process each."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from labs.problem import Problem
from labs.run import folder
from labs.run.local_search import Part
from labs.run.merge import merged, result_of
from labs.run.remaining import Remaining, remaining
from labs.run.shards import Shard, shards_of
from labs.store import DamagedFile

BATCH_SECONDS = 10


@dataclass
class Jobs:
    unfinished: list[Remaining] = field(default_factory=list)
    batches: list[list[Problem]] = field(default_factory=list)
    """Problems of one kind that need no sharding. One job proves a batch, local search and all."""
    parts: dict[Problem, list[Part]] = field(default_factory=dict)
    shards: list[Shard] = field(default_factory=list)
    damaged: list[DamagedFile] = field(default_factory=list)


def plan_jobs(results: Path, problems: Sequence[Problem], engine: str, shard_seconds: float | None) -> Jobs:
    """Reads the whole folder and writes nothing, so a file that we cannot use shows before any job starts."""
    jobs = Jobs()
    proofs = merged(folder.load_proofs(results, jobs.damaged.append))
    folder.database_proofs(results, jobs.damaged.append)
    short = []
    for problem in problems:
        if problem in proofs:
            result_of(proofs[problem])  # engines that disagree stop the run here
        left = remaining(results, problem, engine, proofs.get(problem, []))
        if not left.searches:
            continue
        jobs.unfinished.append(left)
        cuts = [(search, shards_of(search.space, shard_seconds)) for search in left.searches]
        if all(len(shards) == 1 for _, shards in cuts):
            short.append(left)
        else:
            jobs.parts[problem] = left.parts
            jobs.shards += [shard for search, shards in cuts for shard in search.among(shards)]
    jobs.batches = list(_batches(short))
    return jobs


def _batches(short: Iterable[Remaining]) -> Iterator[list[Problem]]:
    batch: list[Problem] = []
    total = 0.0
    for left in short:
        seconds = sum(search.model_seconds for search in left.searches)
        if batch and (batch[0].kind != left.problem.kind or total + seconds > BATCH_SECONDS):
            yield batch
            batch, total = [], 0.0
        batch.append(left.problem)
        total += seconds
    if batch:
        yield batch
