"""Full disks, and checkpoints that are locked, damaged or from a later release."""

import random
import shutil
import sqlite3
from contextlib import closing

import pytest

from labs.ledger.layout import checkpoint_path
from tests.faults.quarters import PROBLEM, SHARDS, SOLVE, SPACE, assert_solved
from tests.processes import (
    LABS,
    assert_searched_once,
    assert_table_is_right,
    checkpoints,
    run,
    search_job,
    workflow,
)

pytestmark = pytest.mark.slow

ON_A_FULL_DISK = """
mkdir disk && mount -t tmpfs -o size=1m none disk && cp -r results disk/ && cd disk || exit 99
cat /dev/zero >ballast 2>/dev/null
"$@"
status=$?
cp -r results ../afterwards
exit $status
"""


def name_of(shard):
    return f"{shard.name}.sqlite"


def test_a_full_disk_costs_nothing_that_was_saved(results, own_mounts):
    before = checkpoints(results)
    output = run(*own_mounts, "sh", "-c", ON_A_FULL_DISK, "sh", *search_job(SHARDS[3]), status=1)
    message = output.splitlines()[-1]
    assert all(part in message for part in (name_of(SHARDS[3]), "No space left", "the same command again"))

    shutil.rmtree(results)
    results.with_name("afterwards").rename(results)
    assert checkpoints(results) == before
    assert_solved(run(*SOLVE))
    assert_searched_once(results, SPACE)


def test_a_newer_checkpoint_stops_everything_and_is_left_untouched(results):
    with closing(sqlite3.connect(checkpoint_path(results, SHARDS[1]))) as later_release:
        later_release.execute("PRAGMA user_version = 1000")
    before = checkpoints(results)
    for command in (SOLVE, search_job(SHARDS[1]), workflow("--cores", 1, ordinary=PROBLEM.n, engine="tree")):
        message = run(*command, status=2).splitlines()[-1]
        assert f"{name_of(SHARDS[1])} has the newer format 1000" in message
        assert "upgrade labs" in message
    assert checkpoints(results) == before


def test_damaged_checkpoints_are_set_aside_and_only_their_work_is_redone(results):
    truncated, garbage, whole = (checkpoint_path(results, shard) for shard in SHARDS[:3])
    kept = whole.read_bytes()
    damage = {truncated: truncated.read_bytes()[:5000], garbage: random.Random(0).randbytes(9000)}
    for path, content in damage.items():
        path.write_bytes(content)
    assert "the next run sets it aside" in run(*LABS, "audit", results, status=1)

    output = run(*workflow("--cores", 1, ordinary=PROBLEM.n, engine="tree"))
    for path, content in damage.items():
        assert f"set aside as {path.name}.damaged" in output
        assert path.with_name(f"{path.name}.damaged").read_bytes() == content
    assert whole.read_bytes() == kept
    assert_searched_once(results, SPACE)
    assert_table_is_right(results, PROBLEM)
