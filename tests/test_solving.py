import time

import numpy as np
import pytest

import labs
from labs import heuristic
from labs.engines import space_for
from labs.ledger import folder
from labs.problem import Problem
from labs.work import progress, shards
from labs.work.worker import Advance, Worker
from tests import honest, naive
from tests.processes import assert_searched_once, checkpoints


@pytest.mark.parametrize("engine", ["tree", "split", "auto", "both"])
@pytest.mark.parametrize("kind, n", [("ordinary", 3), ("ordinary", 14), ("skew", 3), ("skew", 33)])
def test_every_optimal_class_in_silence(kind, n, engine, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    result = labs.solve(np.int64(n), skew=kind == "skew", engine=engine)
    assert (result.status, result.energy) == ("proved", naive.optimum(kind, n))
    assert set(result.sequences) == naive.classes(kind, n, result.energy)
    assert result.engine == engine or engine == "auto"
    assert (capfd.readouterr(), list(tmp_path.iterdir())) == (("", ""), [])


def test_lists_at_several_bounds_share_a_folder(tmp_path):
    for bound in (15, None, 35, 23, 10**30):
        result = labs.solve(14, max_energy=bound, results=tmp_path)
        assert (result.status, set(result.sequences)) == (
            "proved",
            naive.classes("ordinary", 14, bound or 19),
        )
        assert list(map(naive.energy, result.sequences)) == sorted(map(naive.energy, result.sequences))
    before = checkpoints(tmp_path)
    assert labs.solve(14, results=tmp_path).energy == 19
    assert checkpoints(tmp_path) == before


def test_calls_that_run_out_of_time_add_up_to_the_proof(tmp_path):
    shares, space = [], space_for(Problem("ordinary", 18), "tree")
    options = {"engine": "tree", "results": tmp_path, "checkpoint_seconds": space.model_seconds}
    while (result := labs.solve(18, time_limit=1e-9, **options)).status == "partial":
        shares.append(result.share)
        assert len(shares) < 20
    assert len(shares) > 2
    assert shares == sorted(set(shares))
    assert set(result.sequences) == naive.classes("ordinary", 18, 25)
    assert_searched_once(tmp_path, space)


def test_progress_rises_to_one_and_an_exception_in_it_loses_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(progress, "REPORT_SECONDS", 0)
    options = {"results": tmp_path, "engine": "tree"}
    options["checkpoint_seconds"] = space_for(Problem("ordinary", 18), "tree").model_seconds

    def impatient(now):
        if now.share > 0.4:
            raise TimeoutError(now.share)

    with pytest.raises(TimeoutError) as raised:
        labs.solve(18, progress=impatient, **options)
    seen = []
    result = labs.solve(18, progress=seen.append, **options)
    shares = [now.share for now in seen]
    assert (shares[0], shares[-1], sorted(shares)) == (raised.value.args[0], 1, shares)
    assert (seen[-1].energy, seen[-1].nodes, seen[-1].seconds_left) == (25, result.nodes, 0)


@pytest.mark.slow
def test_two_processes_share_the_shards(tmp_path, monkeypatch):
    monkeypatch.setattr(shards, "_SHARD_STEPS", ((8, 1e-12),))
    problem, results = Problem("ordinary", 18), tmp_path / "results"

    def idle_until_the_other_has_searched(self, parts, shards):
        while len(checkpoints(results)) < len(shards):
            self.on_advance(Advance())
            time.sleep(0.05)
        work(self, parts, shards)

    work = Worker.work
    monkeypatch.setattr(Worker, "work", idle_until_the_other_has_searched)
    result = labs.solve(18, engine="tree", cores=2, results=results, max_energy=41, time_limit=300)
    assert (result.status, set(result.sequences)) == ("proved", naive.classes("ordinary", 18, 41))
    assert len(checkpoints(results)) == 8
    assert_searched_once(results, space_for(problem, "tree"))


def test_start_from_is_evaluated_again_and_credited(tmp_path):
    start = tmp_path / "mine.csv"
    best = min(naive.classes("ordinary", 14, 19))
    start.write_text(f"sequence,energy\n{'+' * 14},1\n{best},999\n+++-,2\n")
    assert labs.solve(14, start_from=start).incumbent_source == "start_from mine.csv"
    with pytest.raises(labs.BadInput, match="holds no sequence of ordinary 15"):
        labs.solve(15, start_from=start)


def test_an_imported_search_is_finished_without_a_local_search(tmp_path, monkeypatch):
    monkeypatch.delattr(heuristic.schedule, "_round")
    folder.add_proof(tmp_path, honest.proof(edges=(37, 201)))
    assert labs.solve(14, engine="tree", results=tmp_path).status == "proved"
    assert_searched_once(tmp_path, space_for(honest.ORDINARY, "tree"))


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"n": 20.5}, "whole number"),
        ({"n": "20"}, "whole number"),
        ({"skew": True}, "must be odd"),
        ({"n": 1000}, "too long"),
        ({"engine": "fast"}, "engine must be one of"),
        ({"cores": 0}, "cores"),
        ({"max_energy": -1}, "maximum energy"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"checkpoint_seconds": 0}, "checkpoint interval"),
        ({"start_from": "missing.txt"}, "cannot read"),
    ],
)
def test_bad_input_leaves_no_folder(tmp_path, options, cause):
    with pytest.raises(labs.BadInput, match=cause):
        labs.solve(**{"n": 20, "results": tmp_path / "results"} | options)
    assert not list(tmp_path.iterdir())
