"""The ordinary split's former numbering, under which begun work is finished."""

from labs.engines.split_ordinary.space import OrdinarySplitSpace, outside_in, position_of

_INNER_HEAD_SPINS = 6


class InnerHeadSpace(OrdinarySplitSpace):
    """For even N, u is the spins at even indices of the image whose v has the lower inner head.

    In a tie, the smaller position is the owner. So every root is searched, with its first slot empty.
    """

    numbering = "split-ordinary-1"

    @property
    def mirrors_roots(self) -> bool:
        return self.problem.n % 2 == 1

    def _even_owner(self, images: tuple[str, str]) -> int:
        return min((self._inner_head(image[1::2]), position_of(image[::2])) for image in images)[1]

    def _inner_head(self, v: str) -> int:
        """The innermost spins of v, each compared with the innermost of all."""
        first, *others = (v[i] for i in outside_in(len(v))[::-1][:_INNER_HEAD_SPINS])
        return sum((sign != first) << bit for bit, sign in enumerate(others))

    def _may_own(self, u: str, v: str, v_begins: bool) -> bool:
        return not v_begins
