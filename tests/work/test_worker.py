import signal
from dataclasses import replace

import pytest

from labs import store
from labs.engines import Step, space_for
from labs.engines.registry import NUMBERINGS
from labs.engines.tree.searcher import TreeSearcher
from labs.errors import BadInput, CheckFailed, LabsError
from labs.ledger import incumbents, layout
from labs.ledger.folder import empty_proof, load_proofs
from labs.ledger.incumbents import Incumbent
from labs.ledger.layout import Shard
from labs.ledger.locks import try_lock
from labs.ledger.merge import results_of
from labs.problem import Problem
from labs.proof import SearchedRange
from labs.work import selftest, worker
from labs.work.worker import Terms, Worker
from tests import naive
from tests.processes import assert_searched_once, searched

PROBLEM = Problem("ordinary", 14)
SPACE = space_for(PROBLEM, "tree")
WHOLE = Shard(SPACE, 0, SPACE.size)
OPTIMA = sorted(naive.classes("ordinary", 14, 19))
# So short that every step covers one position and is saved.
AT_ONCE = 1e-12


def with_kernel(monkeypatch, change):
    """Alter the steps of PROBLEM, and leave the known-answer test as it is."""
    advance = TreeSearcher.advance

    def altered(self, start, stop, bound):
        step = advance(self, start, stop, bound)
        return change(start, step) if self._space == SPACE else step

    monkeypatch.setattr(TreeSearcher, "advance", altered)


def assert_proved(results):
    (row,) = results_of(load_proofs(results))
    assert (row.status, list(row.sequences)) == ("proved", OPTIMA)
    assert_searched_once(results, SPACE)
    return row


def test_the_search_improves_on_a_poor_incumbent(tmp_path):
    incumbents.offer(tmp_path, PROBLEM, Incumbent("+" * 14, "a guess"))
    for start, stop in ((128, 256), (0, 128)):
        Worker(Terms(tmp_path, 30)).search(Shard(SPACE, start, stop))
    assert assert_proved(tmp_path).incumbent_source == "exact search"


def test_each_step_starts_where_the_last_one_stopped(tmp_path, monkeypatch):
    """A save would find a skipped position again, but leave the record in fragments."""
    starts = []

    def shortened(start, step):
        starts.append(start)
        return Step(start + 64, 1, tuple(s for s in step.finds if SPACE.owner(s) < start + 64))

    incumbents.offer(tmp_path, PROBLEM, Incumbent(OPTIMA[0], "a guess"))
    with_kernel(monkeypatch, shortened)
    Worker(Terms(tmp_path, 1000)).search(WHOLE)
    assert starts == [0, 64, 128, 192]
    assert_proved(tmp_path)


def test_a_signal_is_delivered_after_the_save_and_other_shards_go_on_from_it(tmp_path, monkeypatch):
    with_kernel(
        monkeypatch,
        lambda start, step: Step(start + 40, 1, tuple(s for s in step.finds if SPACE.owner(s) < 40)),
    )
    with pytest.raises(KeyboardInterrupt):
        Worker(Terms(tmp_path, 1000), lambda _: signal.raise_signal(signal.SIGINT)).search(WHOLE)
    assert searched(tmp_path, PROBLEM) == 40
    monkeypatch.undo()
    for start, stop in ((0, 30), (30, 256)):
        Worker(Terms(tmp_path, 30)).search(Shard(SPACE, start, stop))
    assert_proved(tmp_path)


def test_an_incumbent_from_another_shard_lowers_the_bound_at_the_next_checkpoint(tmp_path):
    incumbents.offer(tmp_path, PROBLEM, Incumbent("+" * 14, "a guess"))
    shard = Shard(SPACE, 1, 4)
    assert all(SPACE.owner(signs) not in range(1, 4) for signs in OPTIMA)
    offer = lambda _: incumbents.offer(tmp_path, PROBLEM, Incumbent(OPTIMA[0], "elsewhere"))  # noqa: E731
    Worker(Terms(tmp_path, AT_ONCE), offer).search(shard)
    (record,) = store.read(layout.checkpoint_path(tmp_path, shard))
    assert [(r.start, r.stop, r.bound) for r in record.proof.ranges] == [(1, 2, 819), (2, 4, 19)]


def test_a_shard_that_another_process_holds_is_left_and_then_finished(tmp_path):
    shards = [Shard(SPACE, 0, 128), Shard(SPACE, 128, 256)]
    lock = try_lock(layout.lock_path(layout.checkpoint_path(tmp_path, shards[0])))
    seen_while_waiting = []

    def on_advance(advance):
        if advance.energy is None:
            seen_while_waiting.append(searched(tmp_path, PROBLEM))
            lock.close()

    Worker(Terms(tmp_path, 30), on_advance).work([], shards)
    assert seen_while_waiting == [128]
    assert_proved(tmp_path)


def test_a_damaged_checkpoint_is_set_aside(tmp_path):
    Worker(Terms(tmp_path, 30)).search(WHOLE)
    path = layout.checkpoint_path(tmp_path, WHOLE)
    path.write_bytes(cut := path.read_bytes()[:5000])
    Worker(Terms(tmp_path, 30)).search(WHOLE)
    assert path.with_name(f"{path.name}.damaged").read_bytes() == cut
    assert_proved(tmp_path)


@pytest.mark.parametrize(
    "change, message",
    [
        (lambda start, step: replace(step, finds=()), "missed"),
        (lambda start, step: replace(step, finds=(*step.finds, "+" * 14)), "impossible answer"),
        (lambda start, step: replace(step, stop=step.stop + 1, counts=()), "impossible answer"),
        (lambda start, step: replace(step, counts=(*step.counts, 0)), "impossible answer"),
    ],
)
def test_a_wrong_step_is_not_recorded(tmp_path, monkeypatch, change, message):
    with_kernel(monkeypatch, change)
    with pytest.raises(CheckFailed, match=message):
        Worker(Terms(tmp_path, 30)).search(WHOLE)
    assert searched(tmp_path, PROBLEM) == 0


def test_a_searcher_that_never_moves_ends_the_job(tmp_path, monkeypatch):
    with_kernel(monkeypatch, lambda start, step: Step(start))
    monkeypatch.setattr(worker, "STALL_SECONDS", 0.01)
    with pytest.raises(LabsError, match="no progress at position 0"):
        Worker(Terms(tmp_path, 30)).search(WHOLE)


def test_a_list_that_will_not_fit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(worker, "FEW_CLASSES", 10)
    monkeypatch.setattr(worker, "MOST_CLASSES", 100)
    with pytest.raises(BadInput, match="lower --max-energy"):
        Worker(Terms(tmp_path, 30, max_energy=100)).search(WHOLE)


def test_a_list_that_fits_is_made_however_unevenly_its_classes_lie(tmp_path, monkeypatch):
    classes = naive.classes("ordinary", 14, 819)
    monkeypatch.setattr(worker, "FEW_CLASSES", 10)
    monkeypatch.setattr(worker, "MOST_CLASSES", len(classes))
    Worker(Terms(tmp_path, SPACE.model_seconds / 4, max_energy=819)).search(WHOLE)
    assert {signs for piece in load_proofs(tmp_path) for signs in piece.sequences} == classes


def test_work_under_max_energy_counts_once_the_bound_falls_and_is_no_rival_s(tmp_path, caplog):
    barren = SearchedRange(max(map(SPACE.owner, OPTIMA)) + 1, SPACE.size, 19, 1)
    path = layout.checkpoint_path(tmp_path, WHOLE)
    store.write(path, [store.Record(replace(empty_proof(SPACE), ranges=(barren,)))])
    incumbents.offer(tmp_path, PROBLEM, Incumbent("+" * 14, "a guess"))
    Worker(Terms(tmp_path, AT_ONCE)).search(WHOLE)
    assert "another process" not in caplog.text
    assert_proved(tmp_path)


@pytest.mark.parametrize(
    ("kind", "answer"), sorted({(entry.kind, entry.known_answer) for entry in NUMBERINGS})
)
def test_the_known_answers_are_those_of_plain_enumeration(kind, answer):
    n, bound, classes = answer
    assert len(naive.classes(kind, n, bound)) == classes > 50


def test_a_kernel_that_drops_a_class_fails_before_any_search(tmp_path, monkeypatch):
    advance = TreeSearcher.advance
    monkeypatch.setattr(
        TreeSearcher, "advance", lambda *call: replace(s := advance(*call), finds=s.finds[1:])
    )
    selftest.check_kernel.cache_clear()
    with pytest.raises(CheckFailed, match="known-answer test"):
        Worker(Terms(tmp_path, 30)).search(WHOLE)


def test_short_jobs_share_a_passed_check_on_one_machine_only(tmp_path, monkeypatch):
    def fail(*_):
        raise CheckFailed("checked")

    def check():
        selftest.check_kernel_once_here("ordinary", "tree-1", tmp_path)

    check()
    monkeypatch.setattr(selftest, "check_kernel", fail)
    check()
    monkeypatch.setattr(selftest.platform, "node", lambda: "another")
    for _ in range(2):
        with pytest.raises(CheckFailed):
            check()
