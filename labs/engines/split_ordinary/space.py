"""The ordinary split's numbering: a position is u, the spins of one parity.

See docs/math/split-ordinary.md.
"""

import pkgutil
import random
from dataclasses import dataclass
from functools import cached_property

from labs.engines.interface import Patch, Searcher, Space

HEAD_SPINS = 3
"""At each end of a half."""
TIERS = ("cheap", "costly", "heavy")
"""Tier i refines its guess of a root's multipliers i times."""


def outside_in(n: int) -> list[int]:
    """The spin that each depth decides: left before right."""
    return [n - 1 - depth // 2 if depth % 2 else depth // 2 for depth in range(n)]


@dataclass(frozen=True)
class OrdinarySplitSpace(Space):
    """If N is odd, u is the spins at odd indices, counting from 0. If even, the half with the higher head.

    Bit j of a position is set when u_j differs from the last spin of u.
    """

    engine = "split"
    numbering = "split-ordinary-2"
    searcher_class = "labs.engines.split_ordinary.searcher:OrdinarySearcher"

    @property
    def u_spins(self) -> int:
        return self.problem.n // 2

    @property
    def slots(self) -> int:
        """n: the places before, between and after the spins of u. For even N, v leaves one end empty."""
        return self.u_spins + 1

    @property
    def size(self) -> int:
        return 1 << (self.u_spins - 1)

    @property
    def mirrors_roots(self) -> bool:
        """Whether only the leader of u and its reversal owns classes."""
        return True

    def signs(self, u: int, v: int) -> str:
        """The sequence whose u and v have these bits set where they are −1."""
        odd = self.problem.n % 2
        return "".join("+-"[((u if i % 2 == odd else v) >> (i // 2)) & 1] for i in range(self.problem.n))

    def owner(self, signs: str) -> int:
        """Negation and alternate negation only change the signs of u and v, which no rule here can see.

        Each treats a sequence and its reversal alike, so every member of a class gives the same owner.
        """
        return _leader(signs[1::2]) if self.problem.n % 2 else self._even_owner((signs, signs[::-1]))

    def _even_owner(self, images: tuple[str, str]) -> int:
        return max((self._head(image[::2]), _leader(image[::2])) for image in images)[1]

    def _head(self, half: str) -> int:
        """Of a half that is read from the end of the sequence where it begins. A short one has none."""
        if self.u_spins < 2 * HEAD_SPINS:
            return 0
        pairs = (0, 2), (0, 1), (1, -2), (0, -1)
        return sum((half[i] != half[j]) << bit for bit, (i, j) in enumerate(pairs))

    def _may_own(self, u: str, v: str, v_begins: bool) -> bool:
        """For even N. It reads only the three outermost spins at each end of u, and of the slots."""
        return self._head(u[::-1]) >= self._head(v) if v_begins else self._head(u) >= self._head(v[::-1])

    @cached_property
    def disowned_nodes(self) -> list[int]:
        """For each six outer bits of a root, a bit for each six of a node under which it owns nothing.

        The left bits are the lower. Left bit 0 of a node is set if its first slot is empty, else its last is.
        """
        if self.problem.n % 2:
            return [0] * 64
        outer = ["".join("+-"[(bits >> i) & 1] for i in range(6)) for bits in range(64)]
        nodes = [("+" + slots[1:-1], True) if slots[0] == "+" else (slots[1:], False) for slots in outer]
        return [sum((not self._may_own(u, *node)) << bits for bits, node in enumerate(nodes)) for u in outer]

    def patch(self, signs: str, chance: random.Random) -> Patch:
        return _TieredPatch(self, self.stretch(self.owner(signs), chance))

    @property
    def fewest_nodes(self) -> float:
        return self.size * (self.problem.n / 17) ** 3.8

    @property
    def model_seconds(self) -> float:
        """A fit to timings: each root costs its nodes, and n² more for factoring, at 1.9 ns each."""
        roots = self.size // 2 if self.mirrors_roots else self.size
        nodes = 550 * 1.12 ** (self.problem.n - 60)
        return roots * 1.9e-9 * (nodes + self.slots**2)


class _TieredPatch(Patch):
    def forced_searchers(self) -> list[Searcher]:
        """Under a plant's energy, nearly every root is heavy. Under an optimum's, few are."""
        return [pkgutil.resolve_name(self.space.searcher_class)(self.space, t) for t in range(len(TIERS))]


def position_of(u: str) -> int:
    return sum((sign != u[-1]) << j for j, sign in enumerate(u))


def _leader(u: str) -> int:
    """One of the positions of u and its reversal. Using their parity spreads the leaders evenly."""
    smaller, larger = sorted((position_of(u), position_of(u[::-1])))
    return larger if smaller % 2 else smaller
