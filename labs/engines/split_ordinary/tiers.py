"""Picks the roots that can own a class, and sorts them into tiers by what their walks will cost.

A costlier tier spends more on the choice of λ. A root's tier decides only the speed.
"""

import numpy as np

from labs.engines.split_ordinary.space import HEAD_SPINS, TIERS, OrdinarySplitSpace
from labs.vector.jit import inlined, kernel
from labs.vector.lanes import count_bits, reverse_bits
from labs.vector.memory import Array


@inlined
def _stands_for_both(spins: int, u: int) -> bool:
    """Whether `space._leader` names this root, and not its reversal.

    That is u reversed, and negated if it then ends in −1, which is when u is odd. The smaller of the two
    leads if they are even, and the larger if they are odd.
    """
    reversal, every_spin = reverse_bits(u, spins), (1 << spins) - 1
    return u >= (reversal ^ every_spin) if u % 2 else u <= reversal


@inlined
def _energy(spins: int, u: int) -> int:
    """Σ a_j². The lower it is, the more v survive."""
    energy = 0
    for lag in range(1, spins):
        a = spins - lag - 2 * count_bits((u ^ (u >> lag)) & ((1 << (spins - lag)) - 1))
        energy += a * a
    return energy


@inlined
def outer_bits(length: int, u: int) -> int:
    """The first three spins of u, and above them its last three."""
    return (u & ((1 << HEAD_SPINS) - 1)) | (u >> max(length // 2 - HEAD_SPINS, 0) << HEAD_SPINS)


@kernel
def _owning_roots(length: int, mirrors: bool, disowned: Array, start: int, stop: int) -> tuple[Array, Array]:
    """Those of a range, each with a measure that falls as its walk grows."""
    spins, roots, count = length // 2, np.empty(stop - start, np.int64), 0
    for root in range(start, stop):
        roots[count] = root  # one that owns nothing is overwritten by the next
        count += _stands_for_both(spins, root) | (not mirrors)
    ease = np.empty(count, np.int64)
    for i in range(count):
        # A root that owns fewer heads has a shorter walk.
        lost = count_bits(disowned[outer_bits(length, roots[i])])
        ease[i] = _energy(spins, roots[i]) + spins * lost * lost // 1200
    return roots[:count], ease


def _thresholds(length: int, bound: int) -> tuple[int, int]:
    """Below each, one more round repays its cost. They were fitted to counts of nodes, and any are sound."""
    return 11 * bound // 5 + 4 * length - 280, 11 * bound // 5 + 5 * length // 2 - 340


def deal_roots(
    space: OrdinarySplitSpace, disowned: Array, parcel: range, bound: int, forced_tier: int | None = None
) -> list[Array]:
    """The roots of each tier."""
    roots, ease = _owning_roots(space.problem.n, space.mirrors_roots, disowned, parcel.start, parcel.stop)
    tiers = np.sum([ease < most for most in _thresholds(space.problem.n, bound)], axis=0)
    if forced_tier is not None:
        tiers[:] = forced_tier
    return [roots[tiers == tier] for tier in range(len(TIERS))]
