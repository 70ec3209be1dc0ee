"""The registry is all that the rest of labs knows of the engines."""

import ast
import re
import shutil
from collections import Counter
from dataclasses import dataclass, replace

import pytest

import labs
from labs.engines import registry, space_for, space_named
from labs.engines.registry import NUMBERINGS, KnownAnswer, Numbering
from labs.errors import BadInput
from labs.ledger import folder, layout
from labs.ledger.merge import result_of
from labs.paper.methods import ABLATION
from labs.problem import Problem
from labs.resources import ROOT
from labs.work.survey import survey
from tests import honest, naive
from tests.engines import brute
from tests.install import Install
from tests.processes import assert_searched_once, assert_table_is_right, run

PROBLEM = honest.ORDINARY
BRUTE = Numbering(brute.BruteSpace, "ordinary", longest=20, known_answer=KnownAnswer(10, 13, 5))


def test_each_engine_and_kind_has_one_current_numbering_and_no_name_is_used_twice():
    current = Counter((entry.engine, entry.kind) for entry in NUMBERINGS if entry.current)
    assert current == {(entry.engine, entry.kind): 1 for entry in NUMBERINGS}
    assert len({(entry.kind, entry.name) for entry in NUMBERINGS}) == len(NUMBERINGS)


def test_each_name_is_found_as_a_folder_and_is_taken_by_nothing_else(tmp_path):
    assert all(re.fullmatch("[a-z-]+", name) for name in registry.engine_names())
    assert {"auto", "both", *ABLATION}.isdisjoint(registry.engine_names())
    for entry in NUMBERINGS:
        space = entry.space_of(Problem(entry.kind, 21))
        layout.space_folder(tmp_path, space).mkdir(parents=True)
        assert entry.name in layout.numberings_in(tmp_path, space.problem)


def engine_literals(source):
    """Strings that are the name of an engine or a numbering. Prose and examples may mention them."""
    names = {name for entry in NUMBERINGS for name in (entry.engine, entry.name)}
    return {node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant)} & names


def test_no_engine_is_named_outside_its_package():
    assert engine_literals((ROOT / "labs/engines/tree/space.py").read_text("utf-8")) == {"tree", "tree-1"}
    sources = [*ROOT.glob("labs/**/*.py"), *ROOT.glob("benchmarks/*.py")]
    outside = [path for path in sources if not path.is_relative_to(ROOT / "labs" / "engines")]
    assert {path: found for path in outside if (found := engine_literals(path.read_text("utf-8")))} == {}
    for path in ROOT / "Snakefile", *ROOT.glob("workflow/**/*.smk"):
        assert not re.search(f"""["']({"|".join(registry.engine_names())})["']""", path.read_text("utf-8"))


@pytest.mark.slow
def test_a_new_engine_takes_its_own_file_and_a_line_of_the_registry(tmp_path):
    install = Install(tmp_path / "environment")
    shutil.copy(brute.__file__, install.package / "engines")
    with (install.package / "engines" / "registry.py").open("a") as file:
        file.write("from labs.engines.brute import BruteSpace\n")
        file.write(f"NUMBERINGS.append(Numbering(BruteSpace, 'ordinary', 20, {BRUTE.known_answer}))\n")

    def command(words, status=0):
        arguments = "-m", "labs", *words.split()
        return run(install.python, *arguments, cwd=tmp_path, env={"PYTHONPATH": ""}, status=status)

    command("run --cores 1 --config ordinary=14 skew=none engine=brute")
    assert_table_is_right(tmp_path / "results", PROBLEM)
    command("export results certificates")
    assert "brute-1" in command("audit certificates --recheck 0.1 --plant 3")
    assert "does not search skew" in command("solve 15 --skew --engine brute", status=2)


@pytest.mark.parametrize(
    ("finished", "status"),
    [
        ("brute", "partial"),
        ("tree brute", "proved"),
        ("split brute", "proved"),
        ("tree split brute", "proved"),
    ],
)
def test_both_is_any_two_of_three_engines(monkeypatch, finished, status):
    monkeypatch.setattr(registry, "NUMBERINGS", [*NUMBERINGS, BRUTE])
    result = result_of([honest.proof(engine=engine) for engine in finished.split()], "both")
    assert (result.status, result.share) == (status, 1 if status == "proved" else 0.5)


@dataclass(frozen=True)
class Successor(brute.BruteSpace):
    """The same positions, twice as quick."""

    numbering = "brute-2"

    @property
    def model_seconds(self):
        return super().model_seconds / 2


@pytest.fixture
def begin_then_supersede(tmp_path, monkeypatch):
    """Search some of `brute-1`, and then make `brute-2` the engine's current numbering."""

    def begin(share):
        monkeypatch.setattr(registry, "NUMBERINGS", [BRUTE])
        stop = int(share * space_for(PROBLEM, "brute").size)
        folder.add_proof(tmp_path, honest.proof(engine="brute", edges=(0, stop)))
        entries = [replace(BRUTE, current=False), replace(BRUTE, space=Successor)]
        monkeypatch.setattr(registry, "NUMBERINGS", entries)

    return begin


@pytest.mark.parametrize("share", [0.75, 0.1])
def test_work_under_a_superseded_numbering_is_finished_under_it(tmp_path, begin_then_supersede, share):
    begin_then_supersede(share)
    assert space_for(PROBLEM, "brute").numbering == "brute-2"
    (search,) = survey(tmp_path, pytest.fail)[PROBLEM].remaining().searches
    assert search.space.numbering == "brute-1"

    result = labs.solve(PROBLEM.n, results=tmp_path)
    assert (result.status, set(result.sequences)) == ("proved", naive.classes("ordinary", 14, 19))
    assert_searched_once(tmp_path, space_named(PROBLEM, "brute-1"))


def test_two_numberings_of_one_engine_neither_add_up_nor_count_as_both(begin_then_supersede):
    begin_then_supersede(1)
    whole, middle = honest.proof(engine="brute"), space_for(PROBLEM, "brute").size // 2
    assert result_of([whole, replace(whole, numbering="brute-1")], "both").status == "partial"
    first, second = (honest.proof(engine="brute", edges=(at, at + middle)) for at in (0, middle))
    assert result_of([first, replace(second, numbering="brute-1")]).share == 0.5


def test_a_numbering_belongs_to_its_kind():
    with pytest.raises(BadInput, match="no numbering 'split-skew-1' for ordinary"):
        space_named(Problem("ordinary", 21), "split-skew-1")
