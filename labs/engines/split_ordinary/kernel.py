"""Searches a range of roots: factor a batch, round it to words, walk each root, and test its leaves."""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS, Forms, at, correlate, entry, factor, make_forms, zero
from labs.engines.split_ordinary.multipliers import Model, choose, lattice_gap, make_model
from labs.engines.split_ordinary.space import HEAD_SPINS, OrdinarySplitSpace
from labs.engines.split_ordinary.walk import (
    MOST_SPINS,
    SQUARE_UNIT,
    Walk,
    begin,
    bits_of,
    make_walk,
    next_leaves,
)
from labs.engines.split_ordinary.weights import Weights
from labs.vector.jit import inlined, kernel, step
from labs.vector.lanes import (
    absolute,
    convert,
    count_bits,
    item,
    maximum,
    nearest,
    reverse_bits,
    square_root,
    store,
    to_bits,
    where,
)
from labs.vector.memory import Array, aligned, zeros

_RADIUS = 11_500
"""In words, the square root of a root's budget."""
_LEAST_SCALED_BUDGET = 16
_MOST_SQUARES = 2.0**24
_FIRST_LAGS = 4
_ROOT_NODES = 2000
"""Factoring a root takes about as long as this many nodes."""
_ENOUGH_CANDIDATES = 10_000


class Margins(NamedTuple):
    floats: np.float32
    """Added to the budget, as a share of the terms that make it up."""
    words: Array
    """For each depth, how far rounding ρ and σ to whole numbers can move a node."""


class Workspace(NamedTuple):
    budgets: Array
    """For each root: B, D, and the energy that one unit of a partial sum stands for."""
    spread_bits: Array
    """For each byte of a leaf's bits and each of its values, those bits in the order of v."""
    candidates: Array
    """Each row: u and v."""


def make_workspace(space: OrdinarySplitSpace, capacity: int) -> tuple[Forms, Model, Walk, Workspace]:
    values = np.zeros(MOST_SPINS, np.int64)
    values[: space.v_spins - 1] = [1 << i for i in space.walk_order[1:]]
    spread_bits = values.reshape(-1, 8) @ (np.arange(256) >> np.arange(8)[:, None] & 1)
    work = Workspace(
        zeros((3, ROOTS), np.float32), aligned(spread_bits, np.int64), zeros((capacity, 2), np.int64)
    )
    return make_forms(space), make_model(space.v_spins), make_walk(space.v_spins), work


@inlined
def _reversed(forms: Forms, u: int) -> int:
    return reverse_bits(u, len(forms.u))


@inlined
def _owns_classes(forms: Forms, u: int) -> bool:
    if forms.length % 2 == 0:
        return True
    if u % 2:
        return u >= _reversed(forms, u) ^ (1 << len(forms.u)) - 1
    return u <= _reversed(forms, u)


@inlined
def _last_head(forms: Forms, u: int) -> int:
    """At even N, a v with a later head than u's reversal is met from the other side."""
    if forms.length % 2:
        return 1 << HEAD_SPINS
    other_v, head = _reversed(forms, u), 0
    for depth in range(1, min(HEAD_SPINS, len(forms.order))):
        head |= ((other_v >> forms.order[depth] ^ other_v >> forms.order[0]) & 1) << depth - 1
    return head


@step
def _round_to_words(forms: Forms, bound: int, margins: Margins, walk: Walk, work: Workspace) -> None:
    n, constant, squares = len(forms.a), zero(), zero()
    for j in range(n):
        multiplier = at(forms.multipliers, j)
        constant += at(forms.a, 0) + at(forms.h, 2 * j) + multiplier * (2 * at(forms.a, j) - multiplier)
        squares += at(forms.pivots, j) * at(forms.pivots, j) + at(forms.row_squares, j)
    if count_bits(to_bits(squares < _MOST_SQUARES)) < ROOTS:
        raise ArithmeticError("the factorisation of a root left the range of its error analysis")
    gap = lattice_gap(forms)
    margin = margins.floats * (squares + (absolute(constant) + gap + bound) * (1 / 16))
    budget = bound - constant - gap + squares + margin
    scale = _RADIUS / square_root(maximum(budget, _LEAST_SCALED_BUDGET))
    radius = scale * square_root(maximum(budget, 0))
    store(work.budgets, (0, 0), budget)
    store(work.budgets, (1, 0), gap)
    store(work.budgets, (2, 0), SQUARE_UNIT / (scale * scale))

    for depth in range(1, n):
        pull = convert(zero(), np.int16)
        for k in range(depth):
            word = convert(nearest(entry(forms.rows, depth, k) * scale), np.int16)
            store(walk.rows, (depth, k, 0), word)
            pull += word
        pivot = convert(nearest(at(forms.pivots, depth) * scale), np.int16)
        store(walk.plus, (depth, 0), pull + pivot)
        store(walk.minus, (depth, 0), pull - pivot)
        reach = radius + margins.words[depth]
        store(walk.limits, (depth, 0), convert(reach * reach * (1 / SQUARE_UNIT), np.int16))


@inlined
def _residual(forms: Forms, lane: int, v: int, first: int, stop: int) -> float:
    """Σ (C_2j − λ_j)² over some of the lags."""
    n, total = len(forms.a), np.float32(0)
    for j in range(first, stop):
        b = n - j - 2 * count_bits((v ^ v >> j) & (1 << n - j) - 1)
        difference = np.float32(b) + item(forms.a, (j, lane)) - item(forms.multipliers, (j, lane))
        total += difference * difference
    return total


@step
def _test_leaves(forms: Forms, walk: Walk, work: Workspace, lane: int, found: int) -> int:
    """The energy is the constant, the squares and the residual: keep the leaves where they fit the bound."""
    n = len(forms.a)
    gap, unit, limit = work.budgets[1, lane], work.budgets[2, lane], walk.limits[n - 1, lane]
    for leaf in range(walk.bottoms[n - 1], walk.tops[n - 1]):
        bits, v = bits_of(walk, leaf), 0
        for byte in range(MOST_SPINS // 8):
            v |= item(work.spread_bits, (byte, bits >> 8 * byte & 255))
        allowed = gap + unit * np.float32(limit + 1 - item(walk.stacks, leaf))
        if n > _FIRST_LAGS and _residual(forms, lane, v, np.int64(1), np.int64(_FIRST_LAGS + 1)) > allowed:
            continue
        if _residual(forms, lane, v, np.int64(1), n) <= allowed:
            if found < len(work.candidates):
                work.candidates[found, 0], work.candidates[found, 1] = forms.roots[lane], v
            found += 1
    walk.tops[n - 1] = walk.bottoms[n - 1]
    return found


@kernel
def search(
    forms: Forms,
    model: Model,
    walk: Walk,
    work: Workspace,
    weights: Weights,
    margins: Margins,
    start: int,
    stop: int,
    bound: int,
    effort: int,
) -> tuple[int, int, int]:
    """Search until `stop`, or a root at which the effort has run out or the candidates overflow.

    Returns that position, and the nodes and candidates before it.
    """
    position, nodes, found = start, np.int64(0), np.int64(0)
    while position < stop:
        count = 0
        while count < ROOTS and position < stop:
            forms.roots[count] = position
            count += _owns_classes(forms, position)
            position += 1
        correlate(forms)
        choose(forms, weights, model)
        factor(forms)
        _round_to_words(forms, bound, margins, walk, work)
        for lane in range(count):
            before = forms.roots[lane], nodes, found
            if nodes >= effort or found >= _ENOUGH_CANDIDATES:
                return before
            effort -= _ROOT_NODES
            if work.budgets[0, lane] < 0:
                continue
            depth = begin(walk, lane, _last_head(forms, forms.roots[lane]))
            while True:
                expanded, has_leaves = next_leaves(walk, lane, depth)
                nodes, depth = nodes + expanded, len(forms.a) - 1
                if not has_leaves:
                    break
                found = _test_leaves(forms, walk, work, lane, found)
                if found > len(work.candidates):
                    return before
    return stop, nodes, found
