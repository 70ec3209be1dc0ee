"""Completes the nodes of the last level in every way, and works out each energy from its definition.

    E = Σ_k C_k²,    C_k = Σ_i s_i s_{i+k}

It uses whole numbers only, so no margin of the walk lets a wrong sequence through. See
docs/split-ordinary.md, "The search". A set bit is a spin of −1.
"""

from labs.engines.split_ordinary.walk import LEFT, RIGHT, Walk, last_level, node_index
from labs.vector.jit import inlined, subroutine
from labs.vector.lanes import count_bits, item
from labs.vector.memory import Array


@inlined
def _correlation(x: int, y: int, products: int) -> int:
    """Σ x_i y_i over the first `products` spins. A product is −1 where the bits differ."""
    return products - 2 * count_bits((x ^ y) & ((1 << products) - 1))


@inlined
def _is_within(length: int, u: int, v: int, bound: int) -> bool:
    even, odd = (v, u) if length % 2 else (u, v)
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
def take_leaves(walk: Walk, length: int, u: int, bound: int, candidates: Array, found: int) -> int:
    """Empty the last level into `candidates`. Returns the new count, which goes on past their capacity."""
    n, level = (length + 1) // 2, last_level(walk)
    for node in range(walk.counts[level]):
        left = item(walk.nodes, node_index(level, LEFT, node)) & 0xFFFF
        right = item(walk.nodes, node_index(level, RIGHT, node)) & 0xFFFF
        ends = left | (right << (n - level))
        for middle in range(1 << (n - 2 * level)):
            v = ends | (middle << level)
            if _is_within(length, u, v, bound):
                if found < len(candidates):
                    candidates[found, 0], candidates[found, 1] = u, v
                found += 1
    walk.counts[level] = 0
    return found
