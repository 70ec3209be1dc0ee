"""The depth-first walk: assign the spins outermost first, and judge the node after each pair.

    keep a node if  Σ_k l_k² ≤ bound  and no symmetry maps it to a node that comes earlier

See docs/math/tree.md, "Decisions and positions" and "The lower bound".
"""

import numpy as np
from numba import int8

from labs.engines.scalar_tree.bounds import sum_of_least_squares
from labs.engines.scalar_tree.quartic import quartic_bound
from labs.engines.scalar_tree.state import LONGEST, PAD, Node, Tree
from labs.vector.jit import inlined, kernel, subroutine


@kernel
def walk_on(trees: np.ndarray, path: np.ndarray, calls: int) -> bool:
    """Walk until the next find, the end, or `calls` calls in all. After a find, `spins` holds it."""
    return _walk_on(trees[0], path, calls)


@subroutine
def _walk_on(tree: Tree, path: np.ndarray, calls: int) -> bool:
    """`path[d]` is the node with d spins assigned. A call is a pair that survives and has children."""
    while tree.depth >= 0 and tree.calls < calls:
        depth = tree.depth
        node, child, p = path[depth], path[depth + 1], tree.order[depth]
        value = _next_value(tree, node, p, depth)
        if value == 0:
            _release(tree, p, depth)
            tree.depth -= 1
            continue
        _assign(tree, node, child, p, value, depth + 1)
        if depth + 1 == tree.n:
            if _survives(tree, child, depth + 1):
                return True
        elif depth % 2 == 0:
            tree.depth += 1
        elif _survives(tree, child, depth + 1):
            tree.depth += 1
            tree.calls += 1
    return False


@inlined
def _next_value(tree: Tree, node: Node, p: int, depth: int) -> int:
    """The first choice of spin p, then the other value, then 0."""
    first, only = tree.first_choice[p], tree.fixed[p]
    if tree.skew and depth % 2:
        # The first choices are skew-symmetric, so a spin departs from them when its mirror image does.
        mirror = tree.order[depth - 1]
        only = first if tree.spins[PAD + mirror] == tree.first_choice[mirror] else -first
    node.tried += 1
    if node.tried == 1:
        return only if only else first
    return -first if node.tried == 2 and not only else 0


@inlined
def _assign(tree: Tree, node: Node, child: Node, p: int, value: int, depth: int) -> None:
    """Make `child` from `node` by setting spin p, so that `depth` spins are assigned."""
    spins, at = tree.spins, PAD + p
    # Products of p with assigned spins become known, and the pairs around p are used up.
    for k in range(1, LONGEST):
        left, right = spins[at - k], spins[at + k]
        child.known[k] = node.known[k] + _times(value, left + right)
        child.unknown[k] = node.unknown[k] - abs(left) - abs(right)
        child.cancelling[k] = node.cancelling[k] - ((left != 0) & (left == int8(-right)))
        child.reinforcing[k] = node.reinforcing[k] - ((left != 0) & (left == right))
    # A free spin q that lies midway between p and an assigned spin makes a new pair.
    if tree.cancellations or tree.reinforcements:
        for q in range((depth + 1) // 2, tree.n - depth // 2):
            lag, beyond = np.uintp(abs(q - p)), spins[np.uintp(PAD + 2 * q - p)]
            child.cancelling[lag] += beyond == -value
            child.reinforcing[lag] += beyond == value
    if not tree.tight_bound:
        completion, flipped = tree.completion, value != tree.first_choice[p]
        for k in range(1, LONGEST):
            change = 2 * _times(value, completion[at - k] + completion[at + k])
            child.completed[k] = node.completed[k] + (change if flipped else 0)
    spins[at] = tree.completion[at] = value
    # C_m + C_{N−m} ≡ N (mod 4), and the outer m pairs decide C_{N−m}.
    if depth % 2 == 0 and not tree.skew:
        m = depth // 2
        tree.residue[m], tree.has_residue[m] = (tree.n - child.known[tree.n - m]) & 3, 1
    child.tried = 0


@inlined
def _times(spin: int, x: int) -> int:
    """spin · x, for which CPUs have no instruction on bytes."""
    return int8(x) if spin > 0 else int8(-x)


@inlined
def _release(tree: Tree, p: int, depth: int) -> None:
    """Free spin p again, which leaves `depth` spins assigned."""
    tree.spins[PAD + p] = 0
    tree.completion[PAD + p] = tree.first_choice[p]
    if not tree.skew:
        tree.has_residue[depth // 2 + 1] = 0


@inlined
def _survives(tree: Tree, node: Node, depth: int) -> bool:
    """At a leaf the lower bound is the energy itself."""
    node.lower_bound = sum_of_least_squares(tree, node)
    if tree.quartic and node.lower_bound <= tree.bound:
        node.lower_bound = max(node.lower_bound, quartic_bound(tree, node, depth))
    if node.lower_bound > tree.bound:
        return False
    # Little symmetry is left below depth N/2, but a list must hold each class once.
    if tree.lex_leaders and (2 * depth <= tree.n or (depth == tree.n and not tree.find_one)):
        return _may_lead_its_class(tree, depth)
    return True


@subroutine
def _may_lead_its_class(tree: Tree, depth: int) -> bool:
    """Whether none of the seven images of the assigned spins comes before them in the search."""
    for symmetry in range(1, 8):
        reverse, negate, alternate = symmetry & 1, symmetry & 2, symmetry & 4
        for d in range(depth):
            p = np.int64(tree.order[d])
            image = tree.spins[PAD + (tree.n - 1 - p if reverse else p)]
            image *= (-1 if negate else 1) * (-1 if alternate and p % 2 else 1)
            if image != tree.spins[PAD + p]:
                if image == tree.first_choice[p]:
                    return False
                break
    return True
