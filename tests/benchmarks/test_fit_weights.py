import numpy as np
import pytest

from benchmarks import fit_weights
from labs.engines.split_ordinary.weights import FITTED


@pytest.mark.slow
def test_a_short_fit_gains_on_unseen_roots_and_the_shipped_constants_gain_more(monkeypatch):
    monkeypatch.setattr(fit_weights, "_RUNS", 2000)
    pool, plain = fit_weights.Pool(50, "costly", np.random.default_rng(0)), fit_weights.plain("costly")
    fitted, unseen = fit_weights.fit([pool], plain, 0.1, 64, 300, seed=0), pool.draw(1024)
    assert {name: len(values) for name, values in fitted.items()} == {k: len(v) for k, v in plain.items()}
    nodes = [pool.nodes_per_root(unseen, constants) for constants in (plain, fitted, FITTED)]
    assert nodes[0] > nodes[1] > nodes[2]
