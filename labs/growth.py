"""Fit cost = a · b^N by least squares on the logarithm, with a 95% confidence interval for b."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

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


def bootstrapped_growth(costs: Mapping[int, float]) -> Growth | None:
    """Its interval holds where some lengths scatter more than others, as those with few hits do.

    A parametric bootstrap of the studentised slope, with the robust error HC3. The percentiles of the slope
    itself would cover too seldom.
    """
    if not (fitted := fit_growth(costs)):
        return None
    x = np.array([*costs]) - np.mean([*costs])
    weights = x / (x @ x)
    # The first row is the data, and the others are noise about a slope of 0.
    rows = np.vstack([np.log([*costs.values()]), np.random.default_rng(0).normal(size=(4000, len(x)))])
    slopes = rows @ weights
    residuals = rows - rows.mean(axis=1, keepdims=True) - np.outer(slopes, x)
    errors = np.linalg.norm(residuals * weights / (1 - 1 / len(x) - x * weights), axis=1)
    margin = math.exp(errors[0] * np.quantile(abs(slopes[1:]) / errors[1:], 0.95))
    return replace(fitted, base_low=fitted.base / margin, base_high=fitted.base * margin)


def _student_95(freedom: int) -> float:
    """The 95% point of Student's |T|. With t = √ν · tan θ, the density is cos^(ν−1) θ."""
    edges = np.linspace(0, math.pi / 2, 10_001)
    mass = np.cumsum(np.cos((edges[:-1] + edges[1:]) / 2) ** (freedom - 1))
    return math.sqrt(freedom) * math.tan(np.interp(0.95, mass / mass[-1], edges[1:]))
