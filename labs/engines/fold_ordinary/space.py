"""The ordinary fold's numbering. See docs/math/fold-ordinary.md, "Families" and "Positions"."""

import random
from dataclasses import dataclass
from functools import lru_cache
from math import gcd

from labs import sequences
from labs.engines.folds import STRIDE
from labs.engines.interface import Space, around

EVEN_PLACES = 0x5555_5555_5555
SLIDING_LAGS_BY_ROOM = (0, 0, 4, 6, 10, 12, 14, 16, *[20] * 25)
"""How many the first test takes, by a fit to timings. The last entry stands for every larger room."""


def rings(n: int) -> tuple[int, int]:
    """The sets of places that turn apart."""
    whole = (1 << n) - 1
    return (whole, 0) if n % 2 else (whole & EVEN_PLACES, whole & ~EVEN_PLACES)


def units(n: int) -> list[int]:
    """One of each ±a mod n."""
    return [a for a in range(1, n // 2 + 1) if gcd(a, n) == 1]


@lru_cache(1 << 12)
def leader(n: int, support: int) -> int:
    """The least support of the families in the orbit of this one."""
    support ^= (1 << n) - 1 if n % 2 and 2 * support.bit_count() > n else 0

    def least(a: int, swap: int) -> int:
        images = [sum((support >> i & 1) << (b * i + swap) % n for i in range(n)) for b in (a, -a)]
        turned = [(image | image << n) >> 2 * t % n for image in images for t in range(n)]
        return sum(min(each & ring for each in turned) for ring in rings(n))

    return min(least(a, swap) for a in units(n) for swap in range(2 - n % 2))


@dataclass(frozen=True)
class OrdinaryFoldSpace(Space):
    """`fold-ordinary-1`. A position stands for the leaders with one tail: all but their highest places."""

    engine = "fold"
    numbering = "fold-ordinary-1"
    searcher_class = "labs.engines.fold_ordinary.searcher:OrdinaryFoldSearcher"

    @property
    def half(self) -> int:
        """n. An odd length is searched with one more spin."""
        return (self.problem.n + 1) // 2

    @property
    def size(self) -> int:
        return 1 << self.half - min(self.half // 2, 12 if self.half % 2 else 14)

    def owner(self, signs: str) -> int:
        n = self.half
        if len(signs) % 2:
            signs = min((sequences.canonical(signs) + spin for spin in "+-"), key=sequences.energy)
        support = sum((signs[i] == signs[i + n]) << i for i in range(n))
        return leader(n, support) * pow(STRIDE, -1, self.size) % self.size

    def stretch(self, position: int, chance: random.Random) -> range:
        """Under a plant's energy, the pairs of one long position fill many batches: sooner if N is odd."""
        bits = (28 if self.problem.n % 2 else 36) - self.half
        return around(position, 1 << min(max(bits, 1), 6), range(self.size), chance)

    def moves(self) -> list[tuple[int, ...]]:
        """Flipping s_i with s_{i+n} keeps the support."""
        return [(i, i + self.half) for i in range(self.problem.n - self.half)]

    @property
    def fewest_nodes(self) -> float:
        return 4000 * 1.42 ** (2 * self.half - 42)

    @property
    def model_seconds(self) -> float:
        """The first 1.5 s keep short lengths, which gain less, from compiling and testing a second kernel."""
        even = 0.02 * 1.42 ** (2 * self.half - 40) + 6000 * 1.62 ** (2 * self.half - 70)
        return 1.5 + even * (10 if self.problem.n % 2 else 1)
