"""How a search of the scalar tree went, as plain values."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Improvement:
    """The moment at which the search met an energy lower than all before."""

    energy: int
    calls: int
    cpu_seconds: float


@dataclass(frozen=True)
class Solution:
    sequences: tuple[str, ...]
    """The canonical signs of each class, lowest energy first."""
    improvements: tuple[Improvement, ...]
    calls: int
    cpu_seconds: float
