"""Searches a range of roots: factor a batch of them, then walk each one and test its leaves."""

from typing import NamedTuple

from labs.engines.split_ordinary.forms import ROOTS, Forms, correlate, factor, make_forms
from labs.engines.split_ordinary.leaves import Leaves, make_leaves, take_leaves
from labs.engines.split_ordinary.multipliers import Model, choose, make_model
from labs.engines.split_ordinary.rounding import Margins, make_margins, round_to_words
from labs.engines.split_ordinary.space import HEAD_SPINS, OrdinarySplitSpace
from labs.engines.split_ordinary.walk import Walk, begin, make_walk, walk_to_leaves
from labs.engines.split_ordinary.weights import Weights, make_weights
from labs.vector.jit import as_int64, inlined, kernel
from labs.vector.lanes import reverse_bits

_ROOT_NODES = 2000
"""Factoring a root takes about as long as this many nodes."""
_ENOUGH_CANDIDATES = 10_000


class Workspace(NamedTuple):
    forms: Forms
    weights: Weights
    model: Model
    margins: Margins
    walk: Walk
    leaves: Leaves


def make_workspace(space: OrdinarySplitSpace, capacity: int) -> Workspace:
    n = space.v_spins
    return Workspace(
        make_forms(space),
        make_weights(space),
        make_model(n),
        make_margins(n),
        make_walk(n),
        make_leaves(n, capacity),
    )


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


@kernel
def search(work: Workspace, start: int, stop: int, bound: int, effort: int) -> tuple[int, int, int]:
    """Search until `stop`, or a root at which the effort has run out or the candidates overflow.

    Returns that position, and the nodes and candidates before it.
    """
    forms, weights, model, margins, walk, leaves = work
    position, nodes, found = start, as_int64(0), as_int64(0)
    while position < stop:
        count = 0
        while count < ROOTS and position < stop:
            forms.roots[count] = position
            count += _owns_classes(forms, position)
            position += 1
        correlate(forms)
        choose(forms, weights, model)
        factor(forms)
        walkable = round_to_words(forms, bound, margins, walk, leaves)
        for lane in range(count):
            before = forms.roots[lane], nodes, found
            if nodes >= effort or found >= _ENOUGH_CANDIDATES:
                return before
            effort -= _ROOT_NODES
            if not walkable >> lane & 1:
                continue
            depth = begin(walk, lane, _last_head(forms, forms.roots[lane]))
            while True:
                expanded, depth = walk_to_leaves(walk, lane, depth)
                nodes += expanded
                if depth < len(forms.order) - 1:
                    break
                found = take_leaves(forms, walk, leaves, lane, found)
                if found > len(leaves.candidates):
                    return before
    return stop, nodes, found
