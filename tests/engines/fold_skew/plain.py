"""The plain twin of the kernel: the same classes and nodes from one support, with every sum written out."""

from math import gcd

import numpy as np

from labs import sequences
from labs.engines.fold_skew.space import SkewFoldSpace
from labs.engines.folds import subsets
from labs.vector.memory import Array


def support_at(space: SkewFoldSpace, position: int) -> int:
    stage = space.stage(position)
    even, odd = divmod(position - space.stage_start(stage), len(space.leaders(stage)))
    return int(space.even_supports[even] | space.leaders(stage)[odd])


def search_support(n: int, support: int, bound: int) -> tuple[set[str], int]:
    """The classes within the bound that have an image with this support, and the nodes."""
    h, epsilon = (n + 1) // 4, n % 4 == 1
    m, lags, places = 2 * h, np.arange(1, h), np.arange(-(n // 2), n // 2 + 1)
    in_p = [bool(support >> i & 1) for i in range(h)] + [h % 2 == 0]

    def circles(patterns: Array) -> Array:
        """[pattern, place mod 2M]. Bit i of a pattern makes s_i negative. Place M holds s_M."""
        s = np.ones((len(patterns), 2 * m), np.int64)
        for i in range(h + 1):
            spin = 1 - 2 * (patterns >> i & 1)
            s[:, i], s[:, m - i] = spin, spin * (-1) ** (i + (not in_p[i]))
        s[:, :m:-1] = s[:, 1:m] * (-1) ** np.arange(1, m)
        return s

    def correlations(spins: Array) -> Array:
        """[sequence, j]. c_j, for j up to M."""
        return np.stack([(spins[:, 2 * j :] * spins[:, : max(n - 2 * j, 0)]).sum(1) for j in range(m + 1)], 1)

    def part(is_p: bool) -> tuple[Array, Array]:
        """Its sign patterns, and their costs."""
        own = [i for i in range(1, h + 1) if in_p[i] == is_p]
        patterns = subsets([i for i in own if i % 2 == 0] + [i for i in own if i % 2][1:])
        s = circles(patterns)
        c = correlations(s[:, places])
        s[:, m] *= 2 * epsilon
        doubled = s + np.roll(s, m, 1) * (1 if is_p else -1)
        squares = sum(((doubled * np.roll(doubled, 2 * j, 1)).sum(1) // 8) ** 2 for j in lags)
        charged = lags[np.isin(np.minimum(2 * lags, m - 2 * lags), own)]
        return patterns, squares + 4 * ((c[:, charged] - c[:, m - charged]) // 4 % 2).sum(1)

    c_h = correlations(circles(np.zeros(1, np.int64))[:, places])[0, h]
    budget = (bound - epsilon - c_h**2) // 2
    (p, p_costs), (q, q_costs) = part(True), part(False)
    classes, nodes = set[str](), 1
    for i in np.flatnonzero(p_costs + q_costs.min() <= budget):
        is_partner = p_costs[i] + q_costs <= budget
        pairs, room = circles(p[i] | q[is_partner]), budget - p_costs[i] - q_costs[is_partner]
        nodes += len(pairs)
        for a in (a for a in range(m) if gcd(a, m) == 1):
            images = pairs[:, a * places % (2 * m)]
            c = correlations(images)
            d = (c[:, lags] - c[:, m - lags]) // 2
            is_tested = np.minimum(a * lags % m, -a * lags % m) <= 32
            first = 16 * (d[:, is_tested] % 8 == 4).sum(1) <= room
            second = first & ((d * d - 4 * (d % 4 == 2))[:, : 26 - epsilon][:, -8:].sum(1) <= room)
            third = second & ((c[:, 1:] ** 2).sum(1) <= bound)
            nodes += int(first.sum() + second.sum())
            classes.update(sequences.canonical(sequences.from_spins(s)) for s in images[third].tolist())
    return classes, nodes
