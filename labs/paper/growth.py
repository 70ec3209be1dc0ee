"""Fit cost = a · b^N by least squares on the logarithm, with a 95% confidence interval for b."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Growth:
    first_n: int
    last_n: int
    points: int
    factor: float
    base: float
    base_low: float
    base_high: float

    def at(self, n: float) -> float:
        return self.factor * self.base**n

    def length_at(self, cost: float) -> float | None:
        """Where the fit reaches that cost, if the whole interval shows growth."""
        return math.log(cost / self.factor, self.base) if self.base_low > 1 else None

    def __str__(self) -> str:
        return f"{self.base:.3f} ({self.base_low:.3f}–{self.base_high:.3f})"


def fit_growth(costs: Mapping[int, float]) -> Growth | None:
    """The fit to the positive costs, by length. Fewer than three give no interval, and so no fit."""
    n = np.array([length for length, cost in sorted(costs.items()) if cost > 0])
    if len(n) < 3:
        return None
    logarithms = np.log([costs[length] for length in n])
    (slope, intercept), covariance = np.polyfit(n, logarithms, 1, cov=True)
    margin = _student_95(len(n) - 2) * math.sqrt(covariance[0, 0])
    factor, base, low, high = np.exp([intercept, slope, slope - margin, slope + margin]).tolist()
    return Growth(int(n[0]), int(n[-1]), len(n), factor, base, low, high)


def _student_95(freedom: int) -> float:
    """The 95% point of Student's |T|. With t = √ν · tan θ, the density is cos^(ν−1) θ."""
    edges = np.linspace(0, math.pi / 2, 10_001)
    mass = np.cumsum(np.cos((edges[:-1] + edges[1:]) / 2) ** (freedom - 1))
    return math.sqrt(freedom) * math.tan(np.interp(0.95, mass / mass[-1], edges[1:]))
