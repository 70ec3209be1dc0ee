"""A program written against a release keeps working. Never edit a record: a new release gets its own."""

import importlib
import json
import logging

import pytest

from labs.run import MOVED
from tests import FIXTURES, interface


@pytest.fixture(params=["0.1.0"])
def released(request):
    return json.loads((FIXTURES / f"interface-{request.param}.json").read_text())


def is_optional(fact):
    return "=" in fact


def breaks(before, now):
    """The arguments or flags that are gone, moved or newly required. A required one may gain a default."""
    names_now = {fact.partition("=")[0] for fact in now}
    gone = [fact for fact in before if fact not in (now if is_optional(fact) else names_now)]
    return gone + [fact for fact in now if not is_optional(fact) and fact not in before]


@pytest.mark.parametrize(
    ("now", "is_kept"),
    [
        (["0 n", "1 skew=False", "2 cores=1"], True),
        (["0 n=3", "1 skew=False"], True),
        (["0 length", "1 skew=False"], False),
        (["0 n", "1 cores=1", "2 skew=False"], False),
        (["0 n", "1 skew=True"], False),
        (["0 n", "1 skew"], False),
        (["0 n", "1 skew=False", "* cores"], False),
    ],
)
def test_what_counts_as_a_break(now, is_kept):
    assert (not breaks(["0 n", "1 skew=False"], now)) == is_kept


def test_python_names_and_their_arguments(released):
    broken = {name: breaks(facts, interface.arguments(name)) for name, facts in released["python"].items()}
    assert "labs.run.merge:merged" in broken
    assert {name: facts for name, facts in broken.items() if facts} == {}


def test_commands_and_their_flags(released):
    now = interface.flags()
    broken = {name: breaks(facts, now[name]) for name, facts in released["flags"].items()}
    assert "labs job search" in broken
    assert {name: facts for name, facts in broken.items() if facts} == {}


def test_config_keys_json_keys_and_csv_columns(released, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(logging.getLogger("labs"), "handlers", [])
    now = interface.keys_and_columns()
    gone = {name: set(facts) - set(now[name]) for name, facts in released["keys and columns"].items()}
    assert "optimality.csv" in gone
    assert {name: facts for name, facts in gone.items() if facts} == {}


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_path_is_the_module_itself(old, new):
    """So that a patch or an `except` through one path holds for the other."""
    assert importlib.import_module(old) is importlib.import_module(new)
    assert importlib.import_module(old).__spec__.name == new


def test_a_path_that_never_was_does_not_import():
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("labs.run.survey")
