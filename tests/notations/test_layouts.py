"""Lines, tables and JSON.

A result is `length:energy` for each sequence, with `=` if a stated energy is right, and `!` if a stated value
is wrong.
"""

import io
import json
import pickle

import numpy as np
import pytest

import labs as api
from labs import sequences
from labs.errors import BadInput
from labs.notations import Hints, read
from tests import naive

B, S = "1111100110101", "+++++--++-+-+"
L, F = sequences.to_spins(S), [1, 1, 1, -1, 1]
M = " ".join(map(str, L))
# numpy prints it as two lines of equal length.
A = np.random.default_rng(0).choice([-1, 1], 48)
EA = naive.energy(sequences.from_spins(A))
ENERGY_NAMES = [
    "Energie",
    "énergie",
    "Energía",
    "$E(N)$",
    r"$E_{\min}$",
    "Energy value",
    "Energy of the code",
]


def result_of(text, **hints):
    try:
        found = read(text, Hints(**hints))
    except BadInput:
        return "refused"
    words = []
    for signs, length, stated in zip(found.signs, found.values.lengths, found.values.energies, strict=True):
        energy = (naive if len(signs) < 1000 else api).energy(signs)
        is_wrong = length not in (None, len(signs)) or stated not in (None, energy)
        words.append(f"{len(signs)}:{energy}" + ("!" if is_wrong else "=" if stated else ""))
    return " ".join(words)


@pytest.mark.parametrize(
    ("text", "result"),
    [
        # A sequence to a line
        (f"{B} 6\n1010110011111 6", "13:6 13:6"),
        (f"1. {S}\n2. +++-+", "13:6 5:2"),
        (f"Sequence 1: {S}\nEnergy of run 1: 6\nSequence 2: +++-+\nEnergy of run 2: 3", "13:6= 5:2!"),
        (f"Optimal sequence for N=13\nLowest energy for N=13\n{S}", "13:6"),
        (f"Best sequence of length 13 with energy 7:\n{S}", "13:6!"),
        (f"Length 13, energy 7: {S}", "13:6!"),
        (f"- {S}\n- ---+-", "13:6 5:2"),
        (f"Run 1: {S} (E=6)\nRun 2: +++-+ (E=3)", "13:6= 5:2!"),
        (f"best: {B}\nworst: {'0' * 13}", "13:6 13:650"),
        (f"Length 13: {S}\nLength 6: +++-+", "13:6 5:2!"),
        ("Sequence 1: 5221111\nSequence 2: 311", "13:6 5:2"),
        ("Run lengths\n5221111\n311", "13:6 5:2"),
        (f"Found sequence {S} with energy 7.", "13:6!"),
        (f"{S}  # E=7", "13:6!"),
        (f"{S}\n# {B}", "13:6"),
        (f"Population: 100\n{B}", "13:6"),
        (f"|{B}>: 0.25\n|{B[::-1]}>: 0.125", "13:6 13:6"),
        ("+ + + - +\n+ + -", "5:2 3:1"),
        ("1,1,1,-1,1\n1,1,-1", "5:2 3:1"),
        ("x1 = 1 1 -1\nx2 = 1 1 1 -1 1", "3:1 5:2"),
        ("N=99 E=553 0CF30C003783CBCC8DA92AAD4", "99:553="),
        ("N=13: 0x1F35", "13:6"),
        ("+++\n---\n+-+", "3:5 3:5 3:5"),
        (f"Barker's code\n-------------\n{S}", "13:6"),
        (f"{S}\n\nMade on 1 May 2026", "13:6"),
        (f"{S}\n-------------------\n{S}", "refused"),
        (f"{S}\ntimeout\n{S}", "refused"),
        (f"{S}\n{S}\ntimeout", "refused"),
        (f"Best: {B}\n{S}", "refused"),
        (f"{S}\n{B}", "refused"),
        (f"Population: 100\nWinner: {B}", "refused"),
        (f"{B} {B}", "refused"),
        ("Barker 13: 5221111\nBarker 5: 311", "refused"),
        ("13 6 14.08 5221111\n5 2 6.25 311", "refused"),
        ("5221111\n311", "refused"),
        ("26\n26", "refused"),
        ("14\n23", "refused"),
        ("2000 0 0 0\n1024 1 0 0", "refused"),
        ("N;E;sequence\n13;6.000;5221111", "13:6="),
        ("10 13\n11 5", "refused"),
        ("5 2 1 1 1 -1 1", "refused"),
        ("1111 1001 1010 1", "refused"),
        ("1111 1001\n1010 0011", "refused"),
        ("N=27: 70EEED2", "refused"),
        # Statements on lines of their own
        ("# Energy: 1\n# Consecutive entries: 11\n1\n0\n", "2:1="),
        (f"N = 13\nBest sequence found: {L}\nEnergy: 7\nMerit factor: 14.08\nTime: 0.23 s", "13:6!"),
        (f"Energy (E): 6\nSequence (+1/-1): {M}", "13:6="),
        (f"N=13\n{S}\nE=6\nN=5\n+++-+\nE=3", "13:6= 5:2!"),
        (f"N = 13\n{B}\n{B}\nN = 6\n11101", "13:6 13:6 5:2!"),
        (f"Sequence: {S}\nMethod: tabu\nEnergy: 6\nSequence: +++-+\nMethod: exact\nEnergy: 3", "13:6= 5:2!"),
        (f"- n: 13\n  energy: 6\n  sequence: '{B}'\n- n: 5\n  energy: 3\n  sequence: '11101'", "13:6= 5:2!"),
        ("# Energy: 2\n1\n1\n\n1\n0\n1", "5:2="),
        ("1\n1\n0\n\n1\n1\n1\n0\n1", "refused"),
        (f"Sequence: {B}\nEnergy: 6\nSequence: 11101", "refused"),
        (f"Best energy: 6\n{B}\n{B}", "refused"),
        (f"Sequence: {S}\nSequence: none\nSequence: {S}", "refused"),
        (f"N=13 {S}\nN=13 E=6 {S[::-1]}", "refused"),
        (f"initial sequence: {'1' * 12}0\nbest sequence: {B}", "refused"),
        (f"Sequence: {S}\nEnergy: -72", "refused"),
        # Printed arrays
        (f"x <- c({', '.join(map(str, L))})", "13:6"),
        ("[1]  1  1  1  1  1 -1 -1  1\n[9]  1 -1  1 -1  1", "13:6"),
        ("  [,1] [,2] [,3]\n[1,] 1 1 1\n[2,] 1 -1 1\n  [,4] [,5]\n[1,] -1 1\n[2,] 1 1", "5:2 5:2"),
        ("s =\n\n Columns 1 through 3\n\n 1 1 1\n\n Columns 4 through 5\n\n -1 1\n\nE =\n\n 2\n", "5:2="),
        ("code =\n\n 1 1 1 -1 1\n", "5:2"),
        ("A =\n\n 1 1 1 -1 1\n 1 -1 1 1 1\n", "5:2 5:2"),
        ("codes = [1 1 1 -1 1; 1 -1 1 1 1];", "5:2 5:2"),
        ("b = [1;1;1;-1;1];", "5:2"),
        ("b2 = [1 -1];\nb3 = [1 1 -1];", "2:1 3:1"),
        ("[1 1 -1\n1 -1 1]", "refused"),
        *((text, f"48:{EA}") for text in (str(A), repr(A), f"s = {A}", str(A * 1.0), str(A > 0))),
        *(
            (show(np.array([A, A])), f"48:{EA} 48:{EA}")
            for show in (str, repr, lambda rows: repr(list(rows)))
        ),
        (repr(np.array([B, B])), "13:6 13:6"),
        (str(np.ones((2000, 5), int)), "refused"),
        pytest.param(str([1, -1, -1] * 12_000), f"36000:{api.energy('+--' * 12_000)}", id="a long array"),
        # Objects
        (json.dumps([L, F], indent=1), "13:6 5:2"),
        (f"BARKER = {{\n  5: {F},\n  13: {L},\n}}", "5:2 13:6"),
        (str({"N": 13, "best": np.array(L), "energy": np.int64(6), "ok": True}), "13:6="),
        (json.dumps({"N": 13, "best_energy": 7, "result": {"sequence": L}}), "13:6!"),
        (json.dumps({"sequence": S, "energy": 7, "baseline": {"energy": 6}}), "13:6!"),
        (json.dumps({"population": [L, F], "energies": [6, 3]}), "13:6= 5:2!"),
        (json.dumps({"sequence": L, "energy": 6, "energies": [30, 14, 6]}), "13:6="),
        (json.dumps({"13": {"seq": "5221111", "E": 6}, "5": {"seq": "311", "E": 2}}), "13:6= 5:2="),
        (json.dumps({"shots": 1000000, "seed": 1010101, "counts": {B: 3, "1" * 13: 1}}), "13:6 13:650"),
        (
            json.dumps({"best_sequence": L, "best_energy": 6, "optimal_energy": 4, "acf": [0, 1, 0, 1]}),
            "13:6=",
        ),
        (json.dumps({"optimal_sequence": L, "optimal_energy": 4}), "13:6!"),
        (json.dumps({"run_0": B, "run_1": B}), "13:6 13:6"),
        ('{"sequence": "311", // a note\n "energy": "2",}', "5:2="),
        (f"Counts: {{'{B}': 10, '{B[::-1]}': 1}}", "13:6 13:6"),
        ("{ 101:12 110:9 111:100 }", "3:5 3:1 3:5"),
        (json.dumps({"mts_seq": L, "mts_energy": 6, "qaoa_seq": F, "qaoa_energy": 6}), "refused"),
        (json.dumps({"best_energy": 6, "samples": [B, B]}), "refused"),
        (json.dumps({"sequence": B, "tabu_energy": 6, "qaoa_energy": 7}), "refused"),
        (json.dumps({"seed": 1010101, "shots": 1000, "samples": 1000, "solutions": 25}), "refused"),
        (json.dumps({"10": 13, "11": 5}), "refused"),
        (json.dumps([S, 5, S]), "refused"),
        (f'{{"{B}": 1, "{B}": 2}}', "refused"),
        # Tables
        ("s0,s1,s2,s3,s4,energy\n1,1,1,-1,1,2\n1,1,1,1,1,3", "5:2= 5:30!"),
        (",0,1,2,3,4\n0,1,1,1,-1,1", "5:2"),
        ("x1,x2,x3,x4,x5\n1,1,1,0,1\n1,1,1,0,1", "5:2 5:2"),
        (f"    N  energy      sequence\n0  13  6  {L}\n1  5  2  {F}", "13:6= 5:2="),
        (f"N Best energy Sequence\n13 7 {S}", "13:6!"),
        ("# N E sequence\n13 6 5221111\n5 3 311", "13:6= 5:2!"),
        (f"sep=;\nN;E;F;Sequence;;\n-;-;-;;;\n13;6,0;14,08;{S};;\n;;;;;\n5;3;6,25;+++-+;;", "13:6= 5:2!"),
        ("+---+-----+\n| N | code |\n+---+-----+\n| 5 | +++-+ |\n+---+-----+", "5:2"),
        ("| sequence |\n|---|\n| +--+- |\n| ----- |", "5:10 5:30"),
        (
            "\\hline\n$N$ & $E$ & Code \\\\\n\\hline\n13 & 6 & 5221111 \\\\\n5 & 3 & 311 \\\\\n\\hline",
            "13:6= 5:2!",
        ),
        ('N,sequence,E\n13,"[ 1  1  1  1  1 -1 -1  1\n  1 -1  1 -1  1]",6', "13:6="),
        ('note,sequence\n"two\nlines",311\none,21', "5:2 3:1"),
        ('N,sequence\n6,"411\n321"', "6:7 6:7"),
        (f"N,sequence,E\n13,{L},6", "13:6="),
        (f"N,E,sequence\n13,6,{S}\nN,E,sequence\n5,2,+++-+", "13:6= 5:2="),
        (f"name,sequence\ntotal recall,{S}\nsum,+++-+", "13:6 5:2"),
        (f"N,E,sequence\n13,6,{S}\n14,,", "13:6="),
        ("L\tE\tcoordinate\n13\t6\t1111100", "13:6="),
        ("N,energy,sequence\n11,57,137", "11:53!"),
        ("N,optimum\n13,5221111", "13:6"),
        *((f"Folge;{name}\n{S};7", "13:6!") for name in ENERGY_NAMES),
        ("Length,Code (octal)\n5,35\n11,3422", "refused"),
        ("N,budget\n25,79711", "refused"),
        ("N,budget\n13,1000", "refused"),
        ("name,foo\nA,5221111", "refused"),
        ("a,b,c,d\n1,0,1,1\n0,0,1,1", "refused"),
        ("code\n7f92d8f1aa", "refused"),
        ("N,E,sequence\n13,6,\n5,2,+++-+", "refused"),
        (f"initial,sequence\n{'1' * 12}0,{B}", "refused"),
        (f"N,E,sequence\n13,6,{B}\n\nAnother table\nsequence;E\n11101;2", "refused"),
        ("s0,s1,s2,s4\n1,1,1,-1", "refused"),
        ("".join(f"{i}  -1  1  {s}  Continuous  x{i + 1}\n" for i, s in enumerate(F)), "5:2"),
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
        ("13 6 5221111", "3"),
        (json.dumps({"tabu": {"seq": S, "energy": 6}, "anneal": {"seq": "311", "energy": 2}}), "tabu"),
        (json.dumps({"a_seq": "311", "a_energy": 2, "b_seq": S, "b_energy": 6}), "b_seq"),
    ],
)
def test_a_column_is_picked(labs, text, column):
    assert labs("convert", "--column", column, piped=text.encode()) == (0, f"{S}\n", "")
    assert api.parse(text, column=column) == S
    assert result_of(text, column="missing") == "refused"


def test_the_output_says_how_it_was_read_and_what_was_checked(labs):
    _, out, _ = labs("check", piped=f"N,best_energy,best_s\n13,7,{B}".encode())
    assert out.endswith("bits under 'best_s' on line 2\nchecked         length right, energy WRONG\n")
    _, out, _ = labs("check", piped=f"{{ {B}:12 {B[::-1]}:9 }}".encode())
    assert out.endswith("bits, 9 shots   nothing stated\n")


def test_hex_that_fits_both_paddings_is_refused_with_both():
    with pytest.raises(BadInput, match='format="hex" or format="hex-padded-right"'):
        api.parse("0CF30C003783CBCC8DA92AAD4", length=99)
    assert naive.energy(api.parse("0x0CF30C003783CBCC8DA92AAD4", length=99)) == 737


def saved(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


@pytest.mark.parametrize(
    ("array", "result"),
    [
        (np.array(L, ">f4"), "13:6"),
        (np.array(L).reshape(-1, 1) > 0, "13:6"),
        (np.asfortranarray([F, [1] * 5]), "5:2 5:30"),
        (np.array(["5221111", "311"]), "13:6 5:2"),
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
    with pytest.raises(BadInput, match="holds objects"):
        read(data, Hints())
