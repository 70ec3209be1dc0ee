"""Searches a range of roots: factor them in batches, and walk each one in turn.

    for each root u that owns a class:  report every v with v_0 = +1 and E(u, v) ≤ bound

See docs/split-ordinary.md, "Positions" and "The search". Roots come in two tiers, cheap and costly, which get
their λ in different ways and so are factored apart. A root's tier decides only the speed.
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS, Forms, correlate, factor, make_forms
from labs.engines.split_ordinary.invariants import check_batch
from labs.engines.split_ordinary.leaves import take_leaves
from labs.engines.split_ordinary.multipliers import Model, choose, is_costly, make_model
from labs.engines.split_ordinary.rounding import Margins, make_margins, round_to_words
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.engines.split_ordinary.walk import Walk, abandon, begin, last_level, make_walk, walk_to_leaves
from labs.engines.split_ordinary.weights import Weights, make_weights
from labs.proof import BLOCKS, block_size
from labs.vector.debug import DEBUG
from labs.vector.jit import as_int64, inlined, kernel, subroutine
from labs.vector.lanes import item, reverse_bits, store
from labs.vector.memory import Array, zeros

_ROOT_NODES = 700
"""Factoring a root takes about as long as this many nodes."""
_ENOUGH_CANDIDATES = 10_000
_MOST_POSITIONS = 1 << 17
_CHEAP, _COSTLY, _OWNS_NOTHING = 0, 1, 2


class Workspace(NamedTuple):
    forms: Forms
    weights: Weights
    model: Model
    margins: Margins
    tiers: Array
    """[position − start]. _CHEAP, _COSTLY or _OWNS_NOTHING."""
    walks: tuple[Walk, Walk]
    """[tier]. Its latest batch of roots, in words."""
    next_lanes: Array
    """[tier]. The lane of its next root in that batch, or ROOTS if the batch is used up."""
    walkable: Array
    """[tier]. A bit for each lane whose root has any budget."""
    candidates: Array
    """[capacity, 2]. The u and v of each sequence within the bound."""
    block_size: int
    witness: Array
    """[block]. Each finished root adds its nodes."""


def make_workspace(space: OrdinarySplitSpace, capacity: int) -> Workspace:
    n, walk = space.v_spins, make_walk(space.v_spins)
    return Workspace(
        forms=make_forms(space),
        weights=make_weights(space),
        model=make_model(n),
        margins=make_margins(n),
        tiers=zeros(_MOST_POSITIONS, np.uint8),
        walks=(walk, make_walk(n)._replace(nodes=walk.nodes)),  # one root is walked at a time
        next_lanes=zeros(2, np.int64),
        walkable=zeros(2, np.int64),
        candidates=zeros((capacity, 2), np.int64),
        block_size=block_size(space.size),
        witness=zeros(BLOCKS, np.int64),
    )


@inlined
def _owns_classes(length: int, u: int) -> bool:
    """Whether `OrdinarySplitSpace.owner` can name this root. For even N it can name any.

    For odd N, the other root of each class is u reversed, and negated if it then ends in −1, which is when u
    is odd. The smaller of the two owns the class if they are even, and the larger if they are odd.
    """
    if length % 2 == 0:
        return True
    reversal, every_spin = reverse_bits(u, length // 2), (1 << (length // 2)) - 1
    return u >= (reversal ^ every_spin) if u % 2 else u <= reversal


@subroutine
def _assign_tiers(length: int, start: int, stop: int, bound: int, tiers: Array) -> None:
    for root in range(start, stop):
        if _owns_classes(length, root):
            store(tiers, root - start, _COSTLY if is_costly(length, root, bound) else _CHEAP)
        else:
            store(tiers, root - start, _OWNS_NOTHING)


@inlined
def _prepare_batch(work: Workspace, start: int, root: int, stop: int, bound: int) -> int:
    """Factor `root` and the next roots of its tier, a lane each. Returns a bit for each that needs a walk.

    `_search` meets those roots in the same order. Lanes past the end of the range are never walked.
    """
    forms, tier, count = work.forms, item(work.tiers, root - start), 0
    while count < ROOTS and root < stop:
        forms.roots[count] = root  # a root of another tier is overwritten by the next
        count += item(work.tiers, root - start) == tier
        root += 1
    correlate(forms)
    choose(forms, work.weights, work.model, tier == _COSTLY)
    factor(forms)
    walkable = round_to_words(forms, bound, work.margins, work.walks[tier])
    if DEBUG:
        check_batch(forms, work.walks[tier])
    return walkable


@subroutine
def _search(work: Workspace, start: int, stop: int, bound: int, effort: int) -> tuple[int, int, int]:
    length, nodes, found = work.forms.length, as_int64(0), as_int64(0)
    _assign_tiers(length, start, stop, bound, work.tiers)
    # A batch of an earlier call may have had another bound.
    work.next_lanes[_CHEAP] = work.next_lanes[_COSTLY] = ROOTS
    for root in range(start, stop):
        tier = item(work.tiers, root - start)
        if tier == _OWNS_NOTHING:
            continue
        before = root, nodes, found  # a root is reported whole, or not at all
        if nodes >= effort or found >= _ENOUGH_CANDIDATES:
            return before
        effort -= _ROOT_NODES
        if work.next_lanes[tier] == ROOTS:
            work.next_lanes[tier], work.walkable[tier] = 0, _prepare_batch(work, start, root, stop, bound)
        walk, lane, level = work.walks[tier], work.next_lanes[tier], as_int64(0)
        work.next_lanes[tier] += 1
        if not (work.walkable[tier] >> lane) & 1:
            continue
        begin(walk)
        while True:
            expanded, level = walk_to_leaves(walk, lane, level)
            nodes += expanded
            if level < last_level(walk):
                break
            found = take_leaves(walk, length, root, bound, work.candidates, found)
            if found > len(work.candidates):
                abandon(walk)
                return before
        work.witness[root // work.block_size] += nodes - before[1]
    return stop, nodes, found


@kernel
def search(work: Workspace, start: int, stop: int, bound: int, effort: int) -> tuple[int, int, int]:
    """Search a part of a range, up to a root at which the effort has run out or the candidates overflow.

    `effort` is in nodes. Returns the position reached, and the nodes and candidates before it.
    """
    return _search(work, start, min(stop, start + _MOST_POSITIONS), bound, effort)
