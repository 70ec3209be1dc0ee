"""`labs check` and `labs convert`."""

import json
import subprocess
import sys

import numpy as np
import pytest

from labs import published, sequences
from labs.notations import FORMS
from labs.problem import Problem
from labs.proof import Result
from labs.published import Known
from labs.report import tables
from labs.report.rows import rows_of
from labs.summary import summarise, summarise_all
from tests import naive

BARKER = "+++++--++-+-+"


def test_json_holds_every_figure(labs):
    status, out, err = labs("check", "5221111", "--json")
    (record,) = json.loads(out)
    assert (status, err) == (0, "")
    assert [(known["kind"], known["gap"], known["class_known"]) for known in record.pop("known")] == [
        ("ordinary", 0, True),
        ("skew", 0, True),
    ]
    assert record.pop("read") == {
        "line": 1,
        "form": "runs",
        "field": "",
        "stated_length": None,
        "stated_energy": None,
        "shots": None,
    }
    assert record == {
        "n": 13,
        "energy": 6,
        "merit_factor": 169 / 12,
        "peak_sidelobe": 1,
        "skew": True,
        "sequence": BARKER,
        "canonical": BARKER,
        "code": "5221111",
    }


@pytest.mark.parametrize(
    ("arguments", "verdict"),
    [
        (["5221111"], "equals the proved optimum, in a known class"),
        (["+++++"], "28 above the proved optimum, 2"),
        (["z" * 2 + "9"], "above the best known energy"),
        (["123456789" * 20], "above the least in our incomplete records, 64074 (Legendre"),
        (["5221111", "+++++"], "ordinary: 28 above the proved optimum, 2"),
    ],
)
def test_the_verdict(labs, arguments, verdict):
    status, out, _ = labs("check", *arguments, *(["--format", "runs"] * ("z" in arguments[0])))
    assert status == 0
    assert verdict in out


@pytest.mark.parametrize(
    "arguments",
    [
        "--+-+",
        "-- --+-+",
        "- - + - +",
        "-1 -1 1 -1 1",
        "-1,-1,+1,-1,1",
        "[-1, -1, 1, -1, 1]",
        "0x5 --length 5",
    ],
)
def test_a_sequence_may_start_with_a_minus_and_need_no_quotes(labs, arguments):
    assert labs("convert", *arguments.split()) == (0, "--+-+\n", "")


def test_files_and_standard_input(labs, tmp_path):
    (tmp_path / "five").write_text("311\n")
    assert labs("convert", piped="5221111".encode("utf-16")) == (0, f"{BARKER}\n", "")
    assert labs("convert", "five", "-", "21", piped=b"5221111") == (0, f"+++-+\n{BARKER}\n++-\n", "")


@pytest.mark.parametrize("form", ["csv", "json", "text", "markdown", "latex"])
def test_it_reads_our_own_tables(labs, form):
    known = {n: published.known(Problem("ordinary", n)) for n in (3, 14, 15, 53)}
    results = [
        Result("ordinary", n, k.energy, n * n / 2 / k.energy, "proved", "tree", 9, 0.5, k.sequences)
        for n, k in known.items()
    ]
    results.append(Result("ordinary", 70, None, None, "partial", "tree", 9, 0.5, (), 0.0))
    status, out, err = labs("convert", piped=getattr(tables, f"as_{form}")(rows_of(results)).encode())
    assert (status, err) == (0, "")
    shown = None if form in ("csv", "json") else 1
    assert out.split() == [signs for result in results for signs in result.sequences[:shown]]


@pytest.mark.parametrize("flags", [[], ["--json"]])
@pytest.mark.parametrize(
    ("command", "energies"),
    [
        ("solve 4", [2]),
        ("solve 15", [15, 15]),
        ("solve 13 --max-energy 14", None),
        ("search 13 --target 6", [6]),
        ("search 13 --target 6 --runs 2", [6]),
    ],
)
def test_it_reads_what_our_searches_print(labs, command, energies, flags):
    classes = {
        sequences.canonical(signs): e for signs, e in naive.energies("ordinary", 13).items() if e <= 14
    }
    status, out, err = labs("check", "--json", piped=labs(*command.split(), *flags)[1].encode())
    assert (status, err) == (0, "")
    assert [each["read"]["stated_energy"] for each in json.loads(out)] == (
        energies or sorted(classes.values())
    )


@pytest.mark.parametrize("flags", [[], ["--classes"]])
@pytest.mark.parametrize("form", [form for form in FORMS if form != "mip"])
def test_it_reads_the_optima_in_every_form(labs, form, flags):
    written = labs("optima", "13", "--format", form, *flags)[1].encode()
    # Hex that starts with a zero does not show its length.
    status, out, err = labs("check", "--json", *["-n", "13"] * (form == "hex"), piped=written)
    assert (status, err) == (0, "")
    assert [each["canonical"] for each in json.loads(out)] == [BARKER] * (1 if flags else 4)


def test_it_reads_its_own_output(labs):
    for flags in ([], ["--json"]):
        _, out, _ = labs("check", "5221111", "52221111", *flags)
        assert labs("convert", "--to", "runs", piped=out.encode()) == (0, "5221111\n52221111\n", "")


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (
            "n,energy,sequence\n13,7,5221111",
            [],
            "line 2: the stated energy is 7, but the sequence has energy 6",
        ),
        ("n,sequence\n14,5221111", [], "line 2: the stated length is 14, but the sequence has length 13"),
        ("# Energy: 2\n" + "\n".join("1111100110101"), [], "the stated energy is 2"),
        ("5221111", ["--length", "27"], "the stated length is 27"),
    ],
)
def test_a_false_statement_fails_beside_the_true_values(labs, text, flags, message):
    status, out, err = labs("check", "--json", *flags, piped=text.encode())
    assert (status, json.loads(out)[0]["energy"]) == (1, 6)
    assert message in err


def test_a_header_that_disagrees_is_only_a_warning(labs):
    status, out, err = labs("convert", piped=b"# Consecutive entries: 12\n1\n1\n0\n")
    assert (status, out) == (0, "++-\n")
    assert "warning" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check 1111111", "--format"),
        ("check missing.txt", "cannot read missing.txt"),
        ("check .", "cannot read ."),
        ("check 311 --length 2.5", "--length"),
        ("check 311 --length 0", "from 2 to"),
        ("check 311 --format octal", "--format"),
        ("check 311 --jsno", "--jsno"),
        ("convert 411 --to skew-half", "not skew-symmetric"),
        ("convert 311 411 --to mip", "one sequence"),
        ("chekc", "chekc"),
    ],
)
def test_bad_input_gets_one_line(labs, arguments, message):
    status, out, err = labs(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_convert_to_the_canonical_member(labs):
    assert labs("convert", "0xCA", "--length", "13", "--canonical", "--to", "HEX") == (0, "0x1F35\n", "")


def test_a_million_spins_have_an_exact_energy(labs):
    # With one flipped end, C_k = N − k − 2. The energy is far past what a float holds exactly.
    n = 10**6
    status, out, _ = labs("check", "--json", piped=b"-" + b"+" * (n - 1))
    assert (status, json.loads(out)[0]["energy"]) == (0, sum((n - k - 2) ** 2 for k in range(1, n)))


@pytest.mark.parametrize("n", [3, 5, 8, 13, 32])
def test_many_at_once_equal_each_by_itself(n):
    rows = np.random.default_rng(n).choice([-1, 1], (400, n))
    listed = [*map(sequences.from_spins, rows)]
    listed += [sequences.from_skew_half(signs[: (n + 1) // 2]) for signs in listed]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("labs.summary._MANY", 1)
        patch.setattr("labs.summary._SPINS_IN_A_PART", 1000)
        at_once = list(summarise_all(listed))
    assert at_once == list(map(summarise, listed))


def test_rows_with_equal_figures_keep_their_own_class(labs, monkeypatch):
    first, second = published.known(Problem("ordinary", 6)).sequences[:2]
    monkeypatch.setattr("labs.published.known", lambda _: Known(7, True, (first,), ""))
    assert summarise(first)[:5] == summarise(second)[:5]
    rows = labs("check", piped=f"{first}\n{second}".encode())[1].splitlines()[1:]
    assert ["in a known class" in row for row in rows] == [True, False]


def test_a_wrong_merit_factor_is_a_warning(labs):
    status, _, err = labs("check", piped=b"F;sequence\n14,08;5221111\n6,5;311")
    assert (status, err.count("\n")) == (0, 1)
    assert "line 3: warning: the stated merit factor is 6,5, but the sequence has 6.2500" in err


def test_a_long_sequence_agrees_with_integer_arithmetic(labs):
    signs = sequences.from_spins(np.random.default_rng(6).choice([-1, 1], 6001))
    (record,) = json.loads(labs("check", signs, "--json")[1])
    sidelobes = sequences.autocorrelation(signs)
    assert (record["energy"], record["peak_sidelobe"]) == (sequences.energy(signs), max(map(abs, sidelobes)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments", [["--help"], ["check", "5221111"], ["check", "+" * 67], ["check", "+" * 121]]
)
def test_quick_commands_import_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "labs", *arguments]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.split("|")[-1].strip().split(".")[0] for line in lines}
    assert "typer" in imported
    assert not imported & {"numba", "numpy", "sqlalchemy", "matplotlib", "snakemake", "jinja2"}
