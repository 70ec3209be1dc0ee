import math
import random

import pytest

from labs.growth import fit_growth


def exact(factor, base):
    return fit_growth({n: factor * base**n for n in range(15, 30)})


def test_an_exact_power_is_recovered():
    fit = exact(0.3, 1.85)
    assert (fit.factor, fit.base_low, fit.base, fit.base_high) == pytest.approx((0.3, 1.85, 1.85, 1.85))
    assert fit.at(44) == pytest.approx(0.3 * 1.85**44)


def test_the_interval_of_three_points_is_students():
    """The residuals are (−1, 2, −1)/3, so the slope's standard error is 1/√3. Tables give t = 12.706."""
    fit = fit_growth({1: 1, 2: math.e, 3: 1})
    assert math.log(fit.base_high) == pytest.approx(12.706 / math.sqrt(3), rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("points", [4, 25])
def test_the_interval_holds_the_true_base_95_times_in_100(points):
    chance = random.Random(points)
    fits = [
        fit_growth({n: 1.7**n * chance.lognormvariate(0, 0.3) for n in range(points)}) for _ in range(1000)
    ]
    assert 930 <= sum(fit.base_low <= 1.7 <= fit.base_high for fit in fits) <= 970


def test_two_positive_costs_give_no_fit():
    assert fit_growth({15: 0, 16: 2.0, 17: 4.0}) is None


def test_a_fit_is_extended_only_if_it_surely_grows():
    assert exact(4, 2).length_at(4096) == pytest.approx(10)
    assert fit_growth({1: 1, 2: 5, 3: 2}).length_at(4096) is None
