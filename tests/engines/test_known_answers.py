"""The self-test, which also holds each witness to one value on every vector target."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from labs import published, sequences
from labs.engines import space_for
from labs.engines.finds import all_steps
from labs.engines.registry import numbering_named
from labs.engines.split_ordinary import weights
from labs.engines.split_ordinary.searcher import OrdinarySearcher
from labs.engines.split_ordinary.space import TIERS
from labs.engines.split_ordinary.tiers import deal_roots
from labs.errors import CheckFailed
from labs.problem import Problem
from labs.proof import block_size
from labs.work import selftest
from tests.engines.searching import LONGEST, each_numbering, good_sequence


@pytest.fixture(autouse=True)
def untested():
    selftest.check_kernel.cache_clear()


@each_numbering
def test_each_kernel_passes_with_a_witness(entry):
    selftest.check_kernel(entry.kind, entry.name)
    assert entry.plants.witnesses


@each_numbering
def test_the_plants_reach_the_limit_with_each_parity_and_are_no_optima(entry):
    plants = [sequences.from_runs(int(run, 36) for run in code) for code in entry.plants.run_lengths]
    problems = [Problem(entry.kind, len(signs)) for signs in plants]
    assert max(problems).n == entry.longest
    assert {problem.free_spins % 2 for problem in problems} == {0, 1}
    for signs, known in zip(plants, map(published.known, problems), strict=True):
        assert known is None or sequences.energy(signs) > known.energy


@each_numbering
def test_a_patch_has_its_class_at_any_place(entry):
    n = {"ordinary": 67, "skew": 121}[entry.kind]
    if entry.name == "fold-ordinary-1":
        n = 60  # at long or odd lengths, a few positions fill its lanes
    space, chance = entry.space_of(Problem(entry.kind, n)), random.Random(0)
    signs = good_sequence(space.problem, 0)
    patches = [space.patch(signs, chance) for _ in range(300)]
    assert all(patch.holds(signs) and len(patch.positions) >= 64 for patch in patches)
    assert len({patch.positions.index(space.owner(signs)) % 16 for patch in patches}) == 16


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda space, start, step: replace(step, finds=()), "loses a planted sequence"),
        (
            lambda space, start, step: replace(
                step, finds=tuple(signs for signs in step.finds if (space.owner(signs) - start) % 8 != 5)
            ),
            "loses a planted sequence",
        ),
        (lambda space, start, step: replace(step, counts=(1, *step.counts)), "its witness is"),
    ],
    ids=["every class", "one lane", "a count"],
)
def test_a_kernel_that_fails_only_at_long_lengths_fails(monkeypatch, change, fault):
    advance = OrdinarySearcher.advance

    def faulty(self, start, *others):
        step = advance(self, start, *others)
        return change(self._space, start, step) if self._space.problem.n > 60 else step

    monkeypatch.setattr(OrdinarySearcher, "advance", faulty)
    with pytest.raises(CheckFailed, match=fault):
        selftest.check_kernel("ordinary", "split-ordinary-1")


@each_numbering
def test_the_witness_of_a_block_is_its_nodes_however_it_is_cut(entry):
    space = entry.space_of(Problem(entry.kind, {"ordinary": 35, "skew": 69}[entry.kind]))
    searcher, bound = space.searcher(), published.known(space.problem).energy

    def nodes(*edges):
        runs = map(range, edges, edges[1:])
        return sum(step.nodes for run in runs for _, step in all_steps(searcher, run, bound))

    def at(*blocks):
        return [int(block * block_size(space.size)) for block in blocks]

    counts = Counter()
    for start, step in all_steps(searcher, range(*at(10.2, 13)), bound):
        counts.update(dict(enumerate(step.counts, start // block_size(space.size))))
    counts = [counts[block] for block in (10, 11, 12)]
    assert counts == [nodes(*at(10.2, 10.21, 11)), nodes(*at(11, 11.3, 11.7, 12)), nodes(*at(12, 13))]
    assert min(counts) > 0


def test_no_weight_depends_on_the_last_digits_of_a_cosine(monkeypatch):
    """Maths libraries differ there, and a weight that differed would change the witnesses."""
    spaces = [space_for(Problem("ordinary", n), "split") for n in range(3, LONGEST["split", "ordinary"] + 1)]

    def tables(error, cosine=np.cos):
        monkeypatch.setattr(np, "cos", lambda angles: cosine(angles) * (1 + error))
        guesses = (weights.make_weights(space, tier).guess for space in spaces for tier in TIERS)
        return [(guess.to_power.tobytes(), guess.from_excess.tobytes()) for guess in guesses]

    assert tables(-(2**-50)) == tables(2**-50) != tables(2**-30)


def test_some_skew_plants_lie_in_a_later_chunk_and_lot():
    entry = numbering_named("skew", "split-skew-2")
    plants = [sequences.from_runs(int(run, 36) for run in code) for code in entry.plants.run_lengths]
    spaces = {signs: entry.space_of(Problem("skew", len(signs))) for signs in plants}
    sweeps = [space.sweep(space.owner(signs)) for signs, space in spaces.items()]
    assert {sweep.side for sweep in sweeps if sweep.chunk.start and sweep.lot.start} == {0, 1}


@pytest.mark.parametrize("tier", range(len(TIERS)), ids=TIERS)
def test_a_lost_tier_loses_a_plant(monkeypatch, tier):
    def without_it(*arguments):
        return [roots[: 0 if each == tier else None] for each, roots in enumerate(deal_roots(*arguments))]

    monkeypatch.setattr("labs.engines.split_ordinary.searcher.deal_roots", without_it)
    with pytest.raises(CheckFailed, match="loses a planted sequence"):
        selftest.find_plants(numbering_named("ordinary", "split-ordinary-2"))
