"""No change of a setting makes a run repeat finished work."""

import pytest

from labs.engines import space_for
from labs.problem import Problem
from tests.faults.quarters import PROBLEM, SPACE
from tests.processes import assert_searched_once, assert_table_is_right, checkpoints, run, workflow

pytestmark = pytest.mark.slow


def test_finished_work_outlasts_every_change(results):
    results = results.rename(results.with_name("renamed"))

    def new_checkpoints(*arguments, **settings):
        before = checkpoints(results)
        run(*workflow(*arguments, results=results.name, **settings))
        after = checkpoints(results)
        assert before.items() <= after.items()
        return sorted(f"{path.parts[1]} {path.parts[2]}" for path in after.keys() - before.keys())

    # Of three shards, only the last has a part that the first three quarters leave open.
    thirds = {"engine": "tree", "shard_seconds": SPACE.model_seconds / 3.5}
    assert new_checkpoints("--cores", 2, ordinary=24, **thirds) == ["ordinary-24 tree-1"]
    assert_searched_once(results, SPACE)
    assert_table_is_right(results, PROBLEM)

    shorter = Problem("ordinary", 23)
    split = space_for(PROBLEM, "split").numbering
    added = new_checkpoints("--cores", 1, ordinary="23-24", engine="split")
    assert added == [f"ordinary-23 {split}", f"ordinary-24 {split}"]
    assert_table_is_right(results, shorter, PROBLEM)
