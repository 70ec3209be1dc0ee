"""The lower bound Σ l_k² on the energy of every completion of a node, where l_k ≤ |C_k|.

docs/math/tree.md, "The lower bound", gives each rule and its reason.

The `int8` casts change no value that counts. They keep numba from widening each byte to 64 bits.
For a flag that is 0 or 1, `x & -flag` is x · flag without a multiplication or a branch.
"""

from numba import int8, int32

from labs.engines.scalar_tree.state import LONGEST, Node, Tree
from labs.vector.jit import inlined


@inlined
def sum_of_least_squares(tree: Tree, node: Node) -> int:
    _measure_gaps(tree, node)
    _apply_parity(tree, node)
    if tree.reinforcements:
        _apply_reinforcements(tree, node)
    if tree.residues:
        _apply_residues(tree, node)
    total = int32(0)
    for k in range(1, LONGEST):
        least = tree.least[k] & -tree.counts[k]
        total = int32(total + least * least)
    return total


@inlined
def _measure_gaps(tree: Tree, node: Node) -> None:
    """How far from 0 the free spins must leave C_k, or −1 if they might carry it past 0."""
    cancellations, tight_bound = tree.cancellations, tree.tight_bound
    for k in range(1, LONGEST):
        # The two products of a cancelling pair sum to 0, whichever value their free spin takes.
        cancelled = 2 * node.cancelling[k]
        f = int8(node.unknown[k] - (cancelled if cancellations else 0))
        # The other f products put C_k within f of t_k, and so within 2f of any completion's C_k.
        tight, loose = abs(node.known[k]), max(int8(abs(node.completed[k]) - f), int8(-1))
        tree.gap[k] = max(int8((tight if tight_bound else loose) - f), int8(-1))


@inlined
def _apply_parity(tree: Tree, node: Node) -> None:
    """l_k = max(b_k, gap), where b_k is 1 if C_k sums an odd number of products."""
    for k in range(1, LONGEST):
        b = int8((node.known[k] + node.unknown[k]) & 1)
        tree.least[k] = max(b, tree.gap[k])


@inlined
def _apply_reinforcements(tree: Tree, node: Node) -> None:
    """A reinforcing pair adds ±2. If all unknown products are in pairs, that fixes C_k mod 4."""
    for k in range(1, LONGEST):
        unpaired = int8(node.unknown[k] - 2 * (node.cancelling[k] + node.reinforcing[k]))
        residue = int8((node.known[k] + 2 * node.reinforcing[k]) & 3)
        b = int8(2 if (unpaired == 0) & (residue == 2) else 0)
        tree.least[k] = max(b, tree.least[k])


@inlined
def _apply_residues(tree: Tree, node: Node) -> None:
    """Where C_k mod 4 is known, move out from the gap to the first value that has that residue."""
    centre = node.known if tree.tight_bound else node.completed
    for k in range(1, LONGEST):
        # The gap is a lower bound on C_k if the centre is positive, and else on −C_k.
        gap, residue = tree.gap[k], tree.residue[k]
        wanted = int8(residue if centre[k] >= 0 else -residue)
        nearest = abs(int8(gap + ((wanted - gap) & 3)))
        tree.least[k] = max(tree.least[k], int8(nearest & -tree.has_residue[k]))
