import random
from dataclasses import replace
from itertools import pairwise

import pytest

from labs.errors import CheckFailed
from labs.ledger import witnesses
from labs.ledger.merge import merge_proofs
from labs.problem import Problem
from labs.proof import Proof, SearchedRange, Witness, block_size, blocks_of

SIZE = 1024  # four blocks
NODES = random.Random(0).choices(range(1000), k=SIZE)


def piece(start, stop, run="a", bound=19, revision="1", error=0):
    """Work on uneven positions, with `error` more nodes in its first block."""
    counts = [sum(NODES[max(start, at) : min(stop, at + 256)]) for at in range(start // 256 * 256, stop, 256)]
    counts[0] += error
    witness = Witness(start, stop, bound, revision, run, tuple(counts))
    searched = SearchedRange(start, stop, bound, sum(counts), 1.0)
    return Proof(Problem("ordinary", 22), "any", "any-1", SIZE, (searched,), (), witnesses=(witness,))


def shards(chance, run):
    edges = [0, *sorted(chance.sample(range(1, SIZE), 12)), SIZE]
    return [piece(*span, run) for span in pairwise(edges)]


def standing(*pieces):
    proof = merge_proofs(pieces)
    return witnesses.witnessed_blocks(proof), witnesses.double_checked_blocks(proof)


def test_blocks_never_change():
    assert [block_size(size) for size in (1, 2**18, 2**19, 3 * 2**29, 2**32)] == [
        256,
        256,
        512,
        3 << 19,
        1 << 22,
    ]
    assert blocks_of(2**32, range(2**32)) == range(1024)
    assert [blocks_of(SIZE, span) for span in (range(256), range(255, 257), range(7, 7))] == [
        range(1),
        range(2),
        range(0),
    ]


@pytest.mark.parametrize("seed", range(20))
def test_shards_in_any_order_with_earlier_copies_join_to_the_whole(seed):
    chance = random.Random(seed)
    pieces = shards(chance, "a")
    pieces += [piece(0, chance.randrange(1, SIZE)), chance.choice(pieces)]
    chance.shuffle(pieces)
    assert merge_proofs(pieces).witnesses == piece(0, SIZE).witnesses
    assert standing(*pieces) == (4, 0)
    assert standing(*pieces, *shards(chance, "b")) == (4, 4)


@pytest.mark.parametrize("run", ["a", "b"])
@pytest.mark.parametrize("seed", range(10))
def test_one_wrong_count_is_never_merged_away(seed, run):
    chance = random.Random(seed)
    pieces = shards(chance, run)
    (wrong,) = pieces.pop(chance.randrange(len(pieces))).ranges
    with pytest.raises(CheckFailed, match="unequal witnesses"):
        merge_proofs([piece(0, SIZE), *pieces, piece(wrong.start, wrong.stop, run, error=1)])


@pytest.mark.parametrize("other", [{"bound": 23}, {"revision": "2"}])
def test_another_bound_or_revision_is_kept_and_not_compared(other):
    pieces = piece(0, SIZE), piece(0, SIZE, "b", error=5, **other)
    assert len(merge_proofs(pieces).witnesses) == 2
    assert standing(*pieces) == (4, 0)


def test_a_run_that_goes_on_under_a_new_revision_keeps_both_apart():
    old, new = piece(0, 300), piece(300, SIZE, revision="2")
    assert merge_proofs([old, new]).witnesses == old.witnesses + new.witnesses


def test_only_whole_blocks_count():
    assert standing(piece(1, 700)) == (1, 0)
    assert standing(piece(0, 300), piece(300, SIZE, "b")) == (4, 0)
    assert standing(piece(0, SIZE), piece(0, 600, "b")) == (4, 2)


def test_a_block_in_which_the_bound_fell_has_a_part_for_each_bound():
    fell = [piece(0, 300, bound=23), piece(300, SIZE)]
    assert standing(*fell) == (4, 0)
    assert standing(*fell, piece(256, 300, "b", bound=23), piece(300, 512, "b")) == (4, 1)


def test_a_witness_says_nothing_for_a_higher_bound():
    unwitnessed = replace(piece(0, 300, bound=23), witnesses=())
    assert standing(piece(0, SIZE), unwitnessed) == (2, 0)


def test_overlapping_work_has_the_nodes_of_one_search():
    pieces = [piece(0, 700), piece(100, SIZE, "b")]
    for _ in range(2):
        pieces.append(merge_proofs(pieces))
        assert sum(searched.nodes for searched in pieces[-1].ranges) == sum(NODES)


@pytest.mark.parametrize("change", [{"counts": ()}, {"stop": SIZE + 1, "counts": (1,) * 5}, {"start": SIZE}])
def test_a_witness_must_fit_its_blocks(change):
    proof = piece(0, SIZE)
    with pytest.raises(CheckFailed, match="does not fit"):
        merge_proofs([replace(proof, witnesses=(replace(proof.witnesses[0], **change),))])
