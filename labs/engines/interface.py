"""What every exact engine offers: a numbered space, and a search of any range of it."""

import pkgutil
import random
from abc import ABC, abstractmethod
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from typing import ClassVar, Protocol

from labs.problem import Problem
from labs.proof import Witness

_STRETCH_POSITIONS = 64


@dataclass(frozen=True)
class Step:
    """The positions from the requested start up to `stop − 1` are searched. That can be none."""

    stop: int
    nodes: int = 0
    finds: tuple[str, ...] = ()
    """The canonical signs of exactly the classes that those positions own, with energy ≤ the bound."""
    counts: tuple[int, ...] = ()
    """The witness: those nodes, block by block.

    Give it only if a position's nodes depend on the bound and the revision, and on nothing else.
    """
    revision: str = ""
    """Any change to a kernel that changes its nodes takes a new one."""
    is_partial: bool = False
    """It covers no position, and yet is no set-up: it has begun positions that a later step will cover."""

    def witnesses(self, start: int, bound: int, run: str) -> tuple[Witness, ...]:
        """One, or none."""
        return (Witness(start, self.stop, bound, self.revision, run, self.counts),) if self.counts else ()


class Searcher(Protocol):
    def advance(self, start: int, stop: int, bound: int) -> Step:
        """Search on from `start`, at most to `stop`, and return within about a second.

        A step that covers no position has prepared something: ask again with the same start.
        The bound may fall from one call to the next at no cost, though the steps may then lack a witness.
        A position is reported whole or not at all: if its candidates exceed `finds.CANDIDATE_CAPACITY`,
        raise `finds.too_loose`.
        """
        ...


@dataclass(frozen=True)
class Space(ABC):
    """One engine's numbering of one problem. Only `searcher` imports numba."""

    problem: Problem
    engine: ClassVar[str]
    numbering: ClassVar[str]
    """Names the meaning of a position and the owner of each class. Neither may ever change."""
    searcher_class: ClassVar[str]
    """`module:Class`, made from the space. It is a name, so that planning never waits for numba."""

    @property
    @abstractmethod
    def size(self) -> int:
        """Positions run from 0 to size − 1. Long ranges of equal length cost about the same."""

    @abstractmethod
    def owner(self, signs: str) -> int:
        """The one position at which the search reports the class of `signs`."""

    def searcher(self) -> Searcher:
        """Load or compile the kernels, so that no later call does."""
        return pkgutil.resolve_name(self.searcher_class)(self)

    def stretch(self, position: int, chance: random.Random) -> range:
        """Positions that fill the kernel's lanes, as in a proof, with this one at a random place."""
        return around(position, _STRETCH_POSITIONS, range(self.size), chance)

    def patch(self, signs: str, chance: random.Random) -> "Patch":
        return Patch(self, self.stretch(self.owner(signs), chance))

    def moves(self) -> list[tuple[int, ...]]:
        """Disjoint sets of free spins. The referee flips them in every way, where that stays in a patch."""
        return [(spin,) for spin in range(self.problem.free_spins)]

    @property
    def fewest_nodes(self) -> float:
        """A fit to the nodes of a whole search, under the bound of a merit factor of 11.

        No long sequence is known to be that good. The audit refuses a proof with far fewer nodes.
        """
        return 0.0

    @property
    @abstractmethod
    def model_seconds(self) -> float:
        """The cost of the whole proof on a nominal core: a function of the problem alone."""

    @property
    def model_setup_seconds(self) -> float:
        """What each new searcher spends, on the nominal core, before it covers a position."""
        return 0.0

    @property
    def grain(self) -> int:
        """A timed sample must cover this many positions in a row, from a multiple of it."""
        return 1

    def stage(self, position: int) -> int:
        """A searcher repeats that set-up when it moves to another stage. Stages rise with the position."""
        return 0

    def stage_around(self, position: int) -> range:
        """All the positions of this one's stage."""
        positions, stage = range(self.size), self.stage(position)
        return range(
            bisect_left(positions, stage, key=self.stage), bisect_right(positions, stage, key=self.stage)
        )

    @property
    def memory_mb(self) -> int:
        """The most that a job needs, compilation included."""
        return 500


@dataclass(frozen=True)
class Patch:
    """A part of a space around one class: quick to search at any length, and yet with full lanes."""

    space: Space
    positions: range

    def searcher(self) -> Searcher:
        """Its search of `positions` reports the classes that the patch holds."""
        return self.space.searcher()

    def forced_searchers(self) -> list[Searcher]:
        """Others that must report the same, each forced down a path that proofs take and patches seldom."""
        return []

    def holds(self, signs: str) -> bool:
        return self.space.owner(signs) in self.positions


def around(number: int, length: int, within: range, chance: random.Random) -> range:
    """`length` numbers in a row of `within`, or else all of them, with `number` at a random place."""
    start = max(min(number - chance.randrange(length), within.stop - length), within.start)
    return range(start, min(start + length, within.stop))
