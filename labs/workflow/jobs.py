"""The workflow's jobs: what is left of each problem, in pieces that are worth a process each."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from labs.config import Settings
from labs.config.lengths import format_lengths
from labs.work.remaining import Remaining
from labs.work.shards import spans_of

BATCH_SECONDS = 2.5
# The skew lengths of the default table each have a job, so that its first run fills eight cores.
SHORTEST_SKEW_ALONE = 75
# Room for a core slower than the nominal one, and for compiling the kernels.
SLOWDOWN = 4
START_MINUTES = 10
# Another executor than ours puts two Snakemake processes between the scheduler and the worker.
SNAKEMAKE_MB = 250
# Each attempt asks for a quarter more. It stops there, since a queue refuses a job that asks for too much.
_GROWTH, _LAST_GROWING_ATTEMPT = 0.25, 6


@dataclass(frozen=True)
class Job:
    rule: str
    name: str
    arguments: Sequence[object] = ()
    """Of `labs job`."""
    model_seconds: float = 0
    memory_mb: int = 500
    priority: float = 0
    after: Sequence[str] = ()
    """The names of the jobs that it waits for."""

    def memory_mb_at(self, attempt: int) -> int:
        return _grown(self.memory_mb + SNAKEMAKE_MB, attempt)

    def minutes_at(self, attempt: int, most: int) -> int:
        """A job that is stopped at `most` has saved, and its next attempt goes on."""
        return min(_grown(START_MINUTES + math.ceil(SLOWDOWN * self.model_seconds / 60), attempt), most)


def plan_jobs(unfinished: Iterable[Remaining], settings: Settings) -> Iterator[Job]:
    """Batches go first. Then quick proofs go before slow ones, so that a long run has results early."""
    short = []
    for left in unfinished:
        if all(len(spans_of(search.space, settings.shard_seconds)) == 1 for search in left.searches):
            short.append(left)
        else:
            yield from _jobs_of(left, settings)
    batches = list(_batches(short))
    for index, batch in enumerate(batches):
        kind, searches = batch[0].problem.kind, [search for left in batch for search in left.searches]
        lengths = format_lengths([left.problem.n for left in batch], kind)
        longer = sum(later[0].problem.kind == kind for later in batches[index + 1 :])
        yield Job(
            "prove_short",
            f"{kind}-{lengths.replace(',', '_')}",
            ("prove-short", kind, lengths, f"--engine={settings.engine}", *_terms(settings)),
            sum(search.space.model_setup_seconds + search.model_seconds for search in searches),
            max(search.space.memory_mb for search in searches),
            priority=1 + 1 / (1 + longer),  # the kinds take turns, so their kernels compile side by side
        )


def _jobs_of(left: Remaining, settings: Settings) -> Iterator[Job]:
    kind, n = left.problem.kind, left.problem.n
    parts = [
        Job(
            "local_search",
            f"{kind}-{n}/local-search-{part.index}",
            ("local-search", kind, n, part.index, f"--engine={settings.engine}"),
            part.seconds,
            priority=1 / (1 + min(search.space.model_seconds for search in left.searches)),
        )
        for part in left.parts
    ]
    yield from parts
    yield (incumbent := Job("incumbent", f"{kind}-{n}/incumbent", after=[part.name for part in parts]))
    for search in left.searches:
        space = search.space
        for span in search.among(spans_of(space, settings.shard_seconds)):
            yield Job(
                "search",
                f"{kind}-{n}/{space.numbering}/{span.name}",
                ("search", kind, n, space.numbering, span.start, span.stop, *_terms(settings)),
                span.model_seconds,
                space.memory_mb,
                # A later stage costs more, and must not be the last to end.
                priority=1 / (2 + space.model_seconds - 1e-3 * space.stage(span.stop - 1)),
                after=[incumbent.name],
            )


def _batches(short: Iterable[Remaining]) -> Iterator[list[Remaining]]:
    """Problems of one kind. One job proves a batch, local search and all."""
    batch: list[Remaining] = []
    total = 0.0
    for left in short:
        seconds = sum(search.model_seconds for search in left.searches)
        is_alone = left.problem.skew and left.problem.n >= SHORTEST_SKEW_ALONE
        if batch and (
            is_alone or batch[0].problem.kind != left.problem.kind or total + seconds > BATCH_SECONDS
        ):
            yield batch
            batch, total = [], 0.0
        batch.append(left)
        total += seconds
    if batch:
        yield batch


def _terms(settings: Settings) -> list[str]:
    return [f"--checkpoint-seconds={settings.checkpoint_seconds}", *settings.bound_flags]


def _grown(amount: int, attempt: int) -> int:
    return math.ceil(amount * (1 + _GROWTH * (min(attempt, _LAST_GROWING_ATTEMPT) - 1)))
