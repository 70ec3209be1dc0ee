"""What a network filesystem does: errors that pass, and locks that hold on one machine only."""

import errno
import fcntl
import shutil
import subprocess
from pathlib import Path

import pytest

from labs import files
from labs.errors import LabsError
from labs.ledger import folder
from labs.ledger.layout import checkpoint_path
from labs.work.worker import Terms, Worker
from tests.faults.quarters import PROBLEM, SHARDS, SOLVE, SPACE, assert_solved
from tests.processes import assert_searched_once, checkpoints, run, searched


@pytest.fixture(scope="session")
def strace():
    if not shutil.which("strace") or subprocess.run(["strace", "true"], capture_output=True).returncode:
        pytest.skip("needs strace, to make system calls fail")
    return "strace", "--quiet=all", "--output=trace"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "strikes_any_file"),
    [
        ("pread64,read:error=EIO:when=2..3", False),
        ("openat,%stat,%lstat,%fstat:error=ESTALE:when=1..3", False),
        ("flock:error=ENOLCK:when=1..3", True),
        ("fsync:error=EIO:when=1..2", True),
        ("/^rename:error=ESTALE:when=1+2", True),
    ],
)
def test_errors_that_pass_cost_nothing(results, strace, fault, strikes_any_file):
    before, struck = checkpoints(results), checkpoint_path(results, SHARDS[1])
    paths = [] if strikes_any_file else [struck, struck.relative_to(results.parent)]
    options = f"--inject={fault}", *(f"--trace-path={path}" for path in paths)
    assert_solved(run(*strace, *options, *SOLVE))
    assert "INJECTED" in Path("trace").read_text()
    assert before.items() < checkpoints(results).items()
    assert not list(results.rglob("*.damaged"))
    assert_searched_once(results, SPACE)


def test_an_error_that_stays_is_named_and_sets_nothing_aside(results, monkeypatch):
    def fail(path):
        raise OSError(errno.EIO, "Input/output error")

    checkpoint_path(results, SHARDS[0]).write_text("what SQLite makes of a failed read")
    monkeypatch.setattr(files, "PAUSES", (0, 0))
    monkeypatch.setattr(Path, "read_bytes", fail)
    with pytest.raises(LabsError, match=r"cannot read .*Input/output error"):
        folder.load_proofs(results, folder.repair)
    assert not list(results.rglob("*.damaged"))


def test_a_file_that_was_mended_meanwhile_is_not_set_aside(results):
    path, found = checkpoint_path(results, SHARDS[0]), []
    good = path.read_bytes()
    path.write_bytes(good[:5000])
    folder.load_proofs(results, found.append)
    path.write_bytes(good)
    folder.repair(*found)
    assert path.read_bytes() == good


def test_a_job_that_lags_does_not_undo_its_rival_s_work(results, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", lambda *_: None)

    def let_a_rival_finish_and_then_stop(_):
        Worker(Terms(results, 30)).search(SHARDS[3])
        raise InterruptedError

    with pytest.raises(InterruptedError):
        Worker(Terms(results, 1e-9), let_a_rival_finish_and_then_stop).search(SHARDS[3])
    assert searched(results, PROBLEM) == SPACE.size
    assert_searched_once(results, SPACE)


def test_a_save_outlives_a_rival_that_clears_its_draft(results, monkeypatch):
    path, replace = checkpoint_path(results, SHARDS[3]), Path.replace

    def after_the_rival_has_started(draft, target):
        monkeypatch.setattr(Path, "replace", replace)
        files.remove_drafts(path)
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", after_the_rival_has_started)
    Worker(Terms(results, 30)).search(SHARDS[3])
    assert Path.replace is replace
    assert_searched_once(results, SPACE)
