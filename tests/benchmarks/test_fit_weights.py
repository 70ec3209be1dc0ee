import random

import pytest

from benchmarks import fit_weights
from labs.engines.split_ordinary.weights import FITTED


@pytest.mark.slow
def test_a_short_fit_gains_on_unseen_roots_and_the_shipped_constants_gain_more():
    chance = random.Random(0)
    seen, unseen = ([fit_weights.Sample(50, roots, chance)] for roots in (128, 1024))
    plain, fitted = fit_weights.named(fit_weights.plain_numbers()), fit_weights.fit(seen, 200, seed=0)
    assert {name: len(values) for name, values in fitted.items()} == {k: len(v) for k, v in FITTED.items()}
    costs = [fit_weights.cost(unseen, constants) for constants in (plain, fitted, FITTED)]
    assert costs[0] > costs[1] > costs[2]
