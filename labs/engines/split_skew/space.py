"""The skew split's numbering: a position is one half, and a class belongs to its heavier half."""

import math
import pkgutil
import random
from dataclasses import dataclass
from functools import cached_property

from labs import sequences
from labs.engines.interface import Patch, Searcher, Space, around

TARGET_PERCENT = 78
"""T = 0.78 N, so μ = 0.22 N."""
BASIS_SCALE = 1 << 24
_STRETCH_POSITIONS = 2048
# Enough for the longest batch of streamed halves, and for bands of several tiles.
_PATCH_POSITIONS, _PATCH_PARTNERS = 1 << 16, 1 << 17


@dataclass(frozen=True)
class SkewSplitSpace(Space):
    """Side 0 is the spins at even distances from the centre, and side 1 those at odd distances.

    Bit j of a half is set when the spin at distance 2j + side differs from the side's outermost spin.
    The positions are the halves of side 0, and then those of side 1.
    """

    engine = "split"
    numbering = "split-skew-1"
    searcher_class = "labs.engines.split_skew.searcher:SkewSearcher"

    @property
    def frequencies(self) -> int:
        """M."""
        return self.problem.free_spins

    @property
    def target(self) -> float:
        """T."""
        return TARGET_PERCENT * self.problem.n / 100

    def budget(self, bound: int) -> float:
        """R."""
        return self.frequencies * (2 * bound + (self.problem.n - self.target) ** 2)

    def spins(self, side: int) -> int:
        return (self.problem.free_spins + 1 - side) // 2

    def positions(self, side: int) -> range:
        start = side << (self.spins(0) - 1)
        return range(start, start + (1 << (self.spins(side) - 1)))

    @property
    def size(self) -> int:
        return self.positions(1).stop

    def basis(self, side: int) -> list[list[float]]:
        """For each spin of a side, what it adds to the amplitude (U or V) at each frequency."""
        grid = [math.pi * (t + 0.5) / (2 * self.frequencies) for t in range(self.frequencies)]
        wave = math.sin if side else math.cos
        distances = range(side, self.problem.free_spins, 2)
        return [[(2 if i else 1) * wave(i * omega) for omega in grid] for i in distances]

    def halves(self, signs: str) -> list[int]:
        sides = [signs[self.problem.n // 2 + side :: 2] for side in (0, 1)]
        return [sum((sign != spins[-1]) << j for j, sign in enumerate(spins)) for spins in sides]

    def signs(self, halves: tuple[int, int]) -> str:
        outwards = ["+-"[(halves[i % 2] >> (i // 2)) & 1] for i in range(self.problem.free_spins)]
        return sequences.from_skew_half("".join(reversed(outwards)))

    def owner(self, signs: str) -> int:
        """The symmetries only change the signs of the two halves, so a whole class has the same two."""
        halves = self.halves(signs)
        heavier = int(self._exact_load(1, halves[1]) > self._exact_load(0, halves[0]))
        return self.positions(heavier)[halves[heavier]]

    def _exact_load(self, side: int, half: int) -> int:
        """A multiple of L in whole numbers, so that every machine names the same owner."""
        spins = [1 - 2 * ((half >> j) & 1) for j in range(self.spins(side))]
        columns = zip(*self.whole_basis[side], strict=True)
        amplitudes = (sum(map(int.__mul__, spins, column)) for column in columns)
        target = TARGET_PERCENT * self.problem.n * BASIS_SCALE**2
        return sum(max(100 * amplitude**2 - target, 0) ** 2 for amplitude in amplitudes)

    @cached_property
    def whole_basis(self) -> list[list[list[int]]]:
        """The basis of each side, in units of 1 / BASIS_SCALE."""
        return [[[round(BASIS_SCALE * x) for x in row] for row in self.basis(side)] for side in (0, 1)]

    def stretch(self, position: int, chance: random.Random) -> range:
        """It keeps to one side, as the other has another light list."""
        return around(position, _STRETCH_POSITIONS, self.positions(self.stage(position)), chance)

    def patch(self, signs: str, chance: random.Random) -> Patch:
        """A whole light list would take minutes to build, so the patch keeps to some of the partners."""
        owner = self.owner(signs)
        light = 1 - self.stage(owner)
        every_half = range(len(self.positions(light)))
        return _SkewPatch(
            self,
            around(owner, _PATCH_POSITIONS, self.positions(1 - light), chance),
            around(self.halves(signs)[light], _PATCH_PARTNERS, every_half, chance),
        )

    @property
    def fewest_nodes(self) -> float:
        return 7e9 * 1.29 ** (self.problem.n - 91)

    @property
    def model_seconds(self) -> float:
        return 4500 * 1.28 ** (self.problem.n - 119) + 5e-8 * self.size

    @property
    def model_setup_seconds(self) -> float:
        return 1.6e-8 * len(self.positions(0))

    def stage(self, position: int) -> int:
        return int(position in self.positions(1))

    @property
    def memory_mb(self) -> int:
        light_share = 0.015 * 0.94 ** (self.problem.n - 119)
        return 500 + int(len(self.positions(0)) * light_share * self.bytes_per_light_half / 2**20)

    @property
    def bytes_per_light_half(self) -> int:
        """Its key, its load, and four bits for each frequency."""
        return 9 + (self.frequencies + 1) // 2


@dataclass(frozen=True)
class _SkewPatch(Patch):
    space: SkewSplitSpace
    partners: range
    """The halves of the other side that the light list is drawn from."""

    def searcher(self) -> Searcher:
        return pkgutil.resolve_name(self.space.searcher_class)(self.space, self.partners)

    def holds(self, signs: str) -> bool:
        light = 1 - self.space.stage(self.positions.start)
        return self.space.halves(signs)[light] in self.partners and super().holds(signs)
