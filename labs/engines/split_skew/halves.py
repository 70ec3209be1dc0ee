"""The two halves of a skew-symmetric sequence, in whole numbers: every machine must name the same owners.

    L = Σ_t φ(|U(ω_t)|),    φ(a) = (a² − T)² − g(a) + κ,    g(a) = (c − a)₊³ (c + 3a)/3

See docs/math/split-skew.md, "The energy as a sum over frequencies". All of this is part of the numberings.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from labs import sequences

BASIS_SCALE = 1 << 24
WORD_SCALE = 1 << 8
WORDS_PER_LEVEL = 32
TOP_LEVEL = 255


class LoadShape(NamedTuple):
    target_percent: int
    """100 T / N."""
    reach_percent: int
    """100 c² / N, before c is rounded down to a multiple of 1 / BASIS_SCALE."""
    least_excess: float
    """a² − T counts as at least this."""


SMOOTH = LoadShape(100, 138, -math.inf)


@dataclass(frozen=True)
class Halves:
    """Side 0 is the spins at even distances from the centre, and side 1 those at odd distances.

    Bit j of a half is set when the spin at distance 2j + side differs from the side's outermost spin.
    """

    length: int
    shape: LoadShape

    @property
    def frequencies(self) -> int:
        """M, which is also the number of free spins."""
        return (self.length + 1) // 2

    @property
    def target(self) -> float:
        """T."""
        return self.shape.target_percent * self.length / 100

    @property
    def reach(self) -> float:
        """c."""
        return math.isqrt(self.shape.reach_percent * self.length * BASIS_SCALE**2 // 100) / BASIS_SCALE

    @property
    def constant(self) -> float:
        """κ. Products, not powers: maths libraries round those differently, and loads decide the witness."""
        square, shortfall = self.reach * self.reach, self.length - self.target
        at_zero = max(-self.target, self.shape.least_excess)
        return (square * square / 3 - at_zero * at_zero - shortfall * shortfall) / 2

    @property
    def peak_distance(self) -> int:
        """Neighbours are often high together, which would make some sweeps far longer than the rest."""
        return 2 if self.frequencies > 3 else 1

    def spins(self, side: int) -> int:
        return (self.frequencies + 1 - side) // 2

    def count(self, side: int) -> int:
        return 1 << (self.spins(side) - 1)

    def of(self, signs: str) -> list[int]:
        """The symmetries only change the signs of the two halves, so a whole class has the same two."""
        sides = [signs[self.length // 2 + side :: 2] for side in (0, 1)]
        return [sum((sign != spins[-1]) << j for j, sign in enumerate(spins)) for spins in sides]

    def signs(self, halves: tuple[int, int]) -> str:
        outwards = ["+-"[(halves[i % 2] >> (i // 2)) & 1] for i in range(self.frequencies)]
        return sequences.from_skew_half("".join(reversed(outwards)))

    def basis(self, side: int) -> list[list[float]]:
        """For each spin of a side, what it adds to the amplitude (U or V) at each frequency."""
        grid = [math.pi * (t + 0.5) / (2 * self.frequencies) for t in range(self.frequencies)]
        wave = math.sin if side else math.cos
        distances = range(side, self.frequencies, 2)
        return [[(2 if i else 1) * wave(i * omega) for omega in grid] for i in distances]

    @cached_property
    def whole_basis(self) -> list[list[list[int]]]:
        """The basis of each side, in units of 1 / BASIS_SCALE."""
        return [[[round(BASIS_SCALE * x) for x in row] for row in self.basis(side)] for side in (0, 1)]

    @cached_property
    def word_basis(self) -> list[list[list[int]]]:
        """The same, rounded again to units of 1 / WORD_SCALE."""
        step = BASIS_SCALE // WORD_SCALE
        return [[[(x + step // 2) // step for x in row] for row in rows] for rows in self.whole_basis]

    def exact_load(self, side: int, half: int) -> int:
        """A multiple of L − Mκ."""
        target = self.shape.target_percent * self.length * BASIS_SCALE**2
        reach = int(self.reach * BASIS_SCALE)
        return sum(
            3 * int(max(100 * a**2 - target, self.shape.least_excess)) ** 2
            - 100**2 * max(reach - a, 0) ** 3 * (reach + 3 * a)
            for a in _sizes(self.whole_basis[side], half)
        )

    def peaks(self, side: int, half: int) -> tuple[int, ...]:
        """The frequency of highest level, and the highest that is far enough from it, in rising order.

        The lower frequency wins a tie.
        """
        levels = [min(size // WORDS_PER_LEVEL, TOP_LEVEL) for size in _sizes(self.word_basis[side], half)]
        first, *others = sorted(range(self.frequencies), key=lambda t: -levels[t])
        return tuple(sorted([first, next(t for t in others if abs(t - first) >= self.peak_distance)]))


def _sizes(basis: list[list[int]], half: int) -> list[int]:
    spins = [1 - 2 * ((half >> j) & 1) for j in range(len(basis))]
    return [abs(sum(map(int.__mul__, spins, column))) for column in zip(*basis, strict=True)]
