"""What a search has established, as plain values."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from labs import sequences
from labs.problem import Kind, Problem

Status = Literal["proved", "partial"]

# Beside the name of an engine, the setting `engine` can be one of these.
AUTO = "auto"
"""Any one engine: the fastest."""
BOTH = "both"
"""A proof and its confirmation by a different engine, however many engines there are to choose from."""


def engines_needed(engine: str) -> int:
    """How many different engines must finish under a setting of `engine`."""
    return 2 if engine == BOTH else 1


@dataclass(frozen=True)
class Incumbent:
    """The best sequence so far, and where it came from."""

    signs: str
    source: str

    @cached_property
    def energy(self) -> int:
        return sequences.energy(self.signs)


@dataclass(frozen=True, order=True)
class SearchedRange:
    """Every class that a position in `start … stop − 1` owns, with energy ≤ `bound`, has been found."""

    start: int
    stop: int
    bound: int
    nodes: int = 0
    cpu_seconds: float = 0.0


BLOCKS = 1024
_LEAST_BLOCK = 256


def block_size(size: int) -> int:
    """A space is cut into blocks of this many positions. Stored witnesses rely on it, so it cannot change."""
    return max(-(-size // BLOCKS), _LEAST_BLOCK)


@dataclass(frozen=True, order=True)
class Witness:
    """The nodes that one run counted in `start … stop − 1`. Any run of that revision must count the same."""

    start: int
    stop: int
    bound: int
    revision: str
    """Of the kernel, which defines a node."""
    run: str
    """A random name, which tells a second search from a copy of the first."""
    counts: tuple[int, ...]
    """The nodes in each block that the positions meet."""

    def checked(self) -> "Witness":
        """For one that was read from a file. Raises ValueError."""
        for name in self.revision, self.run:
            if not re.fullmatch(r"[\w.-]{1,40}", name, re.ASCII):
                raise ValueError(
                    f"a witness's `revision` and `run` must be short plain names, not {name!a:.40}"
                )
        if any(type(each) is not int for each in (self.start, self.stop, self.bound)):
            raise ValueError("a witness's `start`, `stop` and `bound` must be whole numbers")
        if any(type(count) is not int or count < 0 for count in self.counts):
            raise ValueError("a witness's `counts` must be whole numbers from 0 up")
        return self


Span = SearchedRange | Witness | range
"""Anything that holds the positions `start … stop − 1`."""


def blocks_of(size: int, span: Span) -> range:
    """The numbers of the blocks that some positions meet."""
    width = block_size(size)
    return range(span.start // width, (span.stop - 1) // width + 1) if span.start < span.stop else range(0)


@dataclass(frozen=True)
class Proof:
    """All that is known of one problem under one numbering, finished or not."""

    problem: Problem
    engine: str
    numbering: str
    size: int
    ranges: tuple[SearchedRange, ...]
    sequences: tuple[str, ...]
    """The canonical signs of every find, and of the incumbent."""
    incumbent_source: str = ""
    hardware: tuple[str, ...] = ()
    software: tuple[str, ...] = ()
    witnesses: tuple[Witness, ...] = ()
    """Evidence that a recheck can test. Only `ranges` say what is proved."""

    @property
    def has_work(self) -> bool:
        """False for a search that is only planned."""
        return bool(self.ranges or self.sequences or self.witnesses)

    @property
    def cpu_seconds(self) -> float:
        return sum((part.cpu_seconds for part in self.ranges), 0.0)


@dataclass(frozen=True)
class Cost:
    """Of one engine's finished proof."""

    engine: str
    nodes: int
    cpu_seconds: float


@dataclass(frozen=True)
class Result:
    """One row of the optimality table."""

    kind: Kind
    n: int
    energy: int | None
    """None until a first sequence is known."""
    merit_factor: float | None
    status: Status
    engine: str
    """The engine's name, or `both` when a second engine has proved the row too, and they agree."""
    nodes: int
    cpu_seconds: float
    sequences: tuple[str, ...]
    """The canonical signs of each class."""
    share: float = 1.0
    """The part of the positions that has been searched."""
    incumbent_source: str = ""
    hardware: tuple[str, ...] = ()
    software: tuple[str, ...] = ()
    bound: int | None = None
    """Once it is proved, `sequences` holds every class up to this energy."""
    part_done: bool | None = None
    """Of a search that was limited to one part."""
    costs: tuple[Cost, ...] = ()
    """Of each engine that has proved the row, the quickest first. `nodes` and `cpu_seconds` are totals."""

    @property
    def energies(self) -> list[int]:
        return [*map(sequences.energy, self.sequences)]

    @property
    def levels(self) -> list[dict[str, int]]:
        """The density of states. A class with a symmetry of its own has fewer than eight sequences."""
        sizes = defaultdict(list)
        for energy, signs in zip(self.energies, self.sequences, strict=True):
            sizes[energy].append(len(sequences.images(signs)))
        return [{"energy": e, "classes": len(each), "sequences": sum(each)} for e, each in sizes.items()]


@dataclass(frozen=True)
class Progress:
    """How far a running search has come."""

    problem: Problem
    engine: str
    share: float
    energy: int | None
    """The incumbent's, or None until a first sequence is known."""
    nodes: int
    seconds_left: float | None
    """None until the rate is known."""
