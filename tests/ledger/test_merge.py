from dataclasses import replace

import pytest

from labs import published, sequences
from labs.engines import space_for
from labs.errors import CheckFailed
from labs.ledger.folder import empty_proof
from labs.ledger.merge import merge_proofs, result_of, results_of
from labs.problem import Problem
from labs.proof import SearchedRange
from tests import honest, naive


def test_shards_that_cover_the_space_prove_it():
    (row,) = results_of([honest.proof(edges=(100, 256)), honest.proof(edges=(0, 100, 120))])
    assert (row.status, row.energy, row.share, row.nodes) == ("proved", 19, 1, 2560)
    assert set(row.sequences) == naive.classes("ordinary", 14, 19)


@pytest.mark.parametrize("second", [{"edges": (101, 256)}, {"edges": (100, 256), "bound": 15}])
def test_one_missing_position_or_too_low_a_bound_is_no_proof(second):
    (row,) = results_of([honest.proof(edges=(0, 100)), honest.proof(**second)])
    assert row.status == "partial"


def test_one_missing_position_shows_in_the_largest_space():
    space = space_for(Problem("ordinary", 80), "split")
    best = published.known(space.problem).sequences[0]
    proof = replace(empty_proof(space), sequences=(sequences.canonical(best),))
    statuses = [
        result_of([replace(proof, ranges=(SearchedRange(start, space.size, sequences.energy(best)),))]).status
        for start in (0, 1)
    ]
    assert statuses == ["proved", "partial"]


def test_a_list_is_whole_only_up_to_the_bound_that_was_searched():
    proof = honest.proof(bound=27)
    assert set(result_of([proof], max_energy=27).sequences) == naive.classes("ordinary", 14, 27)
    assert [result_of([proof], max_energy=e).status for e in (15, 27, 31)] == ["proved", "proved", "partial"]


def test_both_needs_each_engine_to_finish():
    tree, split = honest.proof(honest.SKEW), honest.proof(honest.SKEW, "split")
    assert (result_of([tree], "both").status, result_of([tree], "both").share) == ("partial", 0.5)
    assert result_of([tree], "split").status == "partial"
    row = result_of([tree, split], "both")
    assert (row.status, row.engine) == ("proved", "both")


def test_engines_that_differ_fail_whichever_is_asked_for():
    tree, split = honest.proof(honest.SKEW), honest.proof(honest.SKEW, "split")
    blind = replace(split, sequences=())
    for engine in ("auto", "tree", "both"):
        with pytest.raises(CheckFailed, match="disagree on skew 25: the split engine"):
            result_of([tree, blind], engine)


def test_numberings_never_merge():
    with pytest.raises(CheckFailed, match="cannot be merged"):
        merge_proofs([honest.proof(honest.SKEW), honest.proof(honest.SKEW, "split")])


@pytest.mark.parametrize(
    "change", [{"size": 100}, {"ranges": (SearchedRange(0, 257, 19, 0, 0),)}, {"sequences": ("+++-",)}]
)
def test_work_that_does_not_belong_to_the_space_fails(change):
    with pytest.raises(CheckFailed):
        results_of([replace(honest.proof(), **change)])
