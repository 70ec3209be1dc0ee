"""A shard's checkpoint, in the memory of the one process that holds its lock."""

import logging
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from labs import store
from labs.engines import Step
from labs.errors import CheckFailed
from labs.ledger import folder, incumbents, layout, witnesses
from labs.ledger.layout import Shard
from labs.ledger.merge import is_sequence_of, require_found
from labs.ledger.ranges import extended, gaps, positions_in
from labs.proof import Incumbent, Proof, SearchedRange, Witness
from labs.store import Record

logger = logging.getLogger(__name__)

NO_BOUND = sys.maxsize


class Checkpoint:
    """What a shard has searched and found, and the gaps that no file of the folder covers."""

    def __init__(self, results: Path, shard: Shard, max_energy: int | None) -> None:
        space = shard.space
        self.results, self.shard, self.max_energy = results, shard, max_energy
        self.path = layout.checkpoint_path(results, shard)
        own = folder.read_locked(space, self.path)
        paths = layout.checkpoints_in(results, space, shard.start, shard.stop)
        others = folder.records_of(
            results, space, (path for path in paths if path != self.path), folder.repair
        )

        self.proof = own[0].proof if own else folder.empty_proof(space)
        self.incumbent = incumbents.best_of(
            [incumbents.shared(results, space.problem, repair=True), *folder.incumbents_of(own + others)]
        )
        self._elsewhere = [part for record in others for part in record.proof.ranges]
        self.gaps = self._gaps_beside(self.proof)
        self._saved, self._run = self.proof, layout.run_of(results, space)
        # Steps that cover no position are charged to the next range.
        self._pending_nodes, self.pending_seconds = 0, 0.0

    @property
    def bound(self) -> int:
        """With neither a fixed bound nor an incumbent it is endless, and no range counts."""
        if self.max_energy is not None:
            return self.max_energy
        return self.incumbent.energy if self.incumbent else NO_BOUND

    def add(self, step: Step, bound: int, cpu_seconds: float) -> None:
        """Take in a step from the start of the first gap: its range and its finds, or neither."""
        gap = self.gaps[0]
        self._pending_nodes += step.nodes
        self.pending_seconds += cpu_seconds
        if step.stop == gap.start and not step.finds:
            return
        finds = [Incumbent(signs, "exact search") for signs in step.finds]
        witnessed = step.witnesses(gap.start, bound, self._run)
        if not gap.start < step.stop <= gap.stop or not self._are_sound(finds, witnessed, bound):
            raise CheckFailed(f"{self.shard}: the kernel gave an impossible answer at position {gap.start}")
        searched = SearchedRange(gap.start, step.stop, bound, self._pending_nodes, self.pending_seconds)
        if self.incumbent:
            piece = replace(self.proof, ranges=(searched,), sequences=step.finds)
            require_found([piece], [self.incumbent.signs])

        self.proof = replace(
            self.proof,
            ranges=extended(self.proof.ranges, searched),
            sequences=self.proof.sequences + step.finds,
            witnesses=witnesses.joined(self.proof.size, self.proof.witnesses + witnessed),
        )
        self.incumbent = incumbents.best_of([self.incumbent, *finds])
        self.gaps[:1] = [range(step.stop, gap.stop)] if step.stop < gap.stop else []
        self._pending_nodes, self.pending_seconds = 0, 0.0

    def save(self) -> None:
        """Write the checkpoint if there is anything new, and trade incumbents with the other shards."""
        if self.proof is not self._saved and not self._follow_a_rival():
            from labs.vector.target import this_machine  # loads numba

            hardware, software = this_machine()
            self.proof = replace(
                self.proof,
                sequences=tuple(sorted(set(self.proof.sequences))),
                incumbent_source=self.incumbent.source if self.incumbent else "",
                hardware=tuple(sorted({*self.proof.hardware, hardware})),
                software=tuple(sorted({*self.proof.software, software})),
            )
            store.write(self.path, [Record(self.proof, self.incumbent.signs if self.incumbent else None)])
            self._saved = self.proof
            left = positions_in(self.gaps)
            logger.info("%s: saved, %d positions left, bound %d", self.shard, left, self.bound)
        if self.incumbent:
            self.incumbent = incumbents.offer(self.results, self.proof.problem, self.incumbent)
        self.gaps = self._gaps_beside(self.proof)  # under a lower bound, more of the earlier work may count

    def _gaps_beside(self, proof: Proof) -> list[range]:
        return gaps([*proof.ranges, *self._elsewhere], self.bound, self.shard.start, self.shard.stop)

    def _follow_a_rival(self) -> bool:
        """Where locks do nothing, two jobs may share a shard. The one behind takes the other's file."""
        for record in folder.read_records(self.shard.space, [self.path], lambda damage: None):
            self.incumbent = incumbents.best_of([self.incumbent, *folder.incumbents_of([record])])
            if positions_in(self._gaps_beside(record.proof)) < positions_in(self._gaps_beside(self.proof)):
                logger.warning("%s: another process searches it too, so locks do not hold here", self.shard)
                self.proof = self._saved = record.proof
                self._pending_nodes, self.pending_seconds = 0, 0.0
                return True
        return False

    def _are_sound(self, finds: Iterable[Incumbent], witnessed: Iterable[Witness], bound: int) -> bool:
        problem, size = self.proof.problem, self.proof.size
        right = all(is_sequence_of(problem, find.signs) and find.energy <= bound for find in finds)
        return right and all(witnesses.is_well_formed(size, witness) for witness in witnessed)
