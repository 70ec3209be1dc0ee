"""Snakemake's flags, and folders and names of the awkward kind."""

import signal
import sys
from types import SimpleNamespace

import pytest
from snakemake.cli import parse_config

import labs
from labs.problem import Problem
from labs.workflow.arguments import config_as_typed
from tests.processes import SNAKEMAKE, Process, assert_table_is_right, run, workflow

TWELVE = Problem("ordinary", 12)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["--config", "results=2026_12_24"], {"results": "2026_12_24"}),
        (["--config", "results=007", "start_from=1e3"], {"results": "007", "start_from": "1e3"}),
        (["--config", "results=run #3: [a]"], {"results": "run #3: [a]"}),
        (["--config", "results='007'"], {"results": "007"}),
        (["--config", "results=the Smiths'"], {"results": "the Smiths'"}),
        (["--config", "skew=5", "-n", "-C", "ordinary=7"], {"skew": 5, "ordinary": 7}),
        (["--config", "skew=5", "results=1_0", "--config", "skew=9"], {"skew": 9, "results": "1_0"}),
    ],
)
def test_settings_are_taken_as_typed(monkeypatch, arguments, expected):
    monkeypatch.setattr(sys, "argv", ["snakemake", *arguments])
    last = arguments[max(index for index, word in enumerate(arguments) if word[0] == "-") + 1 :]
    given = SimpleNamespace(config_args=last, configfiles=[])
    assert config_as_typed(SimpleNamespace(config=parse_config(last), config_settings=given)) == expected
    assert parse_config(given.config_args).keys() == expected.keys()  # what a job on a cluster gets


def test_a_config_file_s_name_is_as_typed(tmp_path):
    (tmp_path / "mine.yaml").write_text("results: 2026_12_24\n")
    given = SimpleNamespace(config_args=None, configfiles=["mine.yaml"])
    config = config_as_typed(SimpleNamespace(config={"results": 20261224}, config_settings=given))
    assert config == {"results": "2026_12_24"}


@pytest.mark.slow
def test_plain_snakemake_with_no_home_two_configs_and_markup_in_names(tmp_path):
    name = "<b>2026_12_24 #<logs>"
    (tmp_path / "<b>mine.txt").write_text(labs.known(12).sequences[0])
    settings = f"results={name}", "start_from=<b>mine.txt", "--config", "ordinary=12", "skew=none"
    homeless = {"HOME": "/dev/null", "XDG_CACHE_HOME": "", "LABS_CACHE_DIR": ""}
    output = run(*SNAKEMAKE, "--cores", 1, "--config", *settings, cwd=tmp_path, env=homeless)
    assert f"see {name}/optimality.md" in output
    assert_table_is_right(tmp_path / name, TWELVE)
    page = (tmp_path / name / "report.html").read_text()
    assert "start_from &lt;b&gt;mine.txt" in page
    assert list((tmp_path / name).glob(".cache/labs/**/*.nbc"))


@pytest.mark.slow
def test_a_run_with_a_default_profile_of_the_user_s_goes_on_after_kill_9(tmp_path):
    (tmp_path / "profiles/default").mkdir(parents=True)
    (tmp_path / "profiles/default/config.yaml").write_text("cores: 1\n")
    command = workflow(program=SNAKEMAKE, ordinary=12)
    with Process(*command) as killed:
        killed.until(lambda: "rule prove_short" in killed.output)
        killed.signal_group(signal.SIGKILL)
    assert list(tmp_path.glob(".snakemake/locks/*"))
    run(*command)
    assert_table_is_right(tmp_path / "results", TWELVE)
