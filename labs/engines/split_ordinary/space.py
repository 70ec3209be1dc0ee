"""The ordinary split's numbering: a position is u, the spins of one parity."""

from dataclasses import dataclass
from functools import cached_property

from labs.engines.interface import Space

_HEAD_SPINS = 6


@dataclass(frozen=True)
class OrdinarySplitSpace(Space):
    """Counting from 0, u is the spins at odd indices if N is odd, else those at even indices. v is the rest.

    Bit j of a position is set when u_j differs from the last spin of u.
    """

    engine = "split"
    numbering = "split-ordinary-1"
    searcher_class = "labs.engines.split_ordinary.searcher:OrdinarySearcher"

    @property
    def u_spins(self) -> int:
        return self.problem.n // 2

    @property
    def v_spins(self) -> int:
        return self.problem.n - self.u_spins

    @property
    def size(self) -> int:
        return 1 << (self.u_spins - 1)

    @cached_property
    def walk_order(self) -> list[int]:
        """The spin of v that each depth decides: from the outside in, left before right."""
        n = self.v_spins
        return [n - 1 - depth // 2 if depth % 2 else depth // 2 for depth in range(n)]

    def signs(self, u: int, v: int) -> str:
        """The sequence whose u and v have these bits set where they are −1."""
        odd = self.problem.n % 2
        return "".join("+-"[((u if i % 2 == odd else v) >> (i // 2)) & 1] for i in range(self.problem.n))

    def owner(self, signs: str) -> int:
        """A class has two positions, a sequence's and its reversal's. Each wins about half the time.

        Negation and alternate negation only change the signs of u and v, which `_position` and `_head`
        ignore. The rule treats the two images alike, so every member of a class gives the same owner.
        """
        images = signs, signs[::-1]
        if self.problem.n % 2 == 0:
            return min((self._head(image[1::2]), _position(image[::2])) for image in images)[1]
        smaller, larger = sorted(_position(image[1::2]) for image in images)
        return larger if smaller % 2 else smaller

    def _head(self, v: str) -> int:
        """The innermost spins of v, each compared with the innermost of all."""
        first, *others = (v[i] for i in self.walk_order[::-1][:_HEAD_SPINS])
        return sum((sign != first) << bit for bit, sign in enumerate(others))

    @property
    def fewest_nodes(self) -> float:
        return self.size * (self.problem.n / 17) ** 3.8

    @property
    def model_seconds(self) -> float:
        """A fit to timings: each root costs its nodes, and n² more for factoring, at 1.9 ns each."""
        roots = self.size // 2 if self.problem.n % 2 else self.size
        nodes = 400 * 1.125 ** (self.problem.n - 60)
        return roots * 1.9e-9 * (nodes + self.v_spins**2)


def _position(u: str) -> int:
    return sum((sign != u[-1]) << j for j, sign in enumerate(u))
