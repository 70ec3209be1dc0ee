import math

import numpy as np
import pytest

from labs.benchmarking.distribution import distribution


@pytest.mark.parametrize("count", [1, 2, 7, 20])
def test_with_every_run_at_the_target_it_is_numpys(count):
    costs = np.random.default_rng(count).exponential(size=count)
    expected = [*np.quantile(costs, [0, 0.25, 0.5, 0.75, 1]), costs.mean(), -costs.mean() * math.log(0.01)]
    assert list(distribution(costs.tolist(), [True] * count).values()) == pytest.approx(expected)


def test_a_run_that_stopped_short_costs_its_time_and_has_no_place():
    found = distribution([10, 1, 3, 2, 10], [False, True, True, True, False])
    assert list(found.values())[:6] == [1, 2, 3, None, None, 26 / 3]
    assert set(distribution([10, 10], [False, False]).values()) == {None}
