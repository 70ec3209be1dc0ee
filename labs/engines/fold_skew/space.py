"""The skew fold's numbering: a position is a support. See docs/math/fold-skew.md, "Positions"."""

import random
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cache, cached_property

from labs.engines.fold_skew.circle import ODD_PLACES, Circle
from labs.engines.folds import STRIDE, Words, subsets
from labs.engines.interface import Space, around

_MOST_LEADERS = 512
"""In one stage."""

_circle = cache(Circle)


@dataclass(frozen=True)
class SkewFoldSpace(Space):
    """`fold-skew-1`. The digits of a position are its stage, its even support, and its leader."""

    engine = "fold"
    numbering = "fold-skew-1"
    searcher_class = "labs.engines.fold_skew.searcher:SkewFoldSearcher"

    @property
    def circle(self) -> Circle:
        return _circle(self.problem.n)

    @cached_property
    def stages(self) -> int:
        return -(-len(self.circle.leaders) // _MOST_LEADERS)

    def leaders(self, stage: int) -> Words:
        """They are dealt to the stages in turn."""
        return self.circle.leaders[stage :: self.stages]

    @cached_property
    def even_supports(self) -> Words:
        """In the order of their positions."""
        supports = subsets(self.circle.even_places)
        indices = subsets(range(len(self.circle.even_places)))
        return supports[indices * STRIDE % len(supports)]

    def stage_start(self, stage: int) -> int:
        each, longer = divmod(len(self.circle.leaders), self.stages)
        return (stage * each + min(stage, longer)) << len(self.circle.even_places)

    @property
    def size(self) -> int:
        return self.stage_start(self.stages)

    def stage(self, position: int) -> int:
        return bisect_right(range(self.stages), position, key=self.stage_start) - 1

    def owner(self, signs: str) -> int:
        """Of the images of the class's support, take the one with the least odd, and then even, support."""
        circle, support = self.circle, self.circle.support_of(signs)
        images = [circle.image(support, a) for a in circle.support_multipliers]
        least = min(images, key=lambda image: (image & ODD_PLACES, image))
        odd, stage = divmod(bisect_left(circle.leaders, least & ODD_PLACES), self.stages)
        subset = sum((least >> place & 1) << bit for bit, place in enumerate(circle.even_places))
        count = 1 << len(circle.even_places)
        even = subset * pow(STRIDE, -1, count) % count
        return self.stage_start(stage) + even * len(self.leaders(stage)) + odd

    def stretch(self, position: int, chance: random.Random) -> range:
        """No batch spans two supports, and under a plant's energy their cost doubles with h."""
        return around(position, 1 << min(max(36 - self.circle.h, 1), 10), range(self.size), chance)

    def moves(self) -> list[tuple[int, ...]]:
        """Flipping s_i with s_{M−i} keeps the support."""
        circle, centre = self.circle, self.problem.n // 2
        return [tuple({centre - i, centre - circle.m + i}) for i in range(1, circle.h + 1)]

    @property
    def grain(self) -> int:
        """The positions of one even support share its lists."""
        return len(self.leaders(0))

    @property
    def fewest_nodes(self) -> float:
        return self.size * (1 + 1.055 ** (self.problem.n - 105))

    @property
    def model_seconds(self) -> float:
        past = self.problem.n - 123
        return self.size * (0.6e-6 + 7e-6 * (1.09 if past < 0 else 1.11) ** past)

    @property
    def model_setup_seconds(self) -> float:
        return 0.04 * 1.06 ** (self.problem.n - 127)

    @property
    def memory_mb(self) -> int:
        return 500 + (1 << self.circle.h // 2) // 2000
