"""The measurements, sorted into the paper's four experiments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from labs import published, sequences
from labs.paper import methods
from labs.paper.growth import Growth, fit_growth
from labs.paper.measurements import Measurement
from labs.paper.plan import Plan, Run
from labs.problem import Kind, Problem

QUANTITIES = {"calls": "calls", "cpu_seconds": "CPU seconds"}
# What the paper reports for N = 15…44.
REPORTED_BASES = {
    ("mertens", "calls"): 1.85,
    ("prestwich", "calls"): 1.74,
    ("prestwich", "cpu_seconds"): 1.80,
}
# Its text gives these beside its table: one length from earlier work, and a misprint there that it corrects.
_QUOTED_MERIT_FACTORS = {73: 7.66}
_MISPRINTED_MERIT_FACTORS = {75: 9.25}
# A shorter search measures its start more than its growth.
LEAST_SECONDS = 0.01


@dataclass(frozen=True)
class AblationStep:
    """One step's cost, summed over the lengths of one kind."""

    method: str
    calls: int
    cpu_seconds: float

    @property
    def label(self) -> str:
        idea = methods.idea_added_by(self.method)
        whole = f" = {methods.SCALING[self.method]}" if self.method in methods.SCALING else ""
        return f"+ {idea}{whole}" if idea else "Mertens' bound alone"


@dataclass(frozen=True)
class SkewRow:
    ours: Measurement
    paper_merit_factor: float | None
    paper_seconds: float | None
    misprint: float | None

    @property
    def merit_factor(self) -> float:
        return sequences.merit_factor(self.ours.n, self.ours.energy)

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
        self.skew = [_skew_row(measured[run]) for run in plan.skew]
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

    def ablated_lengths(self) -> dict[Kind, list[int]]:
        lengths: dict[Kind, list[int]] = {}
        for problem in sorted({one.problem for one in self.ablation}):
            lengths.setdefault(problem.kind, []).append(problem.n)
        return lengths

    def ablation_steps(self, kind: Kind) -> list[AblationStep]:
        def total(method: str) -> AblationStep:
            runs = [one for one in self.ablation if (one.method, one.kind) == (method, kind)]
            return AblationStep(method, sum(one.calls for one in runs), sum(one.cpu_seconds for one in runs))

        return [total(method) for method in methods.ABLATION]


def lengths_text(lengths: Sequence[int]) -> str:
    return "N = " + ", ".join(map(str, lengths))


def _skew_row(ours: Measurement) -> SkewRow:
    table: dict[Problem, published.Reported] = {row.problem: row for row in published.prestwich_times()}
    row, misprint = table.get(ours.problem), _MISPRINTED_MERIT_FACTORS.get(ours.n)
    if row is None:
        return SkewRow(ours, _QUOTED_MERIT_FACTORS.get(ours.n), None, misprint)
    return SkewRow(ours, row.merit_factor, row.seconds, misprint)
