"""Searching shards, with a checkpoint every interval and before any signal ends the process."""

import logging
import platform
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path

from labs import store
from labs.engines import Searcher, Space, Step
from labs.errors import BadInput, CheckFailed
from labs.proof import SearchedRange
from labs.run import folder, incumbents, layout, signals
from labs.run.incumbents import Incumbent
from labs.run.locks import try_lock, wait_for_lock
from labs.run.merge import is_sequence_of, require_found
from labs.run.ranges import extended, gaps
from labs.run.selftest import check_kernel
from labs.run.shards import Shard
from labs.store import Record

logger = logging.getLogger(__name__)

MOST_CLASSES = 1_000_000
# Below this many finds, a count says too little about the length of the whole list.
FEW_CLASSES = 10_000
# A kernel call takes up to about a second, so shorter intervals need shorter calls.
SHORT_INTERVAL_SECONDS = 2


@dataclass(frozen=True)
class Advance:
    """What one step of a worker added. While a worker waits or prepares, that is nothing."""

    positions: int = 0
    nodes: int = 0
    energy: int | None = None


@dataclass
class Worker:
    """One process's search of any shards of one results folder."""

    results: Path
    checkpoint_seconds: float
    max_energy: int | None = None
    """A fixed bound. Without one, the bound is the incumbent's energy."""
    on_advance: Callable[[Advance], None] = lambda advance: None
    """Called about once a second. It may raise to stop the search, which is saved first."""
    _searchers: dict[Space, Searcher] = field(default_factory=dict, init=False)

    def search(self, shard: Shard, wait: bool = True) -> None:
        """Search what no checkpoint covers. If another process has the shard, wait for it or leave it."""
        lock_path = layout.lock_path(layout.checkpoint_path(self.results, shard))
        lock = try_lock(lock_path)
        if lock is None:
            if not wait:
                return
            logger.warning("%s: waiting for the process that holds %s", shard, lock_path)
            lock = wait_for_lock(lock_path, lambda: self.on_advance(Advance()))
        with lock:
            state = ShardState(self.results, shard, self.max_energy)
            while state.gaps:
                searcher = self._searcher(shard.space)
                with signals.held_back() as received:
                    self._search_one_interval(state, searcher, received)
        logger.info("%s: finished", shard)

    def _searcher(self, space: Space) -> Searcher:
        if space not in self._searchers:
            check_kernel(space)
            self._searchers = {space: space.searcher()}  # one at a time: a searcher can hold a gigabyte
        return self._searchers[space]

    def _search_one_interval(self, state: "ShardState", searcher: Searcher, received: list) -> None:
        space = state.shard.space
        reach = space.size
        if self.checkpoint_seconds < SHORT_INTERVAL_SECONDS:
            reach = max(1, int(space.size * self.checkpoint_seconds / 4 / space.model_seconds))
        deadline, last_step = time.monotonic() + self.checkpoint_seconds, 0.0
        try:
            while True:
                gap, bound = state.gaps[0], state.bound
                began, cpu_began = time.monotonic(), time.process_time()
                step = searcher.advance(gap.start, min(gap.stop, gap.start + reach), bound)
                state.add(step, bound, time.process_time() - cpu_began)
                last_step = time.monotonic() - began
                energy = state.incumbent.energy if state.incumbent else None
                self.on_advance(Advance(step.stop - gap.start, step.nodes, energy))
                if received or not state.gaps or time.monotonic() + last_step >= deadline:
                    break
        finally:
            state.save()
        if received:
            logger.warning("%s: saved on %s", state.shard, received[0].name)


class ShardState:
    """A shard's checkpoint, in the memory of the one process that holds its lock."""

    def __init__(self, results: Path, shard: Shard, max_energy: int | None) -> None:
        space = shard.space
        self.results, self.shard, self.max_energy = results, shard, max_energy
        self.path = layout.checkpoint_path(results, shard)
        own = folder.read_locked(space, self.path)
        paths = layout.checkpoints_in(results, space, shard.start, shard.stop)
        records = own + folder.read_records(space, (path for path in paths if path != self.path), repair=True)

        self.proof = own[0].proof if own else folder.empty_proof(space)
        self.incumbent = incumbents.best_of(
            [incumbents.shared(results, space.problem, repair=True), *folder.incumbents_of(records)]
        )
        if self.incumbent is None and max_energy is None:
            self.incumbent = incumbents.search_locally(results, space.problem)
        searched = (part for record in records for part in record.proof.ranges)
        self.gaps = gaps(searched, self.bound, shard.start, shard.stop)
        self._saved = self.proof
        self._positions = self._finds = 0
        self._unsaved_nodes, self._unsaved_seconds = 0, 0.0

    @property
    def bound(self) -> int:
        if self.max_energy is not None:
            return self.max_energy
        assert self.incumbent
        return self.incumbent.energy

    def add(self, step: Step, bound: int, cpu_seconds: float) -> None:
        """Take in a step from the start of the first gap: its range and its finds, or neither."""
        gap = self.gaps[0]
        self._unsaved_nodes += step.nodes
        self._unsaved_seconds += cpu_seconds
        if step.stop == gap.start and not step.finds:
            return
        self._refuse_endless_list(step)
        finds = [Incumbent(signs, "exact search") for signs in step.finds]
        if not gap.start < step.stop <= gap.stop or not self._are_sound(finds, bound):
            raise CheckFailed(f"{self.shard}: the kernel gave an impossible answer at position {gap.start}")
        searched = SearchedRange(gap.start, step.stop, bound, self._unsaved_nodes, self._unsaved_seconds)
        if self.incumbent:
            piece = replace(self.proof, ranges=(searched,), sequences=step.finds)
            require_found([piece], [self.incumbent.signs])

        ranges = extended(self.proof.ranges, searched)
        self.proof = replace(self.proof, ranges=ranges, sequences=self.proof.sequences + step.finds)
        self.incumbent = incumbents.best_of([self.incumbent, *finds])
        self.gaps[:1] = [range(step.stop, gap.stop)] if step.stop < gap.stop else []
        self._unsaved_nodes, self._unsaved_seconds = 0, 0.0

    def save(self) -> None:
        """Write the checkpoint if there is anything new, and trade incumbents with the other shards."""
        if self.proof is not self._saved:
            hardware, software = _this_machine()
            self.proof = replace(
                self.proof,
                sequences=tuple(sorted(set(self.proof.sequences))),
                incumbent_source=self.incumbent.source if self.incumbent else "",
                hardware=tuple(sorted({*self.proof.hardware, hardware})),
                software=tuple(sorted({*self.proof.software, software})),
            )
            store.write(self.path, [Record(self.proof, self.incumbent.signs if self.incumbent else None)])
            self._saved = self.proof
            left = sum(gap.stop - gap.start for gap in self.gaps)
            logger.info("%s: checkpoint, %d positions left, bound %d", self.shard, left, self.bound)
        if self.incumbent:
            self.incumbent = incumbents.offer(self.results, self.proof.problem, self.incumbent)

    def _are_sound(self, finds: Iterable[Incumbent], bound: int) -> bool:
        return all(is_sequence_of(self.proof.problem, find.signs) and find.energy <= bound for find in finds)

    def _refuse_endless_list(self, step: Step) -> None:
        self._positions += step.stop - self.gaps[0].start
        self._finds += len(step.finds)
        allowed = max(FEW_CLASSES, MOST_CLASSES * self._positions / self.proof.size)
        if self.max_energy is not None and self._finds > allowed:
            raise BadInput(
                f"{self.proof.problem} is on course for more than {MOST_CLASSES:,} classes up to energy "
                f"{self.max_energy}, which is more than a list can hold: lower --max-energy"
            )


@cache
def _this_machine() -> tuple[str, str]:
    from labs.vector import target

    software = f"labs {version('labs')}, numba {version('numba')}, Python {platform.python_version()}"
    return target.describe(), software
