"""The vector tree: one byte lane for each node, and two decisions for each level.

    keep a node if  Σ_k min { ⌊C_k² / step⌋ : m_k in the node's interval } ≤ limit

m_k is the number of negative products at lag k, which fixes C_k. Each completion of a node has its m_k in the
interval, so the sum is a lower bound on its cost. See docs/math/tree.md, "The lower bound" and
"The vector kernel".

A node is only its decisions below the position, in two 16-bit words. Its bound is worked out afresh, by
following the plan. Costs are in energy steps: 4, or 8 for skew-symmetric sequences.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.tree.plan import BEST_ENTRY, CHILDREN, NO_RESIDUE, Plan
from labs.proof import BLOCKS, block_size
from labs.vector.debug import DEBUG
from labs.vector.jit import as_int64, inlined, kernel, subroutine
from labs.vector.lanes import (
    BYTE_LANES,
    add_saturated,
    convert,
    count_bits,
    full,
    item,
    load,
    maximum,
    minimum,
    store,
    to_bits,
    where,
)
from labs.vector.memory import Array, zeros
from labs.vector.reductions import least
from labs.vector.shuffles import look_up_bytes, store_chosen
from labs.vector.values import Vector

LANES = min(4 * BYTE_LANES, 128)
_EVERY_CHILD = CHILDREN
_MASK_LANES = 64
_EVEN_BITS = 0x5555555555555555
_ENOUGH_CANDIDATES = 10_000


class Workspace(NamedTuple):
    rows: Array
    """[2 · decisions + 2, LANES], each 0 or 1. Each decision and its negation, then the constants 0 and 1."""
    decided: Array
    """[lag]. The negative products that the position decides."""
    totals: Array
    """[CHILDREN + 1, LANES]. The cost of each child, less what all four share, which is in the last row."""
    waiting: Array
    """[level, word, node]. The decisions of each waiting node: bit i is the i-th below the position."""
    counts: Array
    """[level]. How many wait there. The last level holds the leaves."""
    candidates: Array
    """[capacity, 2]. A position, and the decisions below it."""
    block_size: int
    witness: Array
    """[block]. Each finished position adds its nodes."""


def make_workspace(plan: Plan, capacity: int) -> Workspace:
    levels = len(plan.level_starts) + 1
    rows = zeros((2 * plan.decisions + 2, LANES), np.int8)
    rows[-1] = 1
    return Workspace(
        rows=rows,
        decided=zeros(len(plan.costs), np.int64),
        totals=zeros((CHILDREN + 1, LANES), np.uint8),
        # A level holds less than one batch when the children of the next batch arrive.
        waiting=zeros((levels, 2, (CHILDREN + 2) * LANES), np.uint16),
        counts=zeros(levels, np.int64),
        candidates=zeros((capacity, 2), np.int64),
        block_size=block_size(1 << plan.prefix_decisions),
        witness=zeros(BLOCKS, np.int64),
    )


@inlined
def _may_lead(plan: Plan, position: int) -> bool:
    """Whether no symmetry maps this prefix to one that the search meets earlier.

    If one does, it maps every completion to an earlier one, so no leader has this prefix.
    """
    for symmetry in range(len(plan.symmetries)):
        image = position
        if plan.symmetries[symmetry, 0]:  # reversal swaps each left decision with its right partner
            image = ((position & _EVEN_BITS) << 1) | ((position >> 1) & _EVEN_BITS)
        differences = image ^ plan.symmetries[symmetry, 1] ^ position
        # The image comes earlier if the position has a 1 at the first decision where the two differ.
        if differences & -differences & position:
            return False
    return True


@inlined
def _set_decision(rows: Array, decision: int, values: Vector) -> None:
    store(rows, (2 * decision, 0), values)
    store(rows, (2 * decision + 1, 0), values ^ 1)


@subroutine
def _enter(plan: Plan, work: Workspace, position: int) -> None:
    """Set the rows of a position's decisions, and count the products that they decide, once for all nodes."""
    for decision in range(plan.prefix_decisions):
        _set_decision(work.rows, decision, full((position >> decision) & 1, np.int8, LANES))
    for lag in range(len(work.decided)):
        work.decided[lag] = 0
    products = plan.prefix_products
    for i in range(len(products)):
        work.decided[products[i, 0]] += work.rows[products[i, 1], 0] ^ work.rows[products[i, 2], 0]


@inlined
def _unpack(plan: Plan, work: Workspace, level: int, first: int) -> None:
    """Spread the decisions of a batch of nodes over the rows."""
    for byte in range((level + 3) // 4):
        words = load(work.waiting, (level, byte // 2, first), LANES)
        bits = convert(words >> 8 if byte & 1 else words, np.int8)
        for decision in range(8 * byte, min(8 * byte + 8, 2 * level)):
            _set_decision(work.rows, plan.prefix_decisions + decision, bits & 1)
            bits >>= 1


@inlined
def _count_pairs(program: Array, at: int, rows: Array) -> tuple[Vector, int]:
    """How many of the listed pairs of rows differ, and where the list ends."""
    count, end = full(0, np.int8, LANES), at + 1 + item(program, at)
    for pair in range(at + 1, end, 2):
        count += load(rows, (item(program, pair), 0), LANES) ^ load(rows, (item(program, pair + 1), 0), LANES)
    return count, end


@inlined
def _count_rows(program: Array, at: int, rows: Array) -> tuple[Vector, int]:
    """How many of the listed rows are set, and where the list ends."""
    count, end = full(0, np.int8, LANES), at + 1 + item(program, at)
    for row in range(at + 1, end):
        count += load(rows, (item(program, row), 0), LANES)
    return count, end


@inlined
def _check_interval(low: Vector, high: Vector) -> None:
    """Every node has a completion, so its interval holds a count, unless a byte has wrapped around."""
    assert least(where(low <= high, full(1, np.uint8, LANES), 0)) == 1, "an interval of counts is empty"


@inlined
def _bound_children(plan: Plan, work: Workspace, level: int) -> None:
    """Add up, for each child, the least cost that each lag can still have.

    `low` and `high` bound m_k, shifted so that they are entries of the lag's table of costs.
    `plan._lag_program` lays out what `at` runs through.
    """
    program, rows, at = plan.program, work.rows, plan.level_starts[level]
    parent = plan.prefix_decisions + 2 * level
    outer_parity = full(0, np.int8, LANES)  # of the parent's decisions among the outer k at each end
    for child in range(CHILDREN + 1):
        store(work.totals, (child, 0), full(0, np.uint8, LANES))
    for lag in range(len(work.decided)):
        if plan.has_residues and 2 * lag < parent:
            outer_parity ^= load(rows, (4 * lag, 0), LANES) ^ load(rows, (4 * lag + 2, 0), LANES)
        variants, at = item(program, at), at + 1
        if variants == 0:  # leaving a lag out only lowers the bound
            continue
        lowest, highest = item(program, at), item(program, at + 1)
        # A known negative product raises both ends. Of two open products that cancel, exactly one is
        # negative, so they move both ends inwards.
        known, at = _count_pairs(program, at + 2, rows)
        cancelled, at = _count_pairs(program, at, rows)
        shared_low = known + cancelled + (lowest + item(work.decided, lag))
        shared_high = known - cancelled + (highest + item(work.decided, lag))
        first = 0 if variants == CHILDREN else _EVERY_CHILD
        for child in range(first, first + variants):
            # The same for the products that involve the child's two decisions.
            known, at = _count_rows(program, at, rows)
            cancelled, at = _count_rows(program, at, rows)
            if DEBUG:
                _check_interval(shared_low + known + cancelled, shared_high + known - cancelled)
            # The cost is convex, so it is least at min(max(low, best), high).
            low = maximum(shared_low + known + cancelled, BEST_ENTRY)
            high = shared_high + known - cancelled
            residue, at = item(program, at), at + 1
            if residue != NO_RESIDUE:  # the parity of m_k is known, so both ends move inwards to it
                low += (low ^ outer_parity ^ residue) & 1
                high -= (high ^ outer_parity ^ residue) & 1
            # A count beyond the table takes the cost of its end, and a sum sticks at 255: both are too low.
            cost = look_up_bytes(plan.costs, (lag, 0), maximum(minimum(minimum(low, high), 15), 0))
            store(work.totals, (child, 0), add_saturated(load(work.totals, (child, 0), LANES), cost))


@inlined
def _keep_children(work: Workspace, level: int, first: int, count: int, limit: int) -> None:
    """Append to the next level each child that is within the limit, of the `count` nodes from `first` on."""
    waiting, end = work.waiting, work.counts[level + 1]
    for lane in range(0, count, _MASK_LANES):
        in_use = -1 if count - lane >= _MASK_LANES else ~(-1 << (count - lane))
        shared = load(work.totals, (_EVERY_CHILD, lane), _MASK_LANES)
        for child in range(CHILDREN):
            costs = add_saturated(shared, load(work.totals, (child, lane), _MASK_LANES))
            alive = to_bits(costs <= limit) & in_use
            for word in range(2):
                decisions = load(waiting, (level, word, first + lane), _MASK_LANES)
                new_decisions = (child << (2 * level)) >> (16 * word)  # only its low 16 bits reach a lane
                store_chosen(waiting, (level + 1, word, end), decisions | new_decisions, alive)
            end += count_bits(alive)
    work.counts[level + 1] = end


@inlined
def _next_level(counts: Array) -> int:
    """The deepest level with a full batch; else the highest that holds a node; else −1."""
    chosen = -1
    for level in range(len(counts) - 2, -1, -1):
        if counts[level] >= LANES:
            return level
        if counts[level]:
            chosen = level
    return chosen


@inlined
def _collect_leaves(work: Workspace, position: int, found: int) -> int:
    last = len(work.counts) - 1
    for leaf in range(work.counts[last]):  # `found` goes on past the capacity, so that an overflow shows
        if found < len(work.candidates):
            work.candidates[found, 0] = position
            work.candidates[found, 1] = item(work.waiting, (last, 0, leaf)) | (
                item(work.waiting, (last, 1, leaf)) << 16
            )
        found += 1
    work.counts[last] = 0
    return found


@kernel
def search(
    plan: Plan, work: Workspace, start: int, stop: int, limit: int, batches: int
) -> tuple[int, int, int]:
    """Search until `stop`, or a position at which the batches have run out or the candidates overflow.

    A batch is up to LANES nodes of one level. Returns that position, and the nodes and candidates before it.
    """
    nodes = found = as_int64(0)
    for position in range(start, stop):
        if batches <= 0 or found >= _ENOUGH_CANDIDATES:
            return position, nodes, found
        if not _may_lead(plan, position):
            continue
        _enter(plan, work, position)
        before = position, nodes, found  # a position is reported whole, or not at all
        work.waiting[0, 0, 0], work.waiting[0, 1, 0], work.counts[0] = 0, 0, 1
        while True:
            found = _collect_leaves(work, position, found)
            level = _next_level(work.counts)
            if level < 0:
                break
            count = min(work.counts[level], LANES)
            work.counts[level] -= count
            _unpack(plan, work, level, work.counts[level])
            _bound_children(plan, work, level)
            _keep_children(work, level, work.counts[level], count, limit)
            nodes += count
            batches -= 1
        if found > len(work.candidates):
            return before
        work.witness[position // work.block_size] += nodes - before[1]
    return stop, nodes, found
