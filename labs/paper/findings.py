"""The measurements, sorted into the paper's four experiments."""

from collections.abc import Mapping
from itertools import groupby

from labs import published, sequences
from labs.growth import Growth, fit_growth
from labs.paper import methods
from labs.paper.measurements import Measurement
from labs.paper.plan import Plan, Run
from labs.problem import Kind

QUANTITIES = {"calls": "calls", "cpu_seconds": "CPU seconds"}
# What the paper reports for N = 15…44.
REPORTED_BASES = {
    ("mertens", "calls"): 1.85,
    ("prestwich", "calls"): 1.74,
    ("prestwich", "cpu_seconds"): 1.80,
}
# Its text gives these beside its table: one length from earlier work, and a misprint there that it corrects.
_QUOTED_FACTORS = {73: 7.66}
_MISPRINTED_FACTORS = {75: 9.25}
# A shorter search measures its start more than its growth.
LEAST_SECONDS = 0.01


class SkewRow:
    """Our optimum beside the paper's."""

    def __init__(self, ours: Measurement) -> None:
        self.ours = ours
        self.merit_factor = sequences.merit_factor(ours.n, ours.energy)
        self.paper_merit_factor = (published.reported("skew", "merit_factor") | _QUOTED_FACTORS).get(ours.n)
        self.paper_seconds = published.reported("skew", "seconds").get(ours.n)
        self.misprint = _MISPRINTED_FACTORS.get(ours.n)

    @property
    def comparison(self) -> str:
        if self.paper_merit_factor is None:
            return ""
        verdict = "agrees" if round(self.merit_factor, 2) == self.paper_merit_factor else "differs"
        if self.misprint is None or round(self.merit_factor, 2) == self.misprint:
            return verdict
        return f"{verdict}; the earlier {self.misprint} is a misprint"


class Findings:
    def __init__(self, plan: Plan, measured: Mapping[Run, Measurement]) -> None:
        self.ablation = [measured[run] for run in plan.ablation]
        self.scaling = [measured[run] for run in plan.scaling]
        self.convergence = [measured[run] for run in plan.convergence]
        self.skew = [SkewRow(measured[run]) for run in plan.skew]
        self.hardware = sorted({one.hardware for one in measured.values()})
        self.growth: dict[tuple[str, str], Growth] = {
            (method, quantity): fit
            for method in methods.SCALING
            for quantity in QUANTITIES
            if (fit := fit_growth(self.costs(method, quantity)))
        }

    def costs(self, method: str, quantity: str) -> dict[int, float]:
        """The points of one fit: all after the last that is too cheap, since picking would tilt it."""
        least = LEAST_SECONDS if quantity == "cpu_seconds" else 1
        costs = {one.n: getattr(one, quantity) for one in self.scaling if one.method == method}
        last_cheap = max((n for n, cost in costs.items() if cost < least), default=0)
        return {n: cost for n, cost in costs.items() if n > last_cheap}

    def speed_up(self) -> Growth | None:
        """Mertens' calls over Prestwich's. Dividing length by length removes the luck that both share."""
        slow, fast = (self.costs(method, "calls") for method in ("mertens", "prestwich"))
        return fit_growth({n: slow[n] / fast[n] for n in slow.keys() & fast.keys()})

    def ablated_lengths(self) -> dict[Kind, str]:
        """For each kind, a text such as `N = 26, 27`."""
        by_kind = groupby(sorted({one.problem for one in self.ablation}), lambda problem: problem.kind)
        return {kind: "N = " + ", ".join(str(problem.n) for problem in group) for kind, group in by_kind}

    def ablation_costs(self, kind: Kind, quantity: str) -> list[float]:
        """The cost of each step, summed over the lengths of one kind."""
        runs = [one for one in self.ablation if one.kind == kind]
        return [
            sum(getattr(one, quantity) for one in runs if one.method == step) for step in methods.ABLATION
        ]
