"""Every numbering that this version can search. The rest of labs learns of an engine only from here.

A released entry is never removed, since stored work refers to it. To replace one, add its successor and
set `current=False` on it: new searches then use the successor, and begun ones can still be finished.

The setting `both` takes any two engines to confirm each other. So a variant that shares an engine's pruning
code is a new numbering of that engine, and never a new engine.
"""

from dataclasses import dataclass, field

from labs.engines import known_answers
from labs.engines.fold_ordinary.space import OrdinaryFoldSpace
from labs.engines.fold_skew.space import SkewFoldSpace
from labs.engines.interface import Space
from labs.engines.known_answers import KnownAnswer, Plants
from labs.engines.split_ordinary.retired import InnerHeadSpace
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.engines.split_skew.retired import HingeSpace
from labs.engines.split_skew.space import SkewSplitSpace
from labs.engines.tree.space import TreeSpace
from labs.errors import BadInput
from labs.problem import Kind, Problem


@dataclass(frozen=True)
class Numbering:
    """One way to number and search one kind of sequence."""

    space: type[Space]
    """It names the engine, the numbering, and the searcher, which is imported on first use."""
    kind: Kind
    longest: int
    """The longest length that it can search."""
    known_answer: KnownAnswer
    """Each job lists this small problem before it searches."""
    plants: Plants = field(default_factory=Plants)
    """It must find these too."""
    current: bool = True
    """Whether new searches use it. Exactly one is current for each engine and kind."""

    @property
    def name(self) -> str:
        return self.space.numbering

    @property
    def engine(self) -> str:
        return self.space.engine

    def space_of(self, problem: Problem) -> Space:
        if problem.n > self.longest:
            raise BadInput(
                f"{problem} is too long: the {self.engine} engine reaches {self.kind} {self.longest}"
            )
        return self.space(problem)


NUMBERINGS = [
    Numbering(TreeSpace, "ordinary", 72, known_answers.ORDINARY, known_answers.ORDINARY_TREE),
    Numbering(TreeSpace, "skew", 129, known_answers.SKEW, known_answers.SKEW_TREE),
    Numbering(
        InnerHeadSpace, "ordinary", 80, known_answers.ORDINARY, known_answers.ORDINARY_SPLIT, current=False
    ),
    Numbering(OrdinarySplitSpace, "ordinary", 96, known_answers.ORDINARY, known_answers.ORDINARY_SPLIT_2),
    Numbering(HingeSpace, "skew", 141, known_answers.SKEW, known_answers.SKEW_SPLIT, current=False),
    Numbering(SkewSplitSpace, "skew", 161, known_answers.SKEW, known_answers.SKEW_SPLIT_2),
    Numbering(SkewFoldSpace, "skew", 161, known_answers.SKEW, known_answers.SKEW_FOLD),
    Numbering(OrdinaryFoldSpace, "ordinary", 84, known_answers.ORDINARY, known_answers.ORDINARY_FOLD),
]


def engine_names() -> tuple[str, ...]:
    return tuple(dict.fromkeys(entry.engine for entry in NUMBERINGS))


def current_numberings(kind: Kind) -> dict[str, Numbering]:
    """By engine."""
    return {entry.engine: entry for entry in NUMBERINGS if entry.kind == kind and entry.current}


def numbering_named(kind: Kind, name: str) -> Numbering:
    for entry in NUMBERINGS:
        if (entry.kind, entry.name) == (kind, name):
            return entry
    raise BadInput(f"this version of labs has no numbering {name!r} for {kind} sequences")
