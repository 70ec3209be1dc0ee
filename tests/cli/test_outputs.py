"""--output and --plot."""

import json
from pathlib import Path

import numpy as np
import pytest

import labs as library
from labs.report import style
from tests import naive

BARKER = "+++++--++-+-+"
COMMANDS = ["best 13", "optima 13 --classes", "convert 5221111", "search 13 --target 6"]


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("name", ["a.csv", "A.CSV", "a.npy", "a.json", "a.txt", "a.sol", "a.mip", "a"])
def test_each_suffix_gives_its_shape_and_reads_back(labs, command, name):
    assert labs(*command.split(), "--output", name)[0] == 0
    spins = library.spins(BARKER).tolist()
    if name.lower() == "a.csv":
        assert np.loadtxt(name, delimiter=",").tolist() == spins
    elif name == "a.npy":
        assert np.load(name).tolist() == [spins]
    elif name == "a.json":
        (record,) = json.loads(Path(name).read_text())
        assert (record["n"], record["energy"], record["sequence"]) == (13, 6, BARKER)
    assert labs("convert", name)[:2] == (0, BARKER + "\n")


@pytest.mark.parametrize("command", COMMANDS)
def test_another_suffix_is_refused_before_any_work(labs, command, tmp_path):
    status, out, err = labs(*command.split(), "--output", "a.mat")
    assert (status, out, list(tmp_path.iterdir())) == (2, "", [])
    assert "cannot write a.mat: end its name in one of .csv, .npy, .json" in err


def test_a_csv_file_in_a_form_has_a_header_and_no_formula(labs):
    labs("convert", "-++", BARKER, "--to", "signs", "--output", "a.csv")
    assert Path("a.csv").read_text() == f"n,energy,sequence\n3,1,'-++\n13,6,'{BARKER}\n"
    assert labs("convert", "a.csv")[1].split() == ["-++", BARKER]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("convert +++- +++-+ --output a.npy", "one length"),
        ("convert +++- --to bits --output a.npy", "cannot hold the form bits"),
        ("convert +++- --to sol --output a.csv", "cannot hold the form sol"),
        ("optima 13 --output a.mip", "holds one sequence"),
        ("check +++- +++-+ --plot a.svg", "draws one sequence"),
        ("check +++- --plot a.gif", ".svg, .png"),
        ("score +++- --output a.json", ".csv"),
    ],
)
def test_what_a_file_cannot_hold(labs, arguments, cause, tmp_path):
    status, _, err = labs(*arguments.split())
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert cause in err


def test_an_array_does_not_overflow_in_a_correlation(labs):
    labs("best", "255", "--output", "a.npy")
    (code,) = np.load("a.npy")
    assert np.correlate(code, code, "full").max() == 255


def test_a_folder_of_solutions_may_have_any_name(labs):
    assert labs("optima", "13", "--output", "set.v1", "--format", "sol")[0] == 0
    assert len(list(Path("set.v1").iterdir())) == 4


@pytest.mark.parametrize(("name", "start"), [("a.svg", b"<?xml"), ("a.png", b"\x89PNG")])
def test_the_plot_holds_the_autocorrelation_and_the_spectrum(labs, monkeypatch, name, start):
    drawn, save = [], style.save
    monkeypatch.setattr(style, "save", lambda drawing, path: (drawn.append(drawing), save(drawing, path)))
    assert labs("check", BARKER, "--plot", name)[0] == 0
    assert Path(name).read_bytes().startswith(start)
    lags, power = (dict(axes.lines[0].get_xydata()) for axes in drawn[0].axes)
    assert lags == dict(enumerate(naive.autocorrelation(BARKER), 1))
    for frequency, value in power.items():
        transform = library.spins(BARKER) @ np.exp(2j * np.pi * frequency * np.arange(13))
        assert value == pytest.approx(abs(transform) ** 2 / 13)
