"""The examples in the manual are true."""

import doctest
import re

import pytest
from typer.main import get_command

from labs.cli import load_commands
from labs.resources import ROOT


def test_the_python_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False, encoding="utf-8")
    assert outcome.failed == 0 < outcome.attempted


COMMANDS = {
    name: command for name, command in get_command(load_commands()).commands.items() if not command.hidden
}


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_is_listed_with_its_options_and_has_examples(name):
    page = (ROOT / "docs" / "commands.md").read_text("utf-8")
    (section,) = re.findall(rf"^### `labs {name}\b.*?(?=^#|\Z)", page, re.MULTILINE | re.DOTALL)
    options = {option for parameter in COMMANDS[name].params for option in parameter.opts if "--" in option}
    assert options <= set(re.findall(r"--[a-z-]+", section))
    assert f"  labs {name}" in COMMANDS[name].help
