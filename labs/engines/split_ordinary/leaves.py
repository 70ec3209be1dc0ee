"""Completes the nodes of the last level in every way, and works out each energy from its definition.

    E = Σ_k C_k²,    C_k = Σ_i s_i s_{i+k}

It uses whole numbers only, so no margin of the walk lets a wrong sequence through. See
docs/math/split-ordinary.md, "The search". A set bit is a spin of −1.
"""

from labs.engines.split_ordinary.nodes import Nodes, spins_of
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import count_bits
from labs.vector.memory import Array


@inlined
def _correlation(x: int, y: int, products: int) -> int:
    """Σ x_i y_i over the first `products` spins. A product is −1 where the bits differ."""
    return products - 2 * count_bits((x ^ y) & ((1 << products) - 1))


@inlined
def _is_within(length: int, even: int, odd: int, bound: int) -> bool:
    """`even` and `odd` are the spins at those indices."""
    energy = 0
    for lag in range(1, length):
        # The products that begin at an even index, and those that begin at an odd one.
        from_even, from_odd, shift = (length - lag + 1) // 2, (length - lag) // 2, lag // 2
        if lag % 2:
            c = _correlation(even, odd >> shift, from_even) + _correlation(odd, even >> (shift + 1), from_odd)
        else:
            c = _correlation(even, even >> shift, from_even) + _correlation(odd, odd >> shift, from_odd)
        energy += c * c
        if energy > bound:
            return False
    return True


@subroutine
def take_leaves(nodes: Nodes, length: int, u: int, bound: int, candidates: Array, found: int) -> int:
    """Empty the last level into `candidates`. Returns the new count, which goes on past their capacity."""
    n, level = length // 2 + 1, len(nodes.counts) - 1
    for node in range(nodes.counts[level]):
        left, right = spins_of(nodes, level, node)
        ends = left | (right << (n - level))
        for middle in range(0, 1 << (n - 2 * level), 1 if level else 2):  # v_0 = +1
            v = ends | (middle << level)
            # Bit 0 is set only if the first slot is empty. Then u begins the sequence.
            even, odd = (u, v >> 1) if v & 1 else (v, u)
            if _is_within(length, even, odd, bound):
                if found < len(candidates):
                    candidates[found, length % 2], candidates[found, 1 - length % 2] = even, odd
                found += 1
    nodes.counts[level] = 0
    return found
