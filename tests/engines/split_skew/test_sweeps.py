"""Lots and chunks are too long for a whole search to meet more than one, so these tests shorten them."""

import gc
import random
import weakref

import numpy as np
import pytest

from labs.engines import pausing, space_for
from labs.engines.finds import all_steps
from labs.engines.split_skew import join, lists, searcher, tiles
from labs.engines.split_skew.retired import HingeSpace
from labs.engines.split_skew.searcher import SkewSearcher
from labs.engines.split_skew.space import KEY_BYTES, SkewSplitSpace
from labs.problem import Problem
from tests.engines.searching import good_sequence, whole_list


class FinelyCut(SkewSplitSpace):
    def chunk_size(self, side):
        return self.halves.count(side) // 4

    def lot_size(self, side):
        return self.halves.count(1 - side) // 2


@pytest.mark.parametrize("n", [119, 121, 125, 141, 159, 161])
def test_the_owner_s_sweep_holds_both_halves(n):
    space = SkewSplitSpace(Problem("skew", n))
    for signs in (good_sequence(space.problem, seed) for seed in range(6)):
        owner, pair = space.owner(signs), space.halves.of(signs)
        sweep = space.sweep(owner)
        assert sweep.chunk[sweep.positions.index(owner)] == pair[sweep.side] == owner - sweep.offset
        assert pair[1 - sweep.side] in sweep.lot
        assert sweep.peaks == space.halves.peaks(sweep.side, pair[sweep.side])


def test_a_stage_is_one_lot_and_one_chunk():
    space = FinelyCut(Problem("skew", 21))
    stages = [(space.stage(at), space.sweep(at)) for at in range(space.size)]
    named = {(stage, sweep.side, sweep.lot, sweep.chunk) for stage, sweep in stages}
    assert sorted(stage for stage, *_ in named) == list(range(16))
    assert [stage for stage, _ in stages] == sorted(stage for stage, _ in stages)


@pytest.mark.slow
@pytest.mark.parametrize(("n", "bound"), [(53, 290), (57, 330)])
def test_many_lots_chunks_pieces_bands_and_batches_lose_nothing(monkeypatch, n, bound):
    monkeypatch.setattr(lists, "PIECE", 500)
    monkeypatch.setattr(tiles, "_FIRST_BAND", 70)
    monkeypatch.setattr(join, "MOST_STREAMED", 3)
    space = FinelyCut(Problem("skew", n))
    expected = whole_list(space_for(space.problem, "tree"), bound)
    assert whole_list(space, bound) == expected
    assert len({space.stage(space.owner(signs)) for signs in expected}) == 16


@pytest.mark.slow
def test_a_sweep_has_the_same_nodes_whether_or_not_its_chunk_is_held():
    space = SkewSplitSpace(Problem("skew", 75))
    sweep = space.sweep(random.Random(0).randrange(space.size)).positions
    alone, holding = SkewSearcher(space), SkewSearcher(space)
    list(all_steps(holding, range(sweep.start - 1, sweep.start + 1), 341))
    assert holding._lists._chunk
    first, second = ([step.nodes for _, step in all_steps(each, sweep, 341)] for each in (alone, holding))
    assert not alone._lists._chunk
    assert sum(first) == sum(second) > 0


@pytest.mark.slow
def test_a_chunk_that_would_not_fit_is_held_some_sweeps_at_a_time(monkeypatch):
    space = SkewSplitSpace(Problem("skew", 81))

    def search_and_most_held():
        searcher, nodes, classes, most = space.searcher(), 0, set(), 0
        for _, step in all_steps(searcher, range(space.size), 480):
            nodes, classes = nodes + step.nodes, classes | set(step.finds)
            held = searcher._lists._streamed if searcher._lists else []
            most = max(most, sum(len(piece.keys) for piece in held))
        return nodes, classes, most

    *whole, all_held = search_and_most_held()
    # The light list is said to be empty, and a chunk to need five times the limit.
    monkeypatch.setattr(lists, "_needed_mb", lambda *given: 5 * given[-1] * (given[-2] == KEY_BYTES))
    *in_parts, part_held = search_and_most_held()
    assert in_parts == whole
    assert whole[1]
    assert 0 < part_held < all_held / 4


@pytest.mark.slow
def test_each_half_of_a_full_batch_has_the_nodes_that_it_has_in_a_short_one():
    held = lists.Lists(HingeSpace(Problem("skew", 85)), 0, range(5 << 14, 6 << 14), 600)
    list(held.build())
    sweep = held.space.sweep(0)
    keys = np.sort(held.streamed(sweep, sweep.chunk))[: join.MOST_STREAMED]

    def nodes_of(batch):
        list(searcher._join(held, sweep, batch, 600))
        return held.work.nodes[: len(batch)].tolist()

    whole = nodes_of(keys)
    assert whole == [nodes for batch in np.array_split(keys, 9) for nodes in nodes_of(batch)]
    assert len(whole) == join.MOST_STREAMED
    assert whole[-1] > 0


def test_a_dropped_searcher_s_lists_are_freed_at_once(monkeypatch):
    monkeypatch.setattr(pausing, "STEP_SECONDS", 0)
    space = SkewSplitSpace(Problem("skew", 45))
    dropped = space.searcher()
    next(step for _, step in all_steps(dropped, range(space.size), 118) if step.stop)
    light = weakref.ref(dropped._lists.light)
    gc.collect()  # so that no collection is due
    del dropped
    assert light() is None
