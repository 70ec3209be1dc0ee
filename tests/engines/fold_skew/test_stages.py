"""The fold's leaders, stages and lists."""

import math
import random

import numpy as np
import pytest

from labs.engines.fold_skew import lists, searcher
from labs.engines.fold_skew import space as fold_space
from labs.engines.fold_skew.circle import EVEN_PLACES, ODD_PLACES, Circle
from labs.engines.fold_skew.space import SkewFoldSpace
from labs.errors import BadInput
from labs.problem import Problem
from tests import naive
from tests.engines.fold_skew.plain import support_at
from tests.engines.searching import search, whole_list


def test_there_is_one_leader_for_each_orbit():
    """By Burnside's lemma."""
    for circle in map(Circle, range(3, 162, 4)):
        fixed = 0
        for a in circle.multipliers:
            cycles = {min(circle.folded(i * a**k) for k in range(circle.m)) for i in circle.odd_places}
            fixed += 2 ** len(cycles)
        assert len(circle.leaders) * len(circle.multipliers) == fixed


def test_stages_of_unequal_lengths_list_every_class_once(monkeypatch):
    monkeypatch.setattr(fold_space, "_MOST_LEADERS", 3)
    space, bound = SkewFoldSpace(Problem("skew", 37)), naive.loose_bound("skew", 37, 1000)
    assert {len(space.leaders(stage)) for stage in range(space.stages)} == {2, 3}
    assert len({support_at(space, position) for position in range(space.size)}) == space.size
    assert whole_list(space, bound) == sorted(naive.classes("skew", 37, bound))


def exact_load(circle, support, part, places, pattern, knee):
    """From the definitions, in doubles."""
    m, sigma = circle.m, np.zeros(2 * circle.m)
    for i in (i for i in range(circle.h + 1) if places >> i & 1):
        spin = -1 if pattern >> i & 1 else 1
        sigma[i], sigma[m - i] = spin, spin * (-1) ** (i + part)
    if places & 1:
        sigma[m] = 2 * circle.epsilon * (1 if support & 1 else -1)
    sigma[:m:-1] = sigma[1:m] * (-1) ** np.arange(1, m)
    values = (sigma + (-1) ** part * np.roll(sigma, m)) / 2
    norm = sum((values @ np.roll(values, 2 * j) / 2) ** 2 for j in range(1, circle.h))
    amplitudes = abs(np.fft.fft(values)[part:m:2]) / 2
    return norm + knee**4 / 3 - np.mean((knee - amplitudes).clip(0) ** 3 * (knee + 3 * amplitudes) / 3)


@pytest.mark.parametrize("n", [21, 63, 127, 129, 131, 157, 161])
@pytest.mark.parametrize("parity", [EVEN_PLACES, ODD_PLACES], ids=["even", "odd"])
def test_a_load_is_within_the_derived_error(n, parity):
    circle, chance = Circle(n), random.Random(n)
    terms, filled = lists.terms(circle), lists.Lists.empty(2, 2 << circle.h // 2)
    support = chance.getrandbits(circle.h) & parity & ~(1 - circle.epsilon)
    lists._fill_all(terms, lists.Draft.empty(circle.h), filled, np.array([support]), parity)
    for part in range(2):
        loads = filled.loads[filled.starts[part] : filled.starts[part + 1]]
        assert (np.diff(loads) >= 0).all()
        for entry in filled.starts[part] + chance.choices(np.flatnonzero(loads <= lists.MOST_LOAD), k=40):
            places, pattern = int(filled.places[part]), int(filled.patterns[entry])
            exact = exact_load(circle, support, part, places, pattern, terms.knee)
            assert math.floor(exact - 0.28) <= filled.loads[entry] <= max(exact - 0.22, 0)


def test_no_dropped_pattern_is_needed_under_the_highest_bound():
    terms = lists.terms(Circle(161))
    masses = terms.masses[:, ::2].sum(1).max() * terms.masses[:, 1::2].sum(1).max()
    assert searcher._MOST_BOUND // 2 + terms.ceiling + masses / 8 <= lists.MOST_LOAD


@pytest.mark.parametrize("bound", [11_000, 11_001, 10**9])
def test_a_bound_that_is_too_loose_is_refused(bound):
    space = SkewFoldSpace(Problem("skew", 131))
    with pytest.raises(BadInput, match="lower the bound"):
        search(space.searcher(), space.size // 2, space.size, bound)


@pytest.mark.slow
def test_a_scan_that_would_take_seconds_is_refused():
    """Support 0 leaves one part all but empty, and this bound gives the other few hits."""
    with pytest.raises(BadInput, match="lower the bound"):
        search(SkewFoldSpace(Problem("skew", 161)).searcher(), 0, 1, 7644)
