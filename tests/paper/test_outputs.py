import csv
from dataclasses import replace

import pytest

from labs import published
from labs.engines.scalar_tree.walk import Walk
from labs.errors import BadInput, CheckFailed
from labs.paper import methods
from labs.paper.findings import Findings
from labs.paper.measurements import Measurement, measure, read_measurements, write_measurements
from labs.paper.outputs import write_outputs
from labs.paper.plan import Plan
from labs.problem import Problem


@pytest.fixture
def plan(tmp_path):
    """Two jobs on one problem, both finished."""
    plan = Plan({"mertens": [12], "prestwich": [12]})
    for job in plan.jobs:
        measure(job, tmp_path)
    return plan


def test_the_template_run_at_39_meets_the_papers_17_energies():
    walk, energies = Walk(Problem("ordinary", 39), methods.ABLATION["prestwich"]), []
    while 99 not in energies and not walk.finished:
        for energy, _ in walk.finds():
            energies.append(energy)
            walk.bound = energy - 4
    assert (len(energies), energies[-1]) == (17, 99)


def test_methods_that_disagree_write_no_table(plan, tmp_path):
    job = plan.jobs[0]
    honest = read_measurements(plan, tmp_path)[job.method, job.problems[0]]
    write_measurements(job.path(tmp_path), [replace(honest, sequence="+" * 12)])
    with pytest.raises(CheckFailed, match="disagree on ordinary 12"):
        write_outputs(plan, tmp_path)
    assert not list(tmp_path.glob("*.csv"))


@pytest.mark.parametrize(
    "damage", [lambda text: text[:40], lambda text: "[]", lambda text: text.replace("+", "x")]
)
def test_a_damaged_run_is_named(plan, tmp_path, damage):
    path = plan.jobs[0].path(tmp_path)
    path.write_text(damage(path.read_text()))
    with pytest.raises(BadInput, match=f"{path.name} is damaged"):
        write_outputs(plan, tmp_path)


def test_experiments_without_lengths_give_empty_tables(plan, tmp_path):
    write_outputs(plan, tmp_path)
    with_rows = [p.stem for p in tmp_path.glob("*.csv") if list(csv.DictReader(p.read_text().splitlines()))]
    assert with_rows == ["scaling"]
    summary = (tmp_path / "summary.md").read_text()
    assert ("## Scaling" in summary, "## Ablation" in summary) == (True, False)


def test_the_skew_table_is_compared_with_the_papers():
    plan = Plan({"skew": [71, 73, 75, 77]})
    optima = {problem.n: published.known(problem).sequences[0] for _, problem in plan.skew} | {77: "+" * 77}
    measured = {(way, p): Measurement(way, "skew", p.n, optima[p.n], 1, 1.0, "") for way, p in plan.skew}
    comparisons = [row.comparison for row in Findings(plan, measured).skew]
    assert comparisons == ["", "agrees", "agrees; the earlier 9.25 is a misprint", "differs"]


def findings_of(**costs):
    """For each method, its calls by length. A call takes a millisecond."""
    plan = Plan(costs)
    measured = {}
    for method, problem in plan.runs:
        calls = costs[method][problem.n]
        measured[method, problem] = Measurement(method, "ordinary", problem.n, "+", calls, calls / 1000, "")
    return Findings(plan, measured)


def test_a_fit_of_seconds_starts_after_the_last_short_search():
    growth = findings_of(tree={20: 900, 21: 5, 22: 20, 23: 40, 24: 80}).growth
    assert (growth["tree", "calls"].first_n, growth["tree", "cpu_seconds"].first_n) == (20, 22)
    assert growth["tree", "cpu_seconds"].base == pytest.approx(2)


def test_the_speed_up_is_fitted_on_the_lengths_of_both_methods():
    fit = findings_of(mertens={20: 14, 21: 12, 22: 400}, prestwich={20: 7, 21: 3, 22: 50, 23: 1}).speed_up()
    assert (fit.last_n, fit.base, fit.at(22)) == pytest.approx((22, 2, 8))
