"""Searches a range of roots: factor them in batches, and walk each one in turn."""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS, Forms, correlate, factor, make_forms
from labs.engines.split_ordinary.leaves import take_leaves
from labs.engines.split_ordinary.multipliers import Model, choose, is_costly, make_model
from labs.engines.split_ordinary.rounding import Margins, make_margins, round_to_words
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.engines.split_ordinary.walk import Walk, begin, last_level, make_walk, walk_to_leaves
from labs.engines.split_ordinary.weights import Weights, make_weights
from labs.vector.jit import as_int64, inlined, kernel, step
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
    kinds: Array
    """For each position of the range, from its start."""
    walks: tuple[Walk, Walk]
    """Cheap and costly roots are factored apart, so this and the next two have an item for each kind."""
    next_lanes: Array
    walkable: Array
    candidates: Array


def make_workspace(space: OrdinarySplitSpace, capacity: int) -> Workspace:
    n, walk = space.v_spins, make_walk(space.v_spins)
    return Workspace(
        make_forms(space),
        make_weights(space),
        make_model(n),
        make_margins(n),
        zeros(_MOST_POSITIONS, np.uint8),
        (walk, make_walk(n)._replace(nodes=walk.nodes)),
        zeros(2, np.int64),
        zeros(2, np.int64),
        zeros((capacity, 2), np.int64),
    )


@inlined
def _owns_classes(length: int, u: int) -> bool:
    if length % 2 == 0:
        return True
    reversal = reverse_bits(u, length // 2)
    return u >= reversal ^ (1 << length // 2) - 1 if u % 2 else u <= reversal


@step
def _classify(length: int, start: int, stop: int, bound: int, kinds: Array) -> None:
    for root in range(start, stop):
        if _owns_classes(length, root):
            store(kinds, root - start, _COSTLY if is_costly(length, root, bound) else _CHEAP)
        else:
            store(kinds, root - start, _OWNS_NOTHING)


@inlined
def _prepare(work: Workspace, start: int, root: int, stop: int, bound: int) -> int:
    """Factor `root` and the next roots of its kind, a lane each. Returns a bit for each that needs a walk."""
    forms, kind, count = work.forms, item(work.kinds, root - start), 0
    while count < ROOTS and root < stop:
        forms.roots[count] = root
        count += item(work.kinds, root - start) == kind
        root += 1
    correlate(forms)
    choose(forms, work.weights, work.model, kind == _COSTLY)
    factor(forms)
    return round_to_words(forms, bound, work.margins, work.walks[kind])


@step
def _search(work: Workspace, start: int, stop: int, bound: int, effort: int) -> tuple[int, int, int]:
    length, nodes, found = work.forms.length, as_int64(0), as_int64(0)
    _classify(length, start, stop, bound, work.kinds)
    work.next_lanes[_CHEAP] = work.next_lanes[_COSTLY] = ROOTS
    for root in range(start, stop):
        kind = item(work.kinds, root - start)
        if kind == _OWNS_NOTHING:
            continue
        before = root, nodes, found
        if nodes >= effort or found >= _ENOUGH_CANDIDATES:
            return before
        effort -= _ROOT_NODES
        if work.next_lanes[kind] == ROOTS:
            work.next_lanes[kind], work.walkable[kind] = 0, _prepare(work, start, root, stop, bound)
        walk, lane, level = work.walks[kind], work.next_lanes[kind], as_int64(0)
        work.next_lanes[kind] += 1
        if not work.walkable[kind] >> lane & 1:
            continue
        begin(walk)
        while True:
            expanded, level = walk_to_leaves(walk, lane, level)
            nodes += expanded
            if level < last_level(walk):
                break
            found = take_leaves(walk, length, root, bound, work.candidates, found)
            if found > len(work.candidates):
                return before
    return stop, nodes, found


@kernel
def search(work: Workspace, start: int, stop: int, bound: int, effort: int) -> tuple[int, int, int]:
    """Search a part of a range, up to a root at which the effort has run out or the candidates overflow.

    Returns the position reached, and the nodes and candidates before it.
    """
    return _search(work, start, min(stop, start + _MOST_POSITIONS), bound, effort)
