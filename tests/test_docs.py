"""The examples in the manual are true."""

import doctest
import re
import runpy
import shlex
from pathlib import Path

import pytest
import yaml
from typer.main import get_command

from labs.cli import load_commands
from labs.engines import space_for
from labs.problem import Problem
from labs.resources import ROOT, VERSION
from tests import naive


@pytest.mark.parametrize("page", ["python.md", "benchmarking.md"])
def test_the_python_examples(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    outcome = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert outcome.failed == 0 < outcome.attempted


def test_the_benchmark_in_the_readme(capsys):
    (code,) = re.findall(r"```python\n([^`]*labs.score[^`]*)```", (ROOT / "README.md").read_text("utf-8"))
    exec(code, {})
    assert capsys.readouterr().out.startswith("0.03 ")


@pytest.mark.slow
def test_the_four_recipes_in_the_readme(labs):
    section = (ROOT / "README.md").read_text("utf-8").split("## Four questions")[1].split("\n## ")[0]
    blocks = re.findall(r"```sh\n([^`]*)```", section)
    outputs = {}
    for command in re.split(r"\n| && ", "".join(blocks).strip()):
        status, outputs[command.split("  ")[0]], err = labs(*shlex.split(command, comments=True)[1:])
        assert status == 0, (command, err)
    assert len(blocks) == 4
    assert "energy          4031" in outputs["labs check code.csv --plot code.svg"]
    assert "# The levels" in outputs["labs solve 24 --lowest 50"]
    assert outputs["labs status joined"].splitlines()[-1] in outputs
    assert "proved, energy 45" in outputs["labs audit joined"]
    assert "lengths used: 27-34" in outputs["labs score runs.csv --fit --plot growth.svg"]
    assert {path.name for path in Path().glob("*.svg")} == {"code.svg", "growth.svg"}


COMMANDS = {
    name: command for name, command in get_command(load_commands()).commands.items() if not command.hidden
}


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_examples(name):
    assert f"  labs {name}" in COMMANDS[name].help


def test_the_list_of_options_is_up_to_date():
    script = runpy.run_path(str(ROOT / "docs" / "contributing" / "write_commands.py"))
    page = script["PAGE"].read_text("utf-8")
    assert page == script["rewritten"](page), f"docs/commands.md is stale. Run: {script['COMMAND']}"
    for name, command in COMMANDS.items():
        (section,) = re.findall(rf"^### `labs {name}\b.*?(?=^#|\Z)", page, re.MULTILINE | re.DOTALL)
        assert all(f"`{p.opts[0]}" in section for p in command.params if "--" in p.opts[0] and not p.hidden)


def test_the_worked_example():
    space, page = space_for(Problem("ordinary", 7), "split"), (ROOT / "docs" / "method.md").read_text("utf-8")
    rows = [row.split("|") for row in re.findall(r"^\| (\d \|.*)\|$", page, re.MULTILINE)]
    assert {int(row[0]) for row in rows} == {space.owner(signs) for signs in naive.classes("ordinary", 7, 91)}
    for root, u, *formulas, left in rows:
        survivors = set()
        for signs in (space.signs(int(root), v) for v in range(0, 16, 2)):
            spins = {index: int(f"{sign}1") for index, sign in zip("₀₁₂₃", signs[::2], strict=True)}
            terms = (re.findall(r"(−?) ?(2?)v(.)", formula) for formula in formulas)
            sums = [sum((-1 if minus else 1) * int(k or 1) * spins[i] for minus, k, i in t) for t in terms]
            c1, c3, c5 = naive.autocorrelation(signs)[::2]
            assert (signs[1::2], sums) == (u.strip(" `"), [c5, c1, c3])
            if sum(c * c for c in sums) <= 3:
                survivors.add((signs, str(naive.energy(signs))))
        assert survivors == set(re.findall(r"`(.{7})` \(E = (\d+)", left))


def headings(page):
    return re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)


def test_each_link_leads_to_a_file_and_a_heading():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("db/*/*.md")]
    link = re.compile(r"\]\((?!https:)([^)#]*)#?([^)]*)\)")
    links = [(page, *found) for page in pages for found in link.findall(page.read_text("utf-8"))]
    assert len(links) > 50
    for page, file, anchor in links:
        target = page.parent / file if file else page
        assert target.exists(), (page, file)
        if anchor:
            anchors = [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings(target)]
            assert anchor in anchors, (page, file)


def test_each_section_that_the_code_cites_exists():
    citation = re.compile(r'(docs/[a-z/-]+\.md),\s+"([^"]+)"(?:\s+and\s+"([^"]+)")?')
    cited = [
        found for path in ROOT.glob("labs/**/*.py") for found in citation.findall(path.read_text("utf-8"))
    ]
    assert len(cited) > 10
    for page, *sections in cited:
        assert {" ".join(section.split()) for section in sections if section} <= set(headings(ROOT / page))


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == VERSION
