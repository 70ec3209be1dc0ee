"""The plain twin of the kernel: the same classes and nodes from one support, with every sum written out."""

from math import gcd

import numpy as np

from labs import sequences
from labs.engines.fold_ordinary.space import SLIDING_LAGS_BY_ROOM
from labs.engines.folds import subsets
from labs.vector.memory import Array


def search_support(n: int, support: int, bound: int) -> tuple[set[str], int]:
    """The classes of length 2n within the bound that have an image with this support, and the nodes."""
    twists = np.array([1 if support >> i & 1 else -1 for i in range(n)], np.int8)

    def circles(patterns: Array) -> Array:
        spins = (1 - 2 * (patterns[:, None] >> np.arange(n) & 1)).astype(np.int8)
        return np.hstack([spins, spins * twists])

    def part(twist: int) -> tuple[Array, Array, int]:
        """Its sign patterns, their costs, and what every one of them adds to W besides."""
        own = np.flatnonzero(twists == twist)
        rings = [own] if n % 2 else [own[own % 2 == 0], own[own % 2 == 1]]
        patterns = subsets(int(i) for ring in rings for i in ring[1:])
        values, costs, floor = circles(patterns) * np.tile(twists == twist, 2), 0 * patterns, 0
        for k in range(1, n // 2 + 1):
            squares = (((values[:, :n] * values[:, k : n + k]).sum(1) + 8) % 16 - 8) ** 2
            energies = squares * (4 if 2 * k == n else 8)
            costs, floor = costs + energies // 32, floor + energies[0] % 32
        return patterns, costs.clip(max=63), floor

    (p, p_costs, p_floor), (q, q_costs, q_floor) = part(1), part(-1)
    spare = (2 * bound - 4 * (n // 2) - 2 * int(twists.sum()) ** 2 - p_floor - q_floor) // 16
    classes, nodes = set[str](), 0
    for i in np.flatnonzero(2 * (p_costs + q_costs.min()) <= spare):
        rooms = spare - 2 * (p_costs[i] + q_costs)
        for circle, room in zip(circles(p[i] | q[rooms >= 0]), rooms[rooms >= 0], strict=True):
            passed = [sequences.from_spins(spins) for spins in passing_images(circle, room).tolist()]
            classes.update(sequences.canonical(signs) for signs in passed if sequences.energy(signs) <= bound)
            nodes += 1 + len(passed)
    return classes, nodes


def passing_images(circle: Array, room: int) -> Array:
    """The first test. Column j of `halves` is NAF(n − 1 − j)/2."""
    n, places = len(circle) // 2, np.arange(len(circle))
    units = np.array([a for a in range(1, n + 1) if gcd(a, 2 * n) == 1])
    images = circle[np.multiply.outer(units, np.add.outer(places, places)) % (2 * n)].reshape(-1, 2 * n)
    negacyclic = np.hstack([images, -images])
    halves = np.stack([(images * negacyclic[:, k : k + 2 * n]).sum(1) // 2 for k in range(n - 1, 0, -1)], 1)
    linear = halves[:, 1::2]
    sliding = halves[:, : min(2 * SLIDING_LAGS_BY_ROOM[min(room, 32)], n // 4 * 4) : 2]
    return images[((linear % 4 == 2).sum(1) + 2 * (sliding**2 % 16 == 9).sum(1) <= room) | (room >= 32)]
