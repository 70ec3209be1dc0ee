"""Runs the kernel on one root, and reads its factors back in doubles."""

import numpy as np

from labs.engines.split_ordinary import kernel
from labs.engines.split_ordinary.space import OrdinarySplitSpace, outside_in
from labs.engines.split_ordinary.walk import LIMIT, term_index
from labs.engines.split_ordinary.weights import make_weights
from labs.problem import Problem
from labs.proof import BLOCKS


class Root:
    """The workspace with root u in every lane. A *choice* is the spins of the slots, 0 for an empty one."""

    def __init__(self, n, u, bound=0, tier="cheap", is_walked=False):
        self.space, self.u, self.gap = OrdinarySplitSpace(Problem("ordinary", n)), u, 1 - n % 2
        self.v_spins = n - self.space.u_spins
        work = kernel.make_workspace(self.space, 10**5)
        place, counts = kernel.Place(0, kernel.NOT_BEGUN, 0), np.zeros(BLOCKS, np.int64)
        task = work, make_weights(self.space, tier), np.array([u]), bound
        place = kernel.search(*task, place, 10**12 if is_walked else 1, counts)
        assert place.root or not is_walked
        self.forms, self.walk, self.margins, self.nodes = work.forms, work.walk, work.margins, counts.sum()
        self.limits = work.walk.terms[term_index.py_func(np.arange(len(work.walk.nodes.counts)), LIMIT, 0)]
        self.slots, self.scale = self.space.slots, int(work.walk.slopes[0]) / 2
        self.multipliers = self.forms.multipliers[: self.v_spins, 0].astype(float)
        rows, pivots = self.forms.rows[: self.slots, : self.slots, 0], self.forms.pivots[:, 0]
        self.factor = (np.tril(rows, -1) + np.diag(pivots)).astype(float)
        self.factor[: 1 + self.gap] = 0

    def signs(self, choice):
        u = [1 - 2 * ((self.u >> j) & 1) for j in range(self.space.u_spins)]
        spins = [spin for pair in zip(choice, [*u, 0], strict=True) for spin in pair]
        return "".join("+-"[int(spin < 0)] for spin in spins if spin)

    def by_depth(self, choice):
        return np.asarray(choice)[..., outside_in(self.slots)]

    @property
    def constant(self):
        """K − S."""
        n = self.v_spins
        a, h = self.forms.u_autocorrelation[:n, 0], self.forms.u_convolution[: 2 * n : 2, 0]
        return (a[0] + h + self.multipliers * (2 * a - self.multipliers)).sum() - (self.factor**2).sum()

    @property
    def gap_costs(self):
        """X_0 and X_1."""
        return (self.factor[:, :2] ** 2).sum(axis=0) * self.gap
