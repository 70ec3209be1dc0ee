"""Searches a range of roots: factor a batch of them, then walk each one and test its leaves."""

from typing import NamedTuple

import numpy as np

from labs.engines.split_ordinary.forms import ROOTS, Forms, correlate, factor, make_forms
from labs.engines.split_ordinary.leaves import take_leaves
from labs.engines.split_ordinary.multipliers import Model, choose, make_model
from labs.engines.split_ordinary.rounding import Margins, make_margins, round_to_words
from labs.engines.split_ordinary.space import OrdinarySplitSpace
from labs.engines.split_ordinary.walk import Walk, begin, last_level, make_walk, walk_to_leaves
from labs.engines.split_ordinary.weights import Weights, make_weights
from labs.vector.jit import as_int64, inlined, kernel
from labs.vector.lanes import reverse_bits
from labs.vector.memory import Array, zeros

_ROOT_NODES = 700
"""Factoring a root takes about as long as this many nodes."""
_ENOUGH_CANDIDATES = 10_000


class Workspace(NamedTuple):
    forms: Forms
    weights: Weights
    model: Model
    margins: Margins
    walk: Walk
    candidates: Array


def make_workspace(space: OrdinarySplitSpace, capacity: int) -> Workspace:
    n = space.v_spins
    return Workspace(
        make_forms(space),
        make_weights(space),
        make_model(n),
        make_margins(n),
        make_walk(n),
        zeros((capacity, 2), np.int64),
    )


@inlined
def _owns_classes(length: int, u: int) -> bool:
    if length % 2 == 0:
        return True
    reversal = reverse_bits(u, length // 2)
    return u >= reversal ^ (1 << length // 2) - 1 if u % 2 else u <= reversal


@kernel
def search(work: Workspace, start: int, stop: int, bound: int, effort: int) -> tuple[int, int, int]:
    """Search until `stop`, or a root at which the effort has run out or the candidates overflow.

    Returns that position, and the nodes and candidates before it.
    """
    forms, weights, model, margins, walk, candidates = work
    position, nodes, found = start, as_int64(0), as_int64(0)
    while position < stop:
        count = 0
        while count < ROOTS and position < stop:
            forms.roots[count] = position
            count += _owns_classes(forms.length, position)
            position += 1
        correlate(forms)
        choose(forms, weights, model)
        factor(forms)
        walkable = round_to_words(forms, bound, margins, walk)
        for lane in range(count):
            before = forms.roots[lane], nodes, found
            if nodes >= effort or found >= _ENOUGH_CANDIDATES:
                return before
            effort -= _ROOT_NODES
            if not walkable >> lane & 1:
                continue
            begin(walk)
            level = as_int64(0)
            while True:
                expanded, level = walk_to_leaves(walk, lane, level)
                nodes += expanded
                if level < last_level(walk):
                    break
                found = take_leaves(walk, forms.length, forms.roots[lane], bound, candidates, found)
                if found > len(candidates):
                    return before
    return stop, nodes, found
