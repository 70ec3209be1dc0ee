"""The idea that Prestwich closes with: let the terms of the expanded energy cancel.

Write each free spin as its first choice times x_d = ±1, where d is the decision that sets it. Then
E = Σ_S c_S Π_{d∈S} x_d over sets S of up to four decisions, and E ≥ c_∅ − Σ_{S≠∅} |c_S|. Terms with the
same free spins share one coefficient, so every cancellation between two terms is taken.
"""

from labs.engines.scalar_tree.state import PAD, QUARTIC_DECISIONS, Node, Tree
from labs.vector.jit import subroutine


@subroutine
def quartic_bound(tree: Tree, node: Node, depth: int) -> int:
    """That bound, or 0 while too many decisions are open. A set of decisions is a bit mask."""
    free = tree.n - depth
    decisions = (free + 1) // 2 if tree.skew else free
    if decisions > QUARTIC_DECISIONS:
        return 0
    for subset in range(1 << decisions):
        tree.coefficients[subset] = 0
    for k in range(1, tree.n):
        if tree.counts[k]:
            _add_square(tree, _expand_correlation(tree, node, k, depth // 2))
    bound = tree.coefficients[0]
    for subset in range(1, 1 << decisions):
        bound -= abs(tree.coefficients[subset])
    return bound


@subroutine
def _expand_correlation(tree: Tree, node: Node, k: int, pairs: int) -> int:
    """List the terms of C_k: t_k, and each product with a free spin. Return their number."""
    tree.term_factors[0], tree.term_sets[0] = node.known[k], 0
    terms = 1
    for p in range(max(pairs - k, 0), min(tree.n - pairs, tree.n - k)):
        if tree.spins[PAD + p] == 0 or tree.spins[PAD + p + k] == 0:
            tree.term_factors[terms] = tree.completion[PAD + p] * tree.completion[PAD + p + k]
            tree.term_sets[terms] = _decision_of(tree, p, pairs) ^ _decision_of(tree, p + k, pairs)
            terms += 1
    return terms


@subroutine
def _decision_of(tree: Tree, p: int, pairs: int) -> int:
    """The set that holds the decision of spin p: empty once it is assigned."""
    if tree.spins[PAD + p]:
        return 0
    return 1 << ((min(p, tree.n - 1 - p) if tree.skew else p) - pairs)


@subroutine
def _add_square(tree: Tree, terms: int) -> None:
    """As x² = 1, a product of two terms holds the decisions that just one of them holds."""
    factors, sets = tree.term_factors, tree.term_sets
    for i in range(terms):
        tree.coefficients[0] += factors[i] * factors[i]
        for j in range(i):
            tree.coefficients[sets[i] ^ sets[j]] += 2 * factors[i] * factors[j]
