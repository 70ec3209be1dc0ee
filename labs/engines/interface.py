"""What every exact engine offers: a numbered space, and a search of any range of it."""

import pkgutil
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Protocol

from labs.problem import Problem


@dataclass(frozen=True)
class Step:
    """The positions from the requested start up to `stop − 1` are searched. That can be none."""

    stop: int
    nodes: int = 0
    finds: tuple[str, ...] = ()
    """The canonical signs of exactly the classes that those positions own, with energy ≤ the bound."""


class Searcher(Protocol):
    def advance(self, start: int, stop: int, bound: int) -> Step:
        """Search on from `start`, at most to `stop`, and return within about a second.

        A step that covers no position has prepared something: ask again with the same start.
        The bound may fall from one call to the next at no cost. A position is reported whole or not at all:
        if its candidates exceed `finds.CANDIDATE_CAPACITY`, raise `finds.too_loose`.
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

    @property
    @abstractmethod
    def model_seconds(self) -> float:
        """The cost of the whole proof on a nominal core: a function of the problem alone."""

    @property
    def model_setup_seconds(self) -> float:
        """What each new searcher spends, on the nominal core, before it covers a position."""
        return 0.0

    def stage(self, position: int) -> int:
        """A searcher repeats that set-up when it moves to a position of another stage."""
        return 0

    @property
    def memory_mb(self) -> int:
        """The most that a job needs, compilation included."""
        return 500
