"""A skew-symmetric sequence, wrapped round a circle. See docs/math/fold-skew.md, "The circle" and "Supports".

Places count from the centre. A support has bit i set if place i < h belongs to the part p, and a pattern has
bit i set if s_i = −1, for i ≤ h. The two give the whole sequence.
"""

from dataclasses import dataclass
from functools import cached_property
from math import gcd

from labs.engines.folds import Words, subsets

EVEN_PLACES = 0x5555_5555_5555
ODD_PLACES = EVEN_PLACES << 1


@dataclass(frozen=True)
class Circle:
    n: int

    @property
    def h(self) -> int:
        return (self.n + 1) // 4

    @property
    def m(self) -> int:
        return 2 * self.h

    @property
    def epsilon(self) -> int:
        """1 if the two ends of the sequence meet at place M, and 0 if that place is empty."""
        return int(self.n > 2 * self.m)

    @property
    def even_places(self) -> range:
        """Those of a support."""
        return range(0 if self.epsilon else 2, self.h, 2)

    @property
    def odd_places(self) -> range:
        return range(1, self.h, 2)

    @cached_property
    def multipliers(self) -> list[int]:
        """The units mod 2M, one of each ±a."""
        return [a for a in range(self.m) if gcd(a, self.m) == 1]

    @cached_property
    def support_multipliers(self) -> list[int]:
        """Enough to give every image of a support, since M − a moves it as a does."""
        return [a for a in self.multipliers if a <= self.h]

    def folded(self, place: int) -> int:
        """The place or lag up to h that is ±`place` mod M."""
        return min(place % self.m, -place % self.m)

    def support_of(self, signs: str) -> int:
        half, places = signs[self.n // 2 :], [*self.even_places, *self.odd_places]
        return sum(((half[i] == half[self.m - i]) ^ (i % 2)) << i for i in places)

    def image(self, support: int, multiplier: int) -> int:
        return sum((support >> i & 1) << self.folded(multiplier * i) for i in range(self.h))

    @cached_property
    def leaders(self) -> Words:
        """The odd supports that are least in their orbits, in rising order."""
        supports = subsets(self.odd_places)
        least = supports
        for a in self.support_multipliers:
            least = least.clip(max=subsets(self.folded(a * i) for i in self.odd_places))
        return supports[supports == least]
