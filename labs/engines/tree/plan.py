"""What the vector kernel has to count at each level, worked out once for a problem.

    C_k = constant − slope · m_k,    known + cancelled ≤ m_k ≤ known + open − cancelled

m_k is the number of negative products at lag k. `known` counts those whose spins are set, `open` all whose
spins are not, and `cancelled` the pairs of open products that add up to 0. The kernel looks up the least cost
in that interval. See docs/math/tree.md, "The vector kernel".
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from labs import sequences
from labs.engines.tree.space import TreeSpace, decision_order, template
from labs.problem import Problem
from labs.vector.memory import Array, aligned

CHILDREN = 4
BEST_ENTRY = 8
"""A cost table has 16 entries, with the cheapest m_k at this one."""
NO_RESIDUE = -1
_WIDE_OPEN = 3

# The kernel keeps one row of lanes for each decision, and one for its negation: rows 2i and 2i + 1.
Pair = tuple[int, int]
"""Two rows. It counts 1 for a node in which they differ."""


@dataclass(frozen=True)
class Lag:
    """C_k = `constant` − `slope` · (how many of the `products` count)."""

    k: int
    products: list[Pair]
    constant: int
    slope: int

    @property
    def best_count(self) -> int:
        """Of two equally good counts, the smaller: the kernel only ever rounds it up to a residue."""
        return min(range(len(self.products) + 1), key=lambda m: abs(self.constant - self.slope * m))

    def costs(self, step: int) -> list[int]:
        """⌊C_k² / step⌋ around the best count. C_k² mod step is the same for every count."""
        counts = range(self.best_count - BEST_ENTRY, self.best_count - BEST_ENTRY + 16)
        return [min((self.constant - self.slope * m) ** 2 // step, 255) for m in counts]


def spin_rows(problem: Problem) -> list[int]:
    """For each spin, the row that is set when the spin is −1."""
    first_choice = template(problem)
    rows = [0] * problem.n
    for decision, p in enumerate(decision_order(problem)):
        for spin in {p, problem.n - 1 - p} if problem.skew else {p}:
            rows[spin] = 2 * decision + (first_choice[spin] == "-")
    return rows


def lags(problem: Problem) -> list[Lag]:
    n, rows = problem.n, spin_rows(problem)

    def products(k: int, count: int) -> list[Pair]:
        return [(min(rows[i], rows[i + k]), max(rows[i], rows[i + k])) for i in range(count)]

    if not problem.skew:
        return [Lag(k, products(k, n - k), n - k, 2) for k in range(1, n)]
    # Each product equals its mirror image, and the one in the middle is (−1)^(k/2).
    return [Lag(k, products(k, (n - k) // 2), n - k - 1 + (-1) ** (k // 2), 4) for k in range(2, n, 2)]


def _known_and_cancelling(lag: Lag, decisions: int) -> tuple[list[Pair], list[Pair]]:
    """The computable products, and the pairs of products through one open spin that cancel if they count."""
    known, through = [], defaultdict(list)
    for early, late in lag.products:
        if late // 2 < decisions:
            known.append((early, late))
        elif early // 2 < decisions:
            through[late // 2].append(early ^ (late % 2))
    return known, [(min(rows), max(rows)) for rows in through.values() if len(rows) == 2]


class Plan(NamedTuple):
    prefix_decisions: int
    """How many decisions a position fixes."""
    decisions: int
    has_residues: bool
    symmetries: Array
    """[symmetry, 2]. Whether it swaps the two ends, and a bit for each decision that it then flips."""
    prefix_products: Array
    """[product, 3]. A lag and two rows, for the products that a position decides."""
    costs: Array
    """[lag, 16]. ⌊C_k² / step⌋, held at 255, for the counts around the best one."""
    level_starts: Array
    """[level]. Where its part of `program` begins."""
    program: Array
    """For each level, the lags one after another, as `_lag_program` lays them out."""


def _counted(items: list[int]) -> list[int]:
    return [len(items), *items]


def _entry_parity(problem: Problem, lag: Lag, parent: int, child: int) -> int:
    """The parity of the lag's table entry, less that of the parent's decisions among the outer 2k.

    This is the residue: m_k has the parity of the number of negative spins among the outer k at each end.
    """
    if problem.skew or 2 * lag.k > min(parent + 2, problem.n):
        return NO_RESIDUE
    first_choice = template(problem)
    negatives = (first_choice[: lag.k] + first_choice[-lag.k :]).count("-")
    return (BEST_ENTRY - lag.best_count + negatives + (child.bit_count() if 2 * lag.k > parent else 0)) % 2


def _is_wide_open(lag: Lag, known: list[Pair], cancelling: list[Pair]) -> bool:
    """Whether the open products can nearly always undo the known ones, so that counting does not pay."""
    mean_reach = len(lag.products) - len(known) - len(cancelling)
    return mean_reach**2 > _WIDE_OPEN * (len(known) + len(cancelling))


def _lag_program(space: TreeSpace, lag: Lag, parent: int) -> list[int]:
    """How to bound one lag in the children of nodes that have made `parent` decisions.

    First comes the number of variants: one for each child, one for them all, or none if the lag is free.
    The rest follows unless there is none. Each list begins with its length.

        the table entries of the lowest and highest count, if no known product is negative
        pairs of rows for the parent's known products, and for its cancellations
        for each variant: single rows for the child's known products, and for its cancellations; its residue
    """
    problem, zero_row = space.problem, 2 * space.problem.free_spins
    known, cancelling = _known_and_cancelling(lag, parent + 2)
    residues = [_entry_parity(problem, lag, parent, child) for child in range(CHILDREN)]
    if _is_wide_open(lag, known, cancelling):
        if residues[0] == NO_RESIDUE or lag.costs(problem.energy_step)[BEST_ENTRY + 1] == 0:
            return [0]
        # Products that are not counted are taken as open, which only widens the interval.
        known, cancelling = _known_and_cancelling(lag, space.prefix_decisions)[0], []
    lowest = BEST_ENTRY - lag.best_count
    shared = [lowest, lowest + len(lag.products) - len(known)]
    known = [pair for pair in known if pair[1] // 2 >= space.prefix_decisions]
    for pairs in known, cancelling:
        shared += _counted([row for pair in pairs if pair[1] // 2 < parent for row in pair])

    def variant(child: int) -> list[int]:
        def as_old_row(row: int) -> int:
            """The child fixes its own decisions, so their rows become the constants 0 and 1."""
            return row if row // 2 < parent else zero_row + (((child >> (row // 2 - parent)) ^ row) & 1)

        # b is a constant, so a differs from b where a is set, or where its negation is.
        new_known, new_cancelling = (
            [as_old_row(a) ^ (as_old_row(b) & 1) for a, b in pairs if b // 2 >= parent]
            for pairs in (known, cancelling)
        )
        return [*_counted(new_known), *_counted(new_cancelling), residues[child]]

    variants = [variant(child) for child in range(CHILDREN)]
    if all(other == variants[0] for other in variants):
        del variants[1:]
    return [len(variants), *shared, *chain.from_iterable(variants)]


def cost_limit(problem: Problem, bound: int) -> int:
    """The most that the costs of a sequence within the bound add up to.

    Each odd C_k has C_k² ≡ 1 (mod step), and each even one has no remainder.
    """
    remainders = problem.free_spins - 1 if problem.skew else problem.n // 2
    return (bound - remainders) // problem.energy_step


def _symmetries(space: TreeSpace) -> list[tuple[bool, int]]:
    first_choice = template(space.problem)
    order = decision_order(space.problem)[: space.prefix_decisions]
    # Reversing a skew-symmetric sequence only alternates it.
    return [
        (swaps, sum((image[p] != first_choice[p]) << i for i, p in enumerate(order)))
        for swaps in ((False,) if space.problem.skew else (False, True))
        for turned in [first_choice[::-1] if swaps else first_choice]
        for twisted in (turned, sequences.alternated(turned))
        for image in (twisted, sequences.negated(twisted))
    ]


def make_plan(space: TreeSpace) -> Plan:
    problem, prefix = space.problem, space.prefix_decisions
    every_lag = lags(problem)
    levels = [
        [word for lag in every_lag for word in _lag_program(space, lag, parent)]
        for parent in range(prefix, problem.free_spins, 2)
    ]
    decided = [
        (j, *pair) for j, lag in enumerate(every_lag) for pair in _known_and_cancelling(lag, prefix)[0]
    ]
    return Plan(
        prefix,
        problem.free_spins,
        not problem.skew,
        np.array(_symmetries(space), np.int64),
        np.array(decided, np.int64).reshape(-1, 3),
        aligned([lag.costs(problem.energy_step) for lag in every_lag], np.uint8),
        np.cumsum([0, *map(len, levels)])[:-1],
        np.array([word for level in levels for word in level], np.int16),
    )
