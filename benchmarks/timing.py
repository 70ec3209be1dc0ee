"""What one measurement asks for, and what it gives."""

from dataclasses import dataclass

from labs import published
from labs.problem import Problem


@dataclass(frozen=True)
class Case:
    contender: str
    """`baseline`, `cp-sat`, `scalar`, or the name of an engine."""
    problem: Problem
    share: float = 1.0
    """Below 1, this share of the positions is searched, and the figures are scaled up."""
    target: str = ""
    """A vector target, in place of the best one."""

    @property
    def bound(self) -> int:
        """Every contender is given the best known energy, so that the proof alone is timed."""
        known = published.known(self.problem)
        assert known is not None
        return known.energy


@dataclass(frozen=True)
class Timing:
    cpu_seconds: float
    nodes: float
    classes: int | None = None
    """How many it listed, if it made the whole list."""
    setup_seconds: float = 0.0
    """The part of `cpu_seconds` that built lists."""
    peak_mb: float = 0.0
