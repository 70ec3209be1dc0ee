"""What is left to do for one problem, given the work that its results folder holds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from labs import sequences
from labs.engines import Space, space_named, spaces_for
from labs.ledger import incumbents, layout
from labs.ledger.layout import Shard
from labs.ledger.ranges import gaps, positions_in
from labs.problem import Problem
from labs.proof import AUTO, BOTH, Incumbent, Proof, engines_needed
from labs.work import local_search
from labs.work.local_search import Part
from labs.work.shards import shards_of_part


@dataclass(frozen=True)
class Unsearched:
    """The gaps of one space, in order."""

    space: Space
    gaps: Sequence[range]
    part: tuple[int, int] = (1, 1)
    """I and K, where only part I of K is wanted."""

    @property
    def positions(self) -> int:
        return positions_in(self.gaps)

    @property
    def model_seconds(self) -> float:
        return self.space.model_seconds * self.positions / self.space.size

    @property
    def shards(self) -> list[Shard]:
        return self.among(shards_of_part(self.space, *self.part))

    def among(self, shards: Iterable[Shard]) -> list[Shard]:
        """The shards, given in order, that hold a gap."""
        ahead, unfinished = list(reversed(self.gaps)), []
        for shard in shards:
            while ahead and ahead[-1].stop <= shard.start:
                ahead.pop()
            if ahead and ahead[-1].start < shard.stop:
                unfinished.append(shard)
        return unfinished


@dataclass(frozen=True)
class Remaining:
    problem: Problem
    incumbent: Incumbent | None
    parts: list[Part]
    searches: list[Unsearched]
    """Empty once the problem is proved."""

    def prepare(self, results: Path) -> None:
        """Before any shard begins, show the searches to `labs status`, and share the run and incumbent."""
        for search in self.searches:
            layout.make_writable(layout.space_folder(results, search.space))
            layout.run_of(results, search.space)
        if self.searches and self.incumbent:
            incumbents.offer(results, self.problem, self.incumbent)


def remaining(
    results: Path,
    problem: Problem,
    engine: str,
    proofs: Sequence[Proof],
    max_energy: int | None = None,
    part: tuple[int, int] | None = None,
) -> Remaining:
    """`proofs` holds one merged proof for each numbering that has work on the problem."""
    incumbent = incumbents.best_of(
        Incumbent(min(proof.sequences, key=sequences.energy), proof.incumbent_source)
        for proof in proofs
        if proof.sequences
    )
    bound = incumbent.energy if incumbent and max_energy is None else max_energy
    begun = [unsearched_in(proof, bound) for proof in proofs]
    searches = _quickest(problem, engine, begun)
    if part and any(search.gaps for search in searches):  # all must cut one space, whatever they have begun
        left = {search.space: search.gaps for search in begun}
        searches = [_part_of(s, left.get(s, [range(s.size)]), *part) for s in spaces_for(problem, engine)]
    parts = local_search.parts_of(problem, engine)
    if max_energy is not None or (incumbent and _incumbent_is_settled(results, begun)):
        parts = []
    elif incumbent:
        saved = incumbents.saved_searches(results, problem)
        parts = [each for each in parts if not each.is_spent(results, saved)]
    return Remaining(problem, incumbent, parts, [search for search in searches if search.gaps])


def unsearched_in(proof: Proof, bound: int | None) -> Unsearched:
    """With no bound there is no incumbent, and no range can count yet."""
    left = [range(proof.size)] if bound is None else gaps(proof.ranges, bound, 0, proof.size)
    return Unsearched(space_named(proof.problem, proof.numbering), left)


def _part_of(space: Space, left: Sequence[range], index: int, parts: int) -> Unsearched:
    start, stop = space.size * (index - 1) // parts, space.size * index // parts
    within = (range(max(gap.start, start), min(gap.stop, stop)) for gap in left)
    return Unsearched(space, [*filter(None, within)], (index, parts))


def _quickest(problem: Problem, engine: str, begun: Iterable[Unsearched]) -> list[Unsearched]:
    """One search for each engine that must finish.

    An engine finishes the work that it has begun, under whichever numbering. That of another engine is
    finished if it is quicker than a new search, where the setting leaves the choice open.
    """
    fresh = [Unsearched(space, [range(space.size)]) for space in spaces_for(problem, engine)]
    allowed = [search for search in begun if engine in (AUTO, BOTH, search.space.engine)]
    under_way = [search for search in allowed if search.positions < search.space.size]
    busy = {search.space.engine for search in under_way}
    others = [search for search in (*allowed, *fresh) if search.space.engine not in busy]
    by_engine: dict[str, Unsearched] = {}
    for search in sorted([*under_way, *others], key=lambda search: search.model_seconds):
        by_engine.setdefault(search.space.engine, search)
    return list(by_engine.values())[: engines_needed(engine)]


def _incumbent_is_settled(results: Path, begun: Iterable[Unsearched]) -> bool:
    """One engine has proved it, or it came with an imported search, which had its own local search."""
    return any(
        not search.gaps
        or (
            search.positions < search.space.size
            and (layout.space_folder(results, search.space) / layout.IMPORTED).exists()
        )
        for search in begun
    )
