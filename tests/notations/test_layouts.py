"""Logs, programs, tables and JSON.

A result is `length:energy` for each sequence, with `=` if a stated energy is right, and `!` if a stated value
is wrong. A last `W` stands for a warning.
"""

import io
import json
import pickle

import numpy as np
import pytest

import labs as api
from labs import sequences
from labs.errors import BadInput
from labs.notations import read
from tests import naive

B, S = "1111100110101", "+++++--++-+-+"
L, F = sequences.to_spins(S), [1, 1, 1, -1, 1]
M = " ".join(map(str, L))
# numpy prints it as two lines of equal length.
A = np.random.default_rng(0).choice([-1, 1], 48)
EA = naive.energy(sequences.from_spins(A))


def result_of(text, **hints):
    try:
        readings = read(text, "file", **hints)
    except BadInput:
        return "refused"
    words = []
    for reading in readings:
        energy = (naive if len(reading.signs) < 1000 else api).energy(reading.signs)
        mark = "!" if reading.mismatches(energy) else "" if reading.stated_energy is None else "="
        words.append(f"{len(reading.signs)}:{energy}{mark}")
    return " ".join(words + ["W"] * any(reading.warning for reading in readings))


@pytest.mark.parametrize(
    ("text", "result"),
    [
        ("# Energy: 1\n# Consecutive entries: 11\n1\n0\n", "2:1="),
        (f"2026-01-31 12:00:01,123 INFO N=13 best E=6 seq={B} time=0.1s", "13:6="),
        (f"[INFO] Best energy: 6\n[INFO] Best sequence: {L}", "13:6="),
        (f"N = 13\nBest sequence found: {L}\nEnergy: 7\nMerit factor: 14.08\nTime: 0.23 s", "13:6!"),
        (f"iter 1 energy 30\niter 2 energy 14\nBest energy: 6\nBest sequence: {S}", "13:6= W"),
        (f"Run 1: {S} (E=6)\nRun 2: +++-+ (E=3)", "13:6= 5:2!"),
        (f"{B} 6\n1010110011111 6", "13:6= 13:6="),
        (f"{B},6,14.08", "13:6="),
        (f"1. {S}\n2. +++-+", "13:6 5:2"),
        ("Barker 13: 5221111\nBarker 5: 311", "13:6 5:2"),
        (f"x <- c({', '.join(map(str, L))})", "13:6"),
        ("[1]  1  1  1  1  1 -1 -1  1\n[9]  1 -1  1 -1  1", "13:6"),
        (
            "     [,1] [,2] [,3] [,4] [,5]\n[1,]    1    1    1   -1    1\n[2,]    1   -1    1    1    1",
            "5:2 5:2",
        ),
        (f'[1] "{B}" "1010110011111"', "13:6 13:6"),
        (
            "ans =\n\n  Columns 1 through 8\n\n 1 1 1 1 1 -1 -1 1\n\n  Columns 9 through 13\n\n"
            " 1 -1 1 -1 1\n\nE =\n\n   6\n",
            "13:6=",
        ),
        ("B = [1 1 1 -1 1; 1 -1 1 1 1];", "5:2 5:2"),
        ("b = [1;1;1;-1;1];", "5:2"),
        ("b = [1 1 1 -1 1]';", "5:2"),
        ("b = [1 1 1];", "3:5 W"),
        ("b2 = [1 -1];\nb3 = [1 1 -1];", "2:1 3:1"),
        ("int b[13] = {1, 1, 1, 1, 1, -1, -1,\n  1, 1, -1, 1, -1, 1}; // barker", "13:6"),
        (str(A), f"48:{EA}"),
        (repr(A), f"48:{EA}"),
        ("s = " + str(A), f"48:{EA}"),
        (str(np.array([A, A])), f"48:{EA} 48:{EA}"),
        (repr(np.array([A, A])), f"48:{EA} 48:{EA}"),
        (str(np.array([F, F, [1] * 5])), "5:2 5:2 5:30"),
        (str(A * 1.0), f"48:{EA}"),
        (json.dumps([L, F], indent=1), "13:6 5:2"),
        (f"BARKER = {{\n  5: {F},\n  13: {L},\n}}", "5:2 13:6"),
        (str({"N": 13, "best": np.array(L), "energy": np.int64(6), "ok": True}), "13:6="),
        (str([(B, 6), ("1010110011111", 6)]), "13:6= 13:6="),
        (json.dumps({"N": 13, "best_energy": 7, "result": {"sequence": L}}), "13:6!"),
        (json.dumps({"best": {"sequence": L, "metrics": {"energy": 7}}, "times": [1, 2, 3]}), "13:6!"),
        (json.dumps({"sequences": [L, F], "energies": [6, 3]}), "13:6= 5:2!"),
        (json.dumps({"population": [L, F], "energies": [6, 3]}), "13:6= 5:2!"),
        (json.dumps({"13": {"seq": "5221111", "E": 6}, "5": {"seq": "311", "E": 2}}), "13:6= 5:2="),
        (json.dumps({"13": "5221111", "5": "311"}), "13:6 5:2"),
        (json.dumps({"optima": ["5221111", "311"]}), "13:6 5:2"),
        (json.dumps({"shots": 1000000, "seed": 1010101, "counts": {B: 3, "1" * 13: 1}}), "13:6 13:650"),
        (json.dumps({"mts_seq": L, "mts_energy": 6, "qaoa_seq": F, "qaoa_energy": 6}), "13:6= 5:2!"),
        (
            json.dumps(
                {
                    "best_sequence": L,
                    "best_energy": 6,
                    "optimal_energy": 4,
                    "autocorrelation": [0, 1, 0, 1, 0, 1],
                }
            ),
            "13:6=",
        ),
        (json.dumps({"run_0": B, "run_1": B}), "13:6 13:6"),
        (f"{{ {B}:12 {'1' * 13}:9 }}", "13:6 13:650"),
        ("{ 101:12 110:9 111:100 }", "3:5 3:1 3:5"),
        (f"Counts: {{'{B}': 10, '{B[::-1]}': 1}}", "13:6 13:6"),
        (f"|{B}>: 0.25\n|{B[::-1]}>: 0.125", "13:6 13:6"),
        (f"bitstring count\n{B} 12\n{B[::-1]} 100", "13:6 13:6"),
        ("s0,s1,s2,s3,s4,energy\n1,1,1,-1,1,2\n1,1,1,1,1,3", "5:2= 5:30!"),
        ("0,1,2,3,4\n1,1,1,-1,1", "5:2"),
        (",0,1,2,3,4\n0,1,1,1,-1,1", "5:2"),
        ("x1,x2,x3,x4,x5\n1,1,1,0,1\n1,1,1,0,1", "5:2 5:2"),
        (f"    N  energy      sequence\n0  13  6  {L}\n1  5  2  {F}", "13:6= 5:2="),
        (
            "| Length | Codes | Sidelobe level ratio |\n|--|--|--|\n| 2 | +1 −1 | +1 +1 | −6 dB |\n"
            "| 3 | +1 +1 −1 | −9.5 dB |",
            "2:1 2:1 3:1",
        ),
        ("+---+-----+\n| N | code |\n+---+-----+\n| 5 | +++-+ |\n+---+-----+", "5:2"),
        (f"Results\n-------\n{S}\n-------------------\nDone in 3.2 s", "13:6"),
        ("+++\n---\n+-+", "3:5 3:5 3:5"),
        (
            "\\begin{tabular}{rrl}\n\\hline\n$N$ & $E$ & Sequence \\\\\n\\hline\n13 & 6 & 5221111 \\\\\n"
            "5 & 3 & 311 \\\\\n\\hline\n\\end{tabular}",
            "13:6= 5:2!",
        ),
        ("13 7 14.08 5221111", "13:6 W"),
        ("13 6 14.08 5221111\n5 2 6.25 311", "13:6= 5:2="),
        ("5 2 1 1 1 -1 1", "5:2"),
        ("10 0001101010", "10:29"),
        ('N,sequence,E\n13,"[ 1  1  1  1  1 -1 -1  1\n  1 -1  1 -1  1]",6', "13:6="),
        ('N,sequence\n6,"411\n321"', "6:7 6:7"),
        (f"N,sequence,E\n13,{L},6", "13:6="),
        ("L\tvalueBest\tcntProbe\tcoordBest\n13\t6\t75128\t1111100", "13:6="),
        (
            f"Some text\nN,E,sequence\n13,6,{B}\n\nAnother table\nsequence;E\n11101;2\nBest: {S}",
            "13:6= 5:2= 13:6",
        ),
        (f"- n: 13\n  energy: 6\n  sequence: '{B}'\n- n: 5\n  energy: 3\n  sequence: '11101'", "13:6= 5:2!"),
        (f"N=13\n{S}\nE=6\nN=5\n+++-+\nE=3", "13:6= 5:2!"),
        ("Best energy for N=13: 7\nBest sequence for N=13: 5221111", "13:6!"),
        (f"Found sequence {S} with energy 7.", "13:6!"),
        (f"{S}  # E=7", "13:6!"),
        (f"Energy (E): 6\nSequence (+1/-1): {M}", "13:6="),
        (f"Sequence 1\n{S}\nSequence 2\n+++-+", "13:6 5:2"),
        (f"budget 1000000\nnodes: 1234567\n<Solver at 0x7f3a12>\nbest {S}", "13:6"),
        (
            "length          13\nenergy          6\nmerit factor    14.0833\npeak sidelobe   1\n"
            "skew-symmetric  yes\ncanonical code  5221111\n"
            "among ordinary  equals the proved optimum, in a known class (Packebusch and Mertens 2016)",
            "13:6=",
        ),
        (f"N,method,time_s,best_E,best_x\n13,mts,0.5,7,{B}", "13:6!"),
        ("name,foo\nA,5221111", "refused"),
        ("1 1 -1 2 1 1 -1", "refused"),
        ("1\n1\nhello there\n0\n1", "refused"),
        (f"seq = [{M}] # best\nE = 6", "13:6="),
        (f"spins: {' '.join(S)}", "13:6"),
        (f"E = 6, F = 14.08, {S}", "13:6="),
        (f"{S}: E = 6", "13:6="),
        (f"{B} -> 6", "13:6"),
        (f"N=5 seq=+++-+ E=2; N=13 seq={S} E=7", "5:2= 13:6!"),
        ("N=99 E=553 0CF30C003783CBCC8DA92AAD4", "99:553="),
        ("99 553 8.862 0CF30C003783CBCC8DA92AAD4", "99:553="),
        ("N=27: 70EEED2", "27:37 W"),
        ("5221111 (E=6)", "13:6="),
        ("5221111  Barker\n311  short", "refused"),
        ("+ + + - +\n+ + -", "5:2 3:1"),
        ("1,1,1,-1,1\n1,1,-1", "5:2 3:1"),
        ("1\t1\t1\t-1\t1", "5:2"),
        ("N=4: +1 +1 -1 +1, +1 +1 +1 -1", "4:2 4:2"),
        (f"cost,state\n6,{B}\n6,{B}\n9,{B}", "13:6= 13:6= 13:6!"),
        (f"cost,state\n6,{B}\n9,{B}\n9,{B}", "13:6 13:6 13:6 W"),
        (f"{S}\n# {B}", "13:6 W"),
        (f"E = 6, F = 12.5, {S}", "13:6= W"),
        (f"initial,sequence\n{'1' * 12}0,{B}", "13:6 W"),
        (f'<code id="cd0" length="14">\n<sequence>{S}</sequence>', "13:6!"),
        ("13 6 14.08 a21", "13:182!"),
        ('5 & 2 & "+++-+"', "5:2"),
        ("13 & 6 & 5 2 2 1 1 1 1", "13:6="),
        (f"13 6 {L}", "13:6="),
        ("4 2 1 1 1 1\n2 1 1", "10:13 4:2"),
        ("N=5, E=10: 11100\nBarker 11: 112133", "5:10= 11:5"),
        ("13 6 +++++ --++- +-+", "13:6="),
        ("13 6 5 2 2 1 1 1 1", "13:6="),
        ("n,hex\n,1", "refused"),
        ("E=6 311", "5:2!"),
        ("N=13: 0x1F35", "13:6"),
        ("".join(f"{i}  -1  1  {s}  Continuous  x{i + 1}\n" for i, s in enumerate(F)), "5:2"),
        (f"valueBest 7\ncoordInit {'1' * 12}0\ncoordBest {B}", "13:386 13:6 W"),
        (f"best energy: 7\ninitial sequence: {'1' * 12}0\nbest sequence: {B}", "13:386 13:6!"),
        ('"N"\t"Sequences"\t"Found"\n"6"\t"4 1 1, "\n"3 2 1, "\n""\t"."', "6:7 6:7"),
        pytest.param(str([1, -1, -1] * 12_000), f"36000:{api.energy('+--' * 12_000)}", id="a long array"),
    ],
)
def test_layouts(text, result):
    assert result_of(text) == result


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("sequence,foo\n311,5221111", "FOO"),
        ("sequence,foo\n311,5221111", "2"),
        ('{"sequence": "311", "inner": {"foo": 5221111}}', "foo"),
        ("sequence: 311\nfoo: 5221111", "foo"),
    ],
)
def test_a_column_is_picked(labs, text, column):
    assert labs("convert", "--column", column, piped=text.encode()) == (0, f"{S}\n", "")
    assert api.parse(text, column=column) == S
    assert result_of(text, column="missing") == "refused"


def test_the_output_says_how_it_was_read_and_what_was_checked(labs):
    _, out, _ = labs("check", piped=f"N,best_energy,best_s\n13,7,{B}".encode())
    assert out.endswith("bits under 'best_s' on line 2\nchecked         length right, energy WRONG\n")
    _, out, _ = labs("check", piped=f"{{ {B}:12 {B}:9 }}".encode())
    assert out.endswith("bits on line 1, 9 shots   nothing stated\n")


def test_hex_that_fits_both_paddings_warns_of_the_other():
    with pytest.warns(UserWarning, match='format="hex-padded-right", it has energy 553'):
        assert naive.energy(api.parse("0CF30C003783CBCC8DA92AAD4", length=99)) == 737


def saved(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


@pytest.mark.parametrize(
    ("array", "result"),
    [
        (np.array(L, ">f4"), "13:6"),
        (np.array(L).reshape(-1, 1) > 0, "13:6"),
        (np.asfortranarray([F, [1] * 5]), "5:2 5:30"),
        (np.array([B, "311"]), "13:6 5:2"),
        (np.array([1, 0, -1]), "refused"),
        (np.array([1, np.nan]), "refused"),
        (np.zeros((0, 5)), "refused"),
    ],
)
def test_npy_files(array, result):
    assert result_of(saved(array)) == result
    assert result_of(saved(array)[:-1]) == "refused"


def test_an_npy_file_is_never_unpickled(monkeypatch):
    data = saved(np.array([L, F], dtype=object))
    monkeypatch.setattr(pickle, "load", lambda *_, **__: pytest.fail("unpickled"))
    with pytest.raises(BadInput, match="values of type object"):
        read(data)
