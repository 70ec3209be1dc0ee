from dataclasses import replace
from itertools import pairwise

import pytest

from labs import sequences
from labs.config import Settings
from labs.engines import space_for
from labs.ledger import folder, layout
from labs.problem import Problem
from labs.proof import SearchedRange
from labs.work import local_search
from labs.work.shards import MOST_SHARDS, shards_of, spans_of
from labs.workflow.run import Run
from tests import honest
from tests.engines.searching import LONGEST

QUARTERS = {"engine": "tree", "shard_seconds": space_for(honest.ORDINARY, "tree").model_seconds / 4.5}


def spaces():
    for (engine, kind), longest in LONGEST.items():
        for n in range(longest, 2, -6):
            yield space_for(Problem(kind, n), engine)


def planned(results, **settings):
    run = Run(Settings(**{"results": str(results), "ordinary": "none", "skew": "none"} | settings))
    run.plan()
    return run


def names(run, rule):
    return [job.name.rpartition("/")[2] for job in run.jobs.values() if job.rule == rule]


def test_shards_and_jobs_tile_every_space():
    for space in spaces():
        for shards in (shards_of(space), spans_of(space), spans_of(space, space.model_seconds / 7.5)):
            assert (shards[0].start, shards[-1].stop) == (0, space.size)
            assert all(a.start < a.stop == b.start < b.stop for a, b in pairwise(shards))
            assert len(shards) <= MOST_SHARDS


def test_a_job_searches_whole_shards_of_labs_solve_and_so_shares_their_locks():
    for space in spaces():
        shards, spans = shards_of(space), spans_of(space)
        assert {span.start for span in spans} <= {shard.start for shard in shards}
        assert shards_of(space, spans[-1].start, space.size) == [
            s for s in shards if s.start >= spans[-1].start
        ]


def test_a_range_of_the_user_s_is_cut_at_the_same_places():
    first, second, third, *_ = shards_of(space := space_for(Problem("ordinary", 55), "split"))
    assert shards_of(space, 5, third.start + 1) == [
        replace(first, start=5),
        second,
        replace(third, stop=third.start + 1),
    ]


def test_setting_up_stays_under_a_tenth_of_every_proof_of_several_jobs():
    for space in spaces():
        count = len(spans_of(space))
        assert count == 1 or (count + 1) * space.model_setup_seconds < space.model_seconds / 10


def test_the_default_table_fills_eight_cores(tmp_path):
    run = planned(tmp_path, ordinary=Settings().ordinary, skew=Settings().skew)
    assert len(run.unfinished) == 50
    assert 10 <= len(run.jobs) <= 12
    assert {f"skew-{n}" for n in range(75, 90, 2)} < set(names(run, "prove_short"))
    assert not list(tmp_path.iterdir())


def test_a_batch_names_its_lengths(tmp_path):
    (job,) = planned(tmp_path, ordinary="3-10,12").jobs.values()
    assert (job.name, job.arguments[:3]) == ("ordinary-3-10_12", ("prove-short", "ordinary", "3-10,12"))


def test_ten_thousand_jobs_with_scattered_work(tmp_path):
    space = space_for(Problem("ordinary", 70), "tree")
    spans = spans_of(space, 1)
    owner = space.owner("+" * 70)
    done = [span for span in spans[::2] if not span.start <= owner < span.stop]
    ranges = tuple(SearchedRange(span.start, span.stop, 10**6, 1, 1) for span in done)
    folder.add_proof(tmp_path, replace(folder.empty_proof(space), ranges=ranges, sequences=("+" * 70,)))
    assert len(spans) == 10_000
    run = planned(tmp_path, ordinary=70, engine="tree", shard_seconds=1)
    assert set(names(run, "search")) == {span.name for span in set(spans) - set(done)}


def test_imported_work_of_another_shard_size_is_resumed_with_no_local_search(tmp_path):
    assert names(planned(tmp_path, ordinary=14, **QUARTERS), "local_search")
    folder.add_proof(tmp_path, honest.proof(edges=(0, 150)))
    run = planned(tmp_path, ordinary=14, **QUARTERS)
    assert (names(run, "search"), names(run, "local_search")) == (["128-192", "192-256"], [])


def test_a_spent_local_search_is_not_repeated(tmp_path):
    (part,) = local_search.parts_of(honest.ORDINARY, "tree")
    assert list(part.spend(tmp_path, 1e-9))
    layout.make_writable(layout.space_folder(tmp_path, space_for(honest.ORDINARY, "tree")))
    assert names(planned(tmp_path, ordinary=14, **QUARTERS), "local_search")
    assert list(part.spend(tmp_path, 100))[-1] == 19
    assert list(part.spend(tmp_path, 100)) == []
    assert names(planned(tmp_path, ordinary=14, **QUARTERS), "local_search") == []


@pytest.mark.parametrize("done, other", [("tree", "split"), ("split", "tree")])
def test_a_change_of_engine_keeps_finished_work(tmp_path, done, other):
    folder.add_proof(tmp_path, honest.proof(honest.SKEW, done))
    for engine, to_do in {"auto": [], done: [], other: [other], "both": [other]}.items():
        unfinished = planned(tmp_path, skew=honest.SKEW.n, engine=engine).unfinished
        assert [search.space.engine for left in unfinished for search in left.searches] == to_do
        assert not any(left.parts for left in unfinished)


def test_auto_finishes_the_slower_engine_when_little_is_left(tmp_path):
    space = space_for(Problem("skew", 101), "tree")
    assert space_for(space.problem, "auto") != space
    signs = sequences.canonical(sequences.from_skew_half("+" * 51))
    owner = space.owner(signs)
    ranges = [SearchedRange(a, b, 10**6, 1, 1) for a, b in ((0, owner), (owner + 1, space.size)) if a < b]
    folder.add_proof(tmp_path, replace(folder.empty_proof(space), ranges=tuple(ranges), sequences=(signs,)))
    (job,) = (job for job in planned(tmp_path, skew=101).jobs.values() if job.rule == "search")
    numbering, start, stop = job.arguments[3:6]
    assert (numbering, start <= owner < stop) == (space.numbering, True)


def test_a_job_declares_what_the_model_gives_it_up_to_the_limit(tmp_path):
    jobs = planned(tmp_path, skew="75,131,161").jobs.values()
    longest, long, short = (
        {job.name.split("/")[0]: job for job in jobs}[f"skew-{n}"] for n in (161, 131, 75)
    )
    assert longest.minutes_at(2, 10**6) > 240 > long.minutes_at(1, 240) > short.minutes_at(1, 240) > 10
    assert 2000 > long.memory_mb > short.memory_mb
    assert max(job.minutes_at(attempt, 240) for job in jobs for attempt in (1, 9)) == 240


def test_a_quick_proof_goes_before_the_local_search_of_a_slow_one(tmp_path):
    jobs = planned(tmp_path, ordinary="20,61,65").jobs.values()
    order = (f"{job.name[9:11]} {job.rule}" for job in sorted(jobs, key=lambda job: -job.priority))
    assert [each for each in dict.fromkeys(order) if "incumbent" not in each] == [
        "20 prove_short",
        *("61 local_search", "61 search", "65 local_search", "65 search"),
    ]
