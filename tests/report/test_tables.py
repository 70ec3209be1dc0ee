import csv
import io
import json
import re

import pytest

from labs import notations
from labs.errors import BadInput
from labs.report import tables, write_outputs, write_solutions
from labs.report.rows import rows_of
from tests.report.examples import AWKWARD, mixed_results, published_result

ROWS = rows_of(mixed_results())


def csv_rows(rows):
    return {int(row["n"]): row for row in csv.DictReader(io.StringIO(tables.as_csv(rows)))}


def test_csv_row():
    assert csv_rows(rows_of([published_result("ordinary", 11, engine="both")]))[11] == {
        "kind": "ordinary",
        "n": "11",
        "energy": "5",
        "merit_factor": "12.1000",
        "status": "proved",
        "classes": "1",
        "sequences": "331211",
        "engine": "both",
        "nodes": "234",
        "cpu_seconds": "0.250",
        "share": "1.0",
        "engines_agree": "yes",
        "published_energy": "5",
        "published_status": "optimal",
        "comparison": "agrees",
        "incumbent_source": "",
        "engine_seconds": "fold=0.250 split=1.250",
    }


def test_csv_leaves_unknown_values_empty():
    row = csv_rows(ROWS)[101]
    assert (row["energy"], row["merit_factor"], row["sequences"], row["comparison"]) == ("", "", "", "")
    assert (row["status"], row["classes"], row["engines_agree"]) == ("partial", "0", "")


def test_csv_text_is_no_formula():
    assert csv_rows(ROWS)[9]["incumbent_source"] == "'" + AWKWARD.replace("\n", " ")


def signs_in(path):
    return notations.read(path.read_bytes(), notations.Hints()).signs


@pytest.mark.parametrize(("name", "write"), [("t.csv", tables.as_csv), ("t.json", tables.as_json)])
def test_our_own_reader_gets_every_class_back(tmp_path, name, write):
    (tmp_path / name).write_text(write(ROWS), encoding="utf-8")
    assert signs_in(tmp_path / name) == [s for row in ROWS for s in row.result.sequences]


def test_json_keeps_types():
    records = {record["n"]: record for record in json.loads(tables.as_json(ROWS))}
    assert records[101]["energy"] is None
    assert records[14]["engines_agree"] is True
    assert records[9]["incumbent_source"] == AWKWARD
    assert (records[121]["published_energy"], records[121]["published_status"]) == (844, "best known")


@pytest.mark.parametrize(
    ("write", "mark"),
    [
        (tables.as_text, "DIFFERS"),
        (tables.as_markdown, "**DIFFERS**"),
        (tables.as_latex, r"\textbf{DIFFERS}"),
    ],
)
def test_only_the_row_that_differs_is_marked(write, mark):
    (line,) = [line for line in write(ROWS).splitlines() if mark in line]
    assert "506" in line


@pytest.mark.parametrize(
    ("write", "once", "twice"),
    [
        (tables.as_text, r"tree +0\.00", r"fold/split +0\.25/1\.25"),
        (tables.as_markdown, r"tree +\| +0\.00", r"fold/split \| +0\.25/1\.25"),
        (tables.as_latex, "proved & 1 & 12", "proved & 2 & 19"),
        (tables.as_json, '"tree": 0.0', r'"fold": 0\.25,\s+"split": 1\.25'),
    ],
)
def test_each_table_shows_which_rows_two_methods_proved(write, once, twice):
    assert [len(re.findall(pattern, write(ROWS))) for pattern in (once, twice)] == [1, 1]


def test_markup_in_a_cell_stays_text():
    rows = rows_of([published_result("skew", 75, engine="a|b<i>", status="partial", share=0.5)])
    assert r"a\|b\<i\>" in tables.as_markdown(rows)
    assert r"75 & 341 & 8.25 & partial (50\%) &  & 341 & 1 & \texttt{" in tables.as_latex(rows)


def test_only_a_sound_ordinary_proof_gets_an_opt_file(tmp_path):
    assert write_solutions(ROWS, tmp_path) == 5
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "labs009.opt.sol",
        "labs012.bst.sol",
        "labs014.opt.sol",
        "labs075.skew.bst.sol",
        "labs121.skew.bst.sol",
    ]
    assert signs_in(tmp_path / "labs121.skew.bst.sol") == [ROWS[-1].result.sequences[0]]


def test_outputs_of_no_results(tmp_path):
    write_outputs([], tmp_path / "new")
    names = sorted(path.name for path in (tmp_path / "new").iterdir())
    assert names == ["levels.csv", "optimality.csv", "optimality.md", "optimality.tex", "report.html"]
    assert "No results yet" in (tmp_path / "new" / "report.html").read_text(encoding="utf-8")


def test_a_failed_write_keeps_the_old_table(tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    (tmp_path / "optimality.csv").write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(BadInput, match=r"levels\.csv: No space left"):
        write_outputs(mixed_results(), tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
