from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import pytest

from labs.certificates.audit import Audit, audit_proof
from labs.certificates.recheck import good_classes, plant, recheck, sample_blocks
from labs.engines import space_for
from labs.errors import BadInput
from labs.ledger.folder import empty_proof
from labs.problem import Problem
from tests import honest, naive

PROBLEMS = pytest.mark.parametrize("problem", [honest.ORDINARY, honest.SKEW], ids=str)
ENGINES = pytest.mark.parametrize("engine", ["tree", "split"])


def blind(searcher):
    """A search that covers its positions and finds nothing."""
    return SimpleNamespace(advance=lambda *arguments: replace(searcher.advance(*arguments), finds=()))


def test_samples_are_seeded_among_the_blocks_and_of_the_share_asked_for():
    blocks = [*range(5, 900), *range(1000, 1010)]
    sample = sample_blocks(blocks, 0.3, seed=3)
    assert sample < set(blocks) and 0.3 <= len(sample) / len(blocks) < 0.31
    assert sample == sample_blocks(blocks, 0.3, 3) != sample_blocks(blocks, 0.3, 4)
    assert (sample_blocks(blocks, 0, 0), sample_blocks(blocks, 1, 0)) == (set(), set(blocks))
    assert len(sample_blocks(blocks, 1e-9, 0)) == 1


def test_every_block_is_as_likely_as_any_other():
    draws = Counter(block for seed in range(400) for block in sample_blocks(range(1001), 0.25, seed))
    assert len(draws) == 1001
    assert 60 < min(draws.values()) <= max(draws.values()) < 140


@ENGINES
@PROBLEMS
def test_an_honest_proof_is_confirmed_and_a_blind_search_is_not(problem, engine):
    audit = audit_proof("test", honest.proof(problem, engine))
    searcher = audit.space.searcher()
    plant(audit, searcher, 5, seed=0)
    recheck(audit, searcher, 1, seed=0)
    assert (audit.faults, audit.rechecked) == ([], audit.proof.size)

    recheck(audit, blind(searcher), 0, seed=0)
    assert {fault.rpartition("does not find ")[2] for fault in audit.faults} == audit.optima
    audit.faults.clear()
    plant(audit, blind(searcher), 5, seed=0)
    assert 0 < audit.planted == sum("loses the planted sequence" in fault for fault in audit.faults)


@PROBLEMS
def test_a_false_optimum_passes_the_arithmetic_and_fails_both_searches(problem, monkeypatch):
    monkeypatch.setattr("labs.certificates.recheck.PLANT_SHARE", 10)  # so that a plant reaches the optimum
    optimum = naive.optimum(problem.kind, problem.n)
    loose = honest.proof(problem, bound=optimum + 40)
    false = replace(loose, sequences=tuple(s for s in loose.sequences if naive.energy(s) > optimum))
    for search_again, amount in ((recheck, 1), (plant, 5)):
        audit = audit_proof("test", false)
        assert (audit.faults, audit.status) == ([], "proved")
        search_again(audit, audit.space.searcher(), amount, seed=0)
        assert audit.faults
        assert all(f"of energy {optimum}," in fault for fault in audit.faults)


@ENGINES
def test_a_plant_is_searched_at_many_places_in_a_range(engine):
    audit = audit_proof("test", honest.proof(Problem("ordinary", 20), engine))
    searcher, places, lengths = audit.space.searcher(), set(), []

    def advance(start, stop, bound):
        step = searcher.advance(start, stop, bound)
        lengths.append(stop - start)
        places.update(audit.space.owner(signs) - start for signs in step.finds)
        return step

    plant(audit, SimpleNamespace(advance=advance), 20, seed=0)
    assert min(lengths[::2]) >= 64 and lengths[1::2] == [1] * 20  # among its neighbours, and then alone
    assert audit.faults == [] and len(places) > 10


def test_plants_differ_even_where_every_walk_reaches_the_optimum(monkeypatch):
    monkeypatch.setattr("labs.certificates.recheck.PLANT_SHARE", 10)
    plants = good_classes(space_for(honest.SKEW, "tree"), 50, seed=0)
    assert len({naive.canonical(signs) for signs in plants}) == 50
    assert min(map(naive.energy, plants)) == naive.optimum("skew", 25)
    assert good_classes(space_for(Problem("ordinary", 4), "tree"), 9, seed=0) == naive.classes(
        "ordinary", 4, 99
    )


def test_a_recheck_keeps_to_the_positions_that_partial_work_covers():
    audit = audit_proof("test", honest.proof(edges=(100, 130)))
    recheck(audit, audit.space.searcher(), 1, seed=0)
    assert (audit.faults, audit.rechecked) == ([], 30)


def test_a_plant_whose_lists_would_not_fit_is_searched_in_a_patch():
    def refuse(*_):
        raise BadInput("needs a list")

    audit = audit_proof("honest", honest.proof(honest.SKEW, "split"))
    plant(audit, SimpleNamespace(advance=refuse), 5, seed=0)
    assert (audit.planted, audit.faults) == (5, [])


@pytest.mark.slow
def test_some_plants_on_each_side_search_their_whole_sweep():
    audit = Audit("test", empty_proof(space_for(Problem("skew", 87), "split")))
    space, searcher, asked = audit.space, audit.space.searcher(), set()

    def advance(start, stop, bound):
        asked.add(range(start, stop))
        return searcher.advance(start, stop, bound)

    plant(audit, SimpleNamespace(advance=advance), 10, seed=0)
    sweeps = [space.sweep(each.start) for each in asked if each == space.sweep(each.start).positions]
    assert space.chunk_size(1) > space.stretch_positions
    assert (audit.faults, {sweep.side for sweep in sweeps}) == ([], {0, 1})


def test_a_plant_meets_the_searchers_that_are_forced_down_each_path(monkeypatch):
    monkeypatch.setattr(
        "labs.engines.split_ordinary.space._TieredPatch.forced_searchers", lambda it: [blind(it.searcher())]
    )
    audit = audit_proof("test", honest.proof(Problem("ordinary", 20), "split"))
    plant(audit, audit.space.searcher(), 5, seed=0)
    assert sum("loses the planted sequence" in fault for fault in audit.faults) == 5
