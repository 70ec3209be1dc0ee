"""`snakemake paper`, for real, on a tiny config."""

import csv

import matplotlib.image
import pytest

from labs.paper import methods
from labs.paper.plan import EXPERIMENTS
from tests import naive
from tests.processes import LABS, checkpoints, run

pytestmark = pytest.mark.slow

CONFIG = """
results: Ann's runs (2)
paper:
  ablation: 15-16
  ablation_skew: none
  mertens: 15-18
  prestwich: 15-18
  tree: 16-18
  split: none
  convergence: 16
  skew: 31-35
"""


def run_paper(folder, *arguments, status=0):
    return run(*LABS, "run", "paper", "--cores", "1", *arguments, cwd=folder, status=status)


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    (folder / "config.yaml").write_text(CONFIG)
    run_paper(folder)
    return folder / "Ann's runs (2)" / "paper"


def rows(paper, name):
    return list(csv.DictReader((paper / f"{name}.csv").read_text().splitlines()))


def test_every_run_ends_at_the_enumerated_optimum(paper):
    found = {name: rows(paper, name) for name in EXPERIMENTS}
    found["convergence"] = [row for row in found["convergence"] if row["event"] == "proved"]
    assert [len(table) for table in found.values()] == [2 * len(methods.ABLATION), 11, 2, 3]
    for name, table in found.items():
        for row in table:
            assert int(row["energy"]) == naive.optimum(
                "skew" if name == "skew" else "ordinary", int(row["n"])
            )


def test_the_fits_are_in_the_summary(paper):
    fits = {row["method"]: row for row in rows(paper, "growth") if row["quantity"] == "calls"}
    assert list(fits) == ["mertens", "prestwich", "tree"]
    assert f"| 15…18 | {float(fits['mertens']['base']):.3f} (" in (paper / "summary.md").read_text()


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_each_experiment_is_drawn_in_colour(paper, name):
    pixels = matplotlib.image.imread(paper / f"{name}.png")
    assert (abs(pixels[..., 0] - pixels[..., 2]) > 0.5).any()


def test_the_workflows_checkpoints_are_left_alone(paper):
    assert list(paper.rglob("*.sqlite"))
    assert checkpoints(paper.parent) == {}


def test_one_more_length_is_one_more_job(paper):
    output = run_paper(paper.parents[1], "--dry-run", "--config", "paper={mertens: '15-18,31'}")
    assert output.count("rule paper_measure:") == output.count("rule paper_summary:") == 1
    assert "job=mertens_ordinary_31_31" in output


def test_a_length_out_of_reach_gets_one_line(tmp_path):
    output = run_paper(tmp_path, "--config", "paper={tree: 73, split: none}", status=2)
    assert "labs: ordinary 73 is too long" in output
    assert not (tmp_path / "results").exists()
