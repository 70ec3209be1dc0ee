"""Searches a list of roots: factor them in batches, and walk each one in turn.

    for each root u:  report every v that it may own, with E(u, v) ≤ bound

See docs/math/split-ordinary.md, "Positions" and "The search".
"""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS, Forms, correlate, factor, make_forms
from labs.engines.split_ordinary.invariants import check_batch
from labs.engines.split_ordinary.leaves import take_leaves
from labs.engines.split_ordinary.multipliers import Model, choose, make_model
from labs.engines.split_ordinary.nodes import begin
from labs.engines.split_ordinary.rounding import Margins, make_margins, round_to_words
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.engines.split_ordinary.tiers import outer_bits
from labs.engines.split_ordinary.walk import Walk, last_level, make_walk, walk_to_leaves
from labs.engines.split_ordinary.weights import Weights
from labs.proof import block_size
from labs.vector.debug import DEBUG
from labs.vector.jit import inlined, kernel, subroutine
from labs.vector.lanes import item, store
from labs.vector.memory import Array, zeros

_ROOT_NODES, _LEAF_NODES = 700, 50
"""Factoring a root, and working out a leaf, take about as long as this many nodes."""
NOT_BEGUN = -1


class Workspace(NamedTuple):
    forms: Forms
    model: Model
    margins: Margins
    walk: Walk
    disowned: Array
    """[`outer_bits` of a root]. A bit for each node of level 3 whose classes the root does not own."""
    candidates: Array
    """[capacity, 2]. Each sequence within the bound, as the arguments of `OrdinarySplitSpace.signs`."""
    block_size: int


class Place(NamedTuple):
    """Where a search of a list of roots stands. The rest is in the workspace."""

    root: int
    """Its index in the list."""
    level: int
    """That of the root's deepest nodes, or NOT_BEGUN."""
    found: int
    """The number of candidates."""


def make_workspace(space: OrdinarySplitSpace, capacity: int) -> Workspace:
    return Workspace(
        forms=make_forms(space),
        model=make_model(space.slots),
        margins=make_margins(space.slots),
        walk=make_walk(space.slots, has_gap=space.problem.n % 2 == 0),
        disowned=np.array(space.disowned_nodes, np.uint64).view(np.int64),
        candidates=zeros((capacity, 2), np.int64),
        block_size=block_size(space.size),
    )


@inlined
def _prepare_batch(work: Workspace, weights: Weights, roots: Array, first: int, bound: int) -> None:
    """Factor the roots from `first` on, a lane each. The last fills the lanes that are left."""
    for lane in range(ROOTS):
        work.forms.roots[lane] = roots[min(first + lane, len(roots) - 1)]
    correlate(work.forms)
    choose(work.forms, weights, work.model)
    factor(work.forms)
    round_to_words(work.forms, bound, work.margins, work.walk)
    if DEBUG:
        check_batch(work.forms, work.walk)


@subroutine
def _search(
    work: Workspace, weights: Weights, roots: Array, bound: int, place: Place, effort: int, counts: Array
) -> Place:
    length, (index, level, found) = work.forms.length, place
    while index < len(roots) and effort > 0 and found <= len(work.candidates):
        root, lane = item(roots, index), index & (ROOTS - 1)
        if level == NOT_BEGUN and lane == 0:
            _prepare_batch(work, weights, roots, index, bound)
        if level == NOT_BEGUN and item(work.walk.has_budget, lane):
            begin(work.walk.nodes)
            level = 0
        disowned = item(work.disowned, outer_bits(length, root))
        nodes, level = walk_to_leaves(work.walk, lane, level, disowned, effort)
        store(counts, root // work.block_size, item(counts, root // work.block_size) + nodes)
        effort -= nodes + _ROOT_NODES
        if level == last_level(work.walk):
            effort -= _LEAF_NODES * item(work.walk.nodes.counts, level)
            found = take_leaves(work.walk.nodes, length, root, bound, work.candidates, found)
        index += level == NOT_BEGUN
    return Place(index, level, found)


@kernel
def search(
    work: Workspace, weights: Weights, roots: Array, bound: int, place: Place, effort: int, counts: Array
) -> Place:
    """Go on from a place, until the effort, in nodes, is spent or the candidates overflow.

    The nodes are added to the `counts` of their blocks.
    """
    if place.root == 0 and place.level == NOT_BEGUN:
        work.walk.nodes.counts[:] = 0  # an earlier search may have been dropped
    return _search(work, weights, roots, bound, place, effort, counts)
