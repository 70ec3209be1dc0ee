"""One walk of the scalar tree, which Python drives a little at a time."""

from collections.abc import Iterator, Sequence

import numpy as np

from labs import sequences
from labs.engines.scalar_tree.kernel import walk_on
from labs.engines.scalar_tree.state import NODE, PAD, TREE, require_within_reach
from labs.engines.scalar_tree.switches import Switches
from labs.engines.tree.space import decision_order, template
from labs.problem import Problem

NO_BOUND = 2**62
_CALLS_BETWEEN_PAUSES = 10_000


class Walk:
    def __init__(self, problem: Problem, switches: Switches) -> None:
        """Load or compile the kernel, and stand at the root."""
        require_within_reach(problem)
        self._problem = problem
        self._first_choice = template(problem) if switches.template else _all_plus(problem)
        self._root = _describe(problem, switches, self._first_choice)
        self._trees = self._root.copy()
        self._tree = self._trees[0]
        self._path = np.zeros(problem.n + 1, NODE)
        self._path[0]["unknown"][1 : problem.n] = np.arange(problem.n - 1, 0, -1).astype(np.int8)
        completed = sequences.autocorrelation(self._first_choice)
        self._path[0]["completed"][1 : problem.n] = completed
        walk_on(self._trees, self._path, 0)

    def restart(self, prefix: Sequence[int] = ()) -> None:
        """Go back to the root, and fix the first decisions: 0 for the first choice, 1 for the other."""
        self._trees[:] = self._root
        self._path[0]["tried"] = 0
        for p, other in zip(decision_order(self._problem), prefix, strict=False):
            self._tree["fixed"][p] = self._tree["first_choice"][p] * (-1 if other else 1)

    @property
    def bound(self) -> int:
        """Nodes whose lower bound exceeds this are pruned. It may fall at any time."""
        return int(self._tree["bound"])

    @bound.setter
    def bound(self, bound: int) -> None:
        self._tree["bound"] = min(max(bound, -1), NO_BOUND)

    @property
    def calls(self) -> int:
        """The calls that a recursive search would have made, the root's included."""
        return int(self._tree["calls"])

    @property
    def finished(self) -> bool:
        return bool(self._tree["depth"] < 0)

    def finds(self) -> Iterator[tuple[int, str]]:
        """Walk for a moment, and yield the energy and signs of each leaf within the bound.

        The kernel stops at every find, so there is no buffer to overflow.
        """
        n, pause = self._problem.n, self.calls + _CALLS_BETWEEN_PAUSES
        while walk_on(self._trees, self._path, pause):
            spins = self._tree["spins"][PAD : PAD + n]
            yield int(self._path[n]["lower_bound"]), sequences.from_spins(spins.tolist())


def _all_plus(problem: Problem) -> str:
    half = "+" * problem.free_spins
    return sequences.from_skew_half(half) if problem.skew else half


def _describe(problem: Problem, switches: Switches, first_choice: str) -> np.ndarray:
    """The record of a walk that has not begun."""
    n, trees = problem.n, np.zeros(1, TREE)
    tree = trees[0]
    tree["n"], tree["skew"], tree["bound"], tree["calls"] = n, problem.skew, NO_BOUND, 1
    for name, on in vars(switches).items():
        tree[name] = on
    # A skew decision takes two depths here: one for the spin, and one for its mirror image.
    tree["order"][:n] = decision_order(Problem("ordinary", n))
    tree["first_choice"][:n] = tree["completion"][PAD : PAD + n] = sequences.to_spins(first_choice)
    if problem.skew:
        # Odd lags vanish, so C_k + C_{N−k} ≡ N (mod 4) gives the residue of every even one.
        tree["counts"][2:n:2] = tree["has_residue"][2:n:2] = 1
        tree["residue"] = n % 4
    else:
        tree["counts"][1:n] = 1
    return trees
