"""The sphere decoder of one root: one 16-bit lane for each node, a level at a time.

    Σ_{d<2k} z_d² + Σ_{j≤k} P_j ≤ B_k,    P_j = (R_{n−j} − 2x_j)² + ⟨R_j − 2x_j⟩²

This is inequality (2) of docs/math/split-ordinary.md, and "The search" there describes the walk. A node of
level k has the k outermost spins at each end of v, and x_j counts the negative products among the outermost
j. Every node on the way to a solution passes (2), and only nodes that fail it are dropped. `nodes.py` has
their form.

For even N, a node of level k has the pair of lags k − 1: see "Even lengths" there.

Units: z and R are multiplied by the scale c. Squares and their sums are also divided by 2¹⁶, rounded down.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS
from labs.engines.split_ordinary.nodes import (
    CHUNK,
    DEAD,
    LEFT,
    MOST_LEVELS,
    RIGHT,
    Nodes,
    Planes,
    balances,
    differing_bits,
    drop_marked,
    keep,
    make_nodes,
    nibble_of,
    node_index,
    planes_of,
    widened,
)
from labs.engines.split_ordinary.space import HEAD_SPINS
from labs.vector.debug import DEBUG
from labs.vector.jit import as_int64, inlined
from labs.vector.lanes import WORD_LANES, add_saturated, full, item, load, square_high, store, where
from labs.vector.memory import Array, aligned, zeros
from labs.vector.shuffles import TABLE_ENTRIES, look_up_words, store_word_table
from labs.vector.values import Vector

_DEPTHS = 2 * MOST_LEVELS

# The terms of a level k.
STARTS = 0
"""Four of them: z of the new left spin as +1 and as −1, and of the right one, if all earlier spins are +1."""
HIGH_RESIDUAL = 4
"""R_{n−k}."""
LOW_SQUARES = 5
"""Two of them: ⟨R_k − 2x⟩², for even x and for odd x."""
LIMIT = 7
"""The largest sum that a solution can have, and −1 at level 0."""
_TERMS = 8


class Walk(NamedTuple):
    """The arrays hold int16. `rounding` fills those that have a lane for each root."""

    flips: Array
    """Indexed by `flip_index`. −2ρ: what an earlier spin adds to z by being −1."""
    terms: Array
    """Indexed by `term_index`."""
    slopes: Array
    """[ROOTS]. 2c: what each negative product takes off that."""
    has_budget: Array
    """[ROOTS]. Whether it passes (2) at level 0."""
    bit_masks: Array
    """[bit, entry of a table]. All ones where that bit of the entry's number is set."""
    tables: Array
    """Indexed by `_table_index`. What each value of four bits of a parent adds to the z of a new spin."""
    has_gap: bool
    """Whether N is even, so that one of the two outermost spins of v is missing."""
    nodes: Nodes


def make_walk(n: int, has_gap: bool) -> Walk:
    nodes = make_nodes(n)
    terms = zeros((len(nodes.counts) + 1, _TERMS, ROOTS), np.int16)  # N = 3 has no level 1 to fill
    terms[0, LIMIT] = -1
    return Walk(
        flips=zeros((1 + _DEPTHS) * _DEPTHS * ROOTS, np.int16),
        terms=terms.ravel(),
        slopes=zeros(ROOTS, np.int16),
        has_budget=zeros(ROOTS, np.int16),
        bit_masks=aligned(-((np.arange(TABLE_ENTRIES) >> np.arange(4)[:, None]) & 1), np.int16),
        tables=zeros(MOST_LEVELS * TABLE_ENTRIES, np.int16),
        has_gap=has_gap,
        nodes=nodes,
    )


@inlined
def last_level(walk: Walk) -> int:
    return len(walk.nodes.counts) - 1


@inlined
def flip_index(depth: int, earlier: int, lane: int) -> int:
    """A spare row comes first, so that `earlier` can be negative where its value is not used."""
    return ((1 + depth) * _DEPTHS + earlier) * ROOTS + lane


@inlined
def term_index(level: int, term: int, lane: int) -> int:
    return (level * _TERMS + term) * ROOTS + lane


@inlined
def _two_terms(walk: Walk, level: int, first: int, lane: int) -> tuple[int, int]:
    at = term_index(level, first, lane)
    return item(walk.terms, at), item(walk.terms, at + ROOTS)


@inlined
def _table_index(spin: int, end: int, nibble: int) -> int:
    """`spin` is 0 for a level's new left spin and 1 for its right one. `end` is LEFT or RIGHT."""
    return (4 * nibble + 2 * spin + end) * TABLE_ENTRIES


@inlined
def _fill_tables(walk: Walk, lane: int, level: int, spin: int, nibbles: int) -> None:
    """A parent has no bit from `level − 1` on, so any coefficient will do for those."""
    depth = 2 * level - 2 + spin
    for nibble in range(nibbles):
        left, right = full(0, np.int16, TABLE_ENTRIES), full(0, np.int16, TABLE_ENTRIES)
        for bit in range(4):
            is_set, t = load(walk.bit_masks, (bit, 0), TABLE_ENTRIES), 4 * nibble + bit
            # The depths of the parent's two bits t.
            left_depth, right_depth = 2 * t, 2 * (level - 2 - t) + 1
            left += is_set & item(walk.flips, flip_index(depth, left_depth, lane))
            right += is_set & item(walk.flips, flip_index(depth, right_depth, lane))
        store_word_table(walk.tables, _table_index(spin, LEFT, nibble), left)
        store_word_table(walk.tables, _table_index(spin, RIGHT, nibble), right)


@inlined
def _pull(walk: Walk, spin: int, planes: Planes, nibbles: int) -> Vector:
    """What a parent's spins of −1 add to the z of a new spin."""
    pull = full(0, np.int16, WORD_LANES)
    for nibble in range(nibbles):
        for end in range(2):
            pull += look_up_words(
                walk.tables, _table_index(spin, end, nibble), nibble_of(planes, end, nibble)
            )
    return pull


@inlined
def _expand(walk: Walk, lane: int, level: int, first: int, last: int, nibbles: int, words: int) -> int:
    """Fill a level with the surviving children of the nodes `first … last − 1`. Returns their number.

    A child's sum is its parent's, plus the z² of its two new spins, plus the two squares of P.
    The constants say how many nibbles a parent has at each end, and how many planes a child has.
    """
    _fill_tables(walk, lane, level, 0, nibbles)
    _fill_tables(walk, lane, level, 1, nibbles)
    depth, nodes, count = 2 * level - 2, walk.nodes, as_int64(0)
    left_starts = _two_terms(walk, level, STARTS, lane)
    right_starts = _two_terms(walk, level, STARTS + 2, lane)
    coupling = item(walk.flips, flip_index(depth + 1, depth, lane))
    all_plus, slope = item(walk.terms, term_index(level, HIGH_RESIDUAL, lane)), item(walk.slopes, lane)
    if_even, if_odd = _two_terms(walk, level, LOW_SQUARES, lane)
    limit = item(walk.terms, term_index(level, LIMIT, lane))
    allowance = limit - item(walk.terms, term_index(level - 1, LIMIT, lane))
    last_spin, swap = 1 << (8 + (level - 1) % 8), if_even ^ if_odd
    no_gap = 0 if walk.has_gap else -1
    for node in range(first, last, WORD_LANES):
        planes = planes_of(nodes, level - 1, node, (nibbles + 1) // 2)
        left_pull, right_pull = _pull(walk, 0, planes, nibbles), _pull(walk, 1, planes, nibbles)
        planes = widened(planes, words)

        # These are −1 in the lanes where they hold, and else 0.
        lacks_first = 0 - (planes[0] & 1)
        has_first, has_last = lacks_first ^ -1, lacks_first | no_gap
        # x, when both new spins are +1. The bit that marks an empty first slot is no product.
        negative = differing_bits(planes) + lacks_first
        high, low = all_plus - negative * slope, if_even ^ ((0 - (negative & 1)) & swap)
        # The new right spin meets the first slot, which is +1 or empty. As −1 it adds 1 to x, or nothing.
        right_step, right_swap = has_first & slope, has_first & swap
        # The new left spin meets the last slot. As −1 it adds 1 to x, or nothing, or takes 1 off.
        left_step = where((planes[words - 1] & last_spin) == 0, has_last & slope, -slope)

        parent = balances(nodes, level - 1, node) - allowance
        for left_spin in range(2):
            shared = add_saturated(parent, square_high(left_pull + left_starts[left_spin]))
            child = _plus_squares(shared, right_pull + right_starts[0], high, low)
            count = keep(nodes, level, count, child, planes, 2 * left_spin, words)
            child = _plus_squares(shared, right_pull + right_starts[1], high - right_step, low ^ right_swap)
            count = keep(nodes, level, count, child, planes, 2 * left_spin + 1, words)
            right_pull, high, low = right_pull + coupling, high - left_step, low ^ (has_last & swap)
    return count


@inlined
def _plus_squares(balance: Vector, z: Vector, high: Vector, low_square: Vector) -> Vector:
    return add_saturated(add_saturated(balance, square_high(z)), square_high(high) + low_square)


@inlined
def _descend(walk: Walk, lane: int, level: int) -> int:
    """Replace a chunk of the nodes above `level` by their children. Returns how many it took."""
    nodes = walk.nodes
    last = item(nodes.counts, level - 1)
    first = max(0, last - CHUNK)
    if DEBUG:
        assert item(nodes.counts, level) == 0, "children would overwrite nodes that still wait"
    store(nodes.counts, level - 1, first)
    # The last vector may reach past the last node. No child of those lanes passes.
    store(nodes.words, node_index(level - 1, 0, last), full(DEAD, np.int16, WORD_LANES))
    # One copy of the loop for each size of a node, so that each is unrolled.
    if level <= 5:
        count = _expand(walk, lane, level, first, last, as_int64(1), as_int64(1))
    elif level <= 8:
        count = _expand(walk, lane, level, first, last, as_int64(2), as_int64(1))
    elif level == 9:
        count = _expand(walk, lane, level, first, last, as_int64(2), as_int64(2))
    elif level <= 13:
        count = _expand(walk, lane, level, first, last, as_int64(3), as_int64(2))
    elif level <= 16:
        count = _expand(walk, lane, level, first, last, as_int64(4), as_int64(2))
    elif level == 17:
        count = _expand(walk, lane, level, first, last, as_int64(4), as_int64(3))
    else:
        count = _expand(walk, lane, level, first, last, as_int64(6), as_int64(3))
    store(nodes.counts, level, count)
    return last - first


@inlined
def walk_to_leaves(walk: Walk, lane: int, level: int, disowned: int, effort: int) -> tuple[int, int]:
    """Go on from the deepest nodes, at `level`, until the last level has some, or the effort is spent.

    It goes up only from an empty level, so it leaves no node behind. `disowned` is for `drop_marked`.
    Returns the nodes that it expanded, and the level that it ended at, which is −1 if no node is left.
    """
    nodes = 0
    while level >= 0:
        if item(walk.nodes.counts, level) == 0:
            level -= 1
        elif level == last_level(walk) or nodes > effort:
            break
        else:
            level += 1
            nodes += _descend(walk, lane, level)
            if level == HEAD_SPINS and walk.has_gap:
                drop_marked(walk.nodes, level, disowned)
    return nodes, level
