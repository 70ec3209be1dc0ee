"""Searching shards, with a checkpoint every interval and before any signal ends the process."""

import logging
import math
import signal
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from labs.engines import Searcher, Space
from labs.errors import BadInput, LabsError
from labs.ledger import layout
from labs.ledger.layout import Shard
from labs.ledger.locks import try_lock, wait_for_lock
from labs.work import signals
from labs.work.checkpoint import NO_BOUND, Checkpoint
from labs.work.local_search import Part, offer_quick_incumbent
from labs.work.selftest import check_kernel, check_kernel_once_here

logger = logging.getLogger(__name__)

MOST_CLASSES = 1_000_000
# Below this many finds, a count says too little about the length of the whole list.
FEW_CLASSES = 10_000
# Some positions own far more classes than others, so only a forecast this many times too high is believed.
UNEVENNESS = 64
# A kernel call takes up to about a second, so shorter intervals need shorter calls.
SHORT_INTERVAL_SECONDS = 2
# A searcher has stalled when it covers no position in this long, beyond so many times its modelled set-up.
STALL_SECONDS = 600
STALL_SETUPS = 100


@dataclass(frozen=True)
class Advance:
    """What one step of a worker added. While a worker waits or prepares, that is nothing."""

    positions: int = 0
    nodes: int = 0
    energy: int | None = None


@dataclass(frozen=True)
class Terms:
    """What all the workers of a run have in common."""

    results: Path
    checkpoint_seconds: float
    max_energy: int | None = None
    """A fixed bound. Without one, the bound is the incumbent's energy."""
    local_search_seconds: float = math.inf
    """The most to spend now on each part of the local search."""
    kernel_passes: Path | None = None
    """A folder through which the short jobs of one run share the check of their kernel."""


@dataclass
class _Search:
    """A searcher, and what it has done in this process."""

    space: Space
    searcher: Searcher
    bound: int
    positions: int = 0
    finds: int = 0


@dataclass
class Worker:
    """One process's work in one results folder."""

    terms: Terms
    on_advance: Callable[[Advance], None] = lambda advance: None
    """Called about once a second. It may raise to stop the search, which is saved first."""
    in_pool: bool = False
    """In a pool it is normal to wait for a shard, and worth no warning."""
    _search: _Search | None = field(default=None, init=False)

    def work(self, parts: Sequence[Part], shards: Sequence[Shard]) -> None:
        """Do what no other process is doing. Then wait for the rest, and finish whatever they leave."""
        for part in [part for part in parts if not self.search_locally(part, wait=False)]:
            self.search_locally(part)
        for shard in [shard for shard in shards if not self.search(shard, wait=False)]:
            self.search(shard)

    def search_locally(self, part: Part, wait: bool = True) -> bool:
        """False if another process has the part and `wait` is off."""
        results = self.terms.results
        if (lock := self._lock(part, part.journal(results).path, wait)) is None:
            return False
        with lock:
            for energy in part.spend(results, self.terms.local_search_seconds):
                self.on_advance(Advance(energy=energy))
        logger.info("%s: finished", part)
        return True

    def search(self, shard: Shard, wait: bool = True) -> bool:
        """Search what no checkpoint covers. False if another process has the shard and `wait` is off."""
        results = self.terms.results
        if (lock := self._lock(shard, layout.checkpoint_path(results, shard), wait)) is None:
            return False
        with lock:
            checkpoint = Checkpoint(results, shard, self.terms.max_energy)
            if checkpoint.bound == NO_BOUND:
                offer_quick_incumbent(results, shard.space.problem)
                checkpoint = Checkpoint(results, shard, self.terms.max_energy)
            while checkpoint.gaps:
                search = self._search_of(shard.space, checkpoint.bound)
                with signals.held_back() as received:
                    self._search_one_interval(checkpoint, search, received)
        logger.info("%s: finished", shard)
        return True

    def _lock(self, task: Part | Shard, path: Path, wait: bool) -> IO[bytes] | None:
        lock_path = layout.lock_path(path)
        if (lock := try_lock(lock_path)) or not wait:
            return lock
        level = logging.INFO if self.in_pool else logging.WARNING
        logger.log(level, "%s: waiting for the process that holds %s", task, lock_path)
        return wait_for_lock(lock_path, lambda: self.on_advance(Advance()))

    def _search_of(self, space: Space, bound: int) -> _Search:
        """A new bound takes a new searcher, since a fallen one can cost the witness."""
        if self._search is None or (self._search.space, self._search.bound) != (space, bound):
            self._search = None  # one at a time: a searcher can hold a gigabyte
            if self.terms.kernel_passes:
                check_kernel_once_here(space.problem.kind, space.numbering, self.terms.kernel_passes)
            else:
                check_kernel(space.problem.kind, space.numbering)
            self._search = _Search(space, space.searcher(), bound)
        return self._search

    def _search_one_interval(
        self, checkpoint: Checkpoint, search: _Search, received: list[signal.Signals]
    ) -> None:
        """An interval ends early when the bound falls, so that the other shards soon hear of it."""
        space, seconds, bound = search.space, self.terms.checkpoint_seconds, checkpoint.bound
        reach = space.size
        if seconds < SHORT_INTERVAL_SECONDS:
            reach = max(1, int(space.size * seconds / 4 / space.model_seconds))
        deadline = time.monotonic() + seconds
        try:
            while checkpoint.gaps and checkpoint.bound == bound and not received:
                began = time.monotonic()
                self._step(checkpoint, search, reach)
                last_step = time.monotonic() - began
                if time.monotonic() + last_step >= deadline:
                    break
        finally:
            checkpoint.save()
        if received:
            logger.warning("%s: saved on %s", checkpoint.shard, received[0].name)

    def _step(self, checkpoint: Checkpoint, search: _Search, reach: int) -> None:
        gap, bound, began = checkpoint.gaps[0], checkpoint.bound, time.process_time()
        step = search.searcher.advance(gap.start, min(gap.stop, gap.start + reach), bound)
        cpu_seconds = time.process_time() - began
        search.positions += step.stop - gap.start
        search.finds += len(step.finds)
        self._refuse_endless_list(search)
        checkpoint.add(step, bound, cpu_seconds)
        if checkpoint.pending_seconds > STALL_SECONDS + STALL_SETUPS * search.space.model_setup_seconds:
            raise LabsError(
                f"{checkpoint.shard}: no progress at position {gap.start} under the bound {bound} in "
                f"{checkpoint.pending_seconds:.0f} CPU seconds: try a better start or another engine"
            )
        energy = checkpoint.incumbent.energy if checkpoint.incumbent else None
        self.on_advance(Advance(step.stop - gap.start, step.nodes, energy))

    def _refuse_endless_list(self, search: _Search) -> None:
        share = min(1, UNEVENNESS * search.positions / search.space.size)
        allowed = max(FEW_CLASSES, MOST_CLASSES * share)
        if self.terms.max_energy is not None and search.finds > allowed:
            raise BadInput(
                f"{search.space.problem} is on course for more than {MOST_CLASSES:,} classes up to energy "
                f"{self.terms.max_energy}, too many for a list: lower --max-energy or max_energy"
            )
