"""The start and the end of a run, without Snakemake."""

from pathlib import Path
from types import SimpleNamespace

import pytest

import labs
from labs import report
from labs.config import Settings
from labs.errors import BadInput
from labs.ledger import incumbents
from labs.workflow.run import Run
from tests import honest


def run_of(results, **settings):
    run = Run(Settings(**{"results": str(results), "ordinary": 14, "skew": "none"} | settings))
    run.plan()
    return run


def test_no_marker_outlives_its_run_and_a_node_reads_the_plan(tmp_path):
    first = run_of(tmp_path)
    first.start()
    for name in (*first.markers, *first.stamps):
        Path(name).parent.mkdir()
        Path(name).touch()
    del first
    second = run_of(tmp_path, ordinary=15)
    second.start()
    assert [path.name for path in (tmp_path / ".jobs").rglob("*")] == ["2", "plan.json"]
    on_a_node = Run(second.settings).job(SimpleNamespace(run="2", job="ordinary-15"))
    assert tuple(on_a_node.arguments) == second.jobs["ordinary-15"].arguments


def test_start_from_is_offered_only_when_the_run_starts(tmp_path):
    (tmp_path / "mine.txt").write_text("5221112\n")
    run = run_of(tmp_path / "results", start_from=str(tmp_path / "mine.txt"))
    assert not run.results.exists()
    run.start()
    incumbent = incumbents.shared(run.results, honest.ORDINARY)
    assert (incumbent.energy, incumbent.source) == (19, "start_from mine.txt")


def test_a_results_folder_that_cannot_be_made_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(BadInput, match="file is not a folder"):
        run_of(tmp_path / "file" / "results")


def test_a_run_is_finished_only_while_its_outputs_are_whole_and_current(tmp_path):
    rows, database = [labs.solve(14, results=tmp_path)], tmp_path / "labs.sqlite"
    assert not run_of(tmp_path).is_finished
    report.write_outputs(rows, tmp_path)
    assert run_of(tmp_path).is_finished
    database.unlink()
    assert not run_of(tmp_path).is_finished
    database.write_text("garbage")
    run = run_of(tmp_path)
    assert (run.markers, run.is_finished) == ([], False)
    run.start()
    assert (tmp_path / "labs.sqlite.damaged").read_text() == "garbage"
