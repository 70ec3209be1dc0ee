"""A searcher whose work is a generator, so that a call can return on time in the midst of a batch."""

import weakref
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Iterator
from enum import Enum
from itertools import islice
from time import process_time
from typing import Any, ClassVar, NamedTuple, TypeAlias, TypeVar

import numpy as np

from labs.engines import finds
from labs.engines.interface import Space, Step
from labs.proof import BLOCKS

STEP_SECONDS = 0.4
_CANDIDATES_AT_ONCE = 100


class Pause(Enum):
    """What the work was doing. It pauses about ten times a second."""

    SET_UP = 1
    SEARCH = 2


class Done(NamedTuple):
    """A finished batch: the positions from the end of the last one up to `stop − 1`."""

    stop: int
    classes: set[str]
    counts: Any
    """[block]. Its nodes."""
    is_witness: bool = True


Result = TypeVar("Result")
Work: TypeAlias = Generator[Pause, None, Result]


class PausingSearcher(ABC):
    revision: ClassVar[str]

    def __init__(self, space: Space) -> None:
        self._space = space
        self._task: tuple[range, int] | None = None
        self._events: Iterator[Pause | Done] = iter(())

    @abstractmethod
    def _search(self, positions: range, bound: int) -> Iterator[Pause | Done]:
        """It is dropped at any pause, unless the next call goes on where the last one ended."""

    def advance(self, start: int, stop: int, bound: int) -> Step:
        bound, deadline = finds.clamped_bound(self._space, bound), process_time() + STEP_SECONDS
        if bound < 0 or start == stop:
            return Step(stop)
        if self._task != (range(start, stop), bound):
            # Paused work must not keep its searcher alive: a dropped one can hold a gigabyte.
            self._events = type(self)._search(weakref.proxy(self), range(start, stop), bound)
        self._task = None  # an exception ends the generator
        total = Done(start, set(), np.zeros(BLOCKS, np.int64))
        for event in self._events:
            if isinstance(event, Done):
                total.classes.update(event.classes)
                is_witness = total.is_witness and event.is_witness
                total = Done(event.stop, total.classes, total.counts + event.counts, is_witness)
            if event is Pause.SET_UP or total.stop == stop or process_time() > deadline:
                break
        self._task = range(total.stop, stop), bound
        if total.stop == start:
            return Step(start, is_partial=event is Pause.SEARCH)
        nodes = int(total.counts.sum())
        witness = finds.take_witness(self._space, total.counts, range(start, total.stop))
        classes = tuple(sorted(total.classes))
        return Step(total.stop, nodes, classes, witness if total.is_witness else (), self.revision)


def owned(space: Space, candidates: Iterable[str], positions: range, bound: int) -> Work[set[str]]:
    """No method, since one that is paused would keep its searcher alive."""
    classes, ahead = set[str](), iter(candidates)
    while some := list(islice(ahead, _CANDIDATES_AT_ONCE)):
        classes.update(finds.owned_finds(space, some, positions, bound))
        yield Pause.SEARCH
    return classes
