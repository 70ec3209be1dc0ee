import io
import subprocess
import sys

import numpy as np
import pytest

import labs as library
from labs import sequences
from labs.notations import FORMS, Hints, read
from tests import naive

SHORT = [("ordinary", n) for n in range(3, 17)] + [("skew", n) for n in range(3, 28, 2)]


def optimal(kind, n):
    least = naive.optimum(kind, n)
    return sorted(signs for signs, energy in naive.energies(kind, n).items() if energy == least)


@pytest.mark.parametrize(("kind", "n"), SHORT)
def test_ground_states_equal_a_brute_force(kind, n):
    states = library.ground_states(n, kind == "skew")
    assert (states.dtype, set(states.flat)) == (np.int8, {1, -1})
    assert list(map(sequences.from_spins, states)) == optimal(kind, n)


def test_our_certificate_and_a_published_proof_stand_in_for_each_other(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("labs.published.known", lambda problem: None)
        assert library.energy(library.ground_states(67)).tolist() == [241] * 12
        assert len(library.ground_states(13)) == 4
    monkeypatch.setattr("labs.standing.shipped", lambda problem: library.Known(99, False, (), "begun"))
    assert set(library.energy(library.ground_states(66))) == {257}


@pytest.mark.parametrize(
    ("n", "skew", "advice"),
    [
        (90, False, "`labs solve 90 --results DIR`"),
        (151, True, "`labs solve 151 --skew --results DIR`"),
        (150, False, "too long.*`labs best 150`"),
        (20, True, "must be odd"),
        (2, False, "from 3 up"),
    ],
)
def test_a_length_with_no_proof_says_how_to_get_one(n, skew, advice):
    with pytest.raises(library.BadInput, match=advice):
        library.ground_states(n, skew=skew)


def test_ones_own_proof_counts_once_it_is_finished(labs):
    assert labs("solve", "15", "--results", "own")[0] == 0
    assert labs("optima", "15", "--results", "own")[1].split() == optimal("ordinary", 15)
    assert library.solve(60, results="own", time_limit=0.01).status == "partial"
    for n in "60", "16":
        status, out, err = labs("optima", n, "--results", "own")
        assert (status, out) == (2, "")
        assert f"own holds no finished proof of ordinary {n}" in err


@pytest.mark.parametrize("form", FORMS)
def test_each_notation_reads_back(labs, tmp_path, form):
    assert labs("optima", "21", "--skew", "--format", form, "--output", "out")[0] == 0
    out = tmp_path / "out"
    files = sorted(out.iterdir()) if form in ("sol", "mip") else [out]
    found = [signs for file in files for signs in read(file.read_text(), Hints(form, 21)).signs]
    expected = optimal("skew", 21)
    if form == "runs":
        expected = [signs if signs[0] == "+" else sequences.negated(signs) for signs in expected]
    assert found == expected


def test_npy_and_classes(labs, tmp_path):
    assert labs("optima", "14", "-o", "states.npy")[0] == 0
    saved = np.load(io.BytesIO((tmp_path / "states.npy").read_bytes()))
    assert (saved.dtype, saved.tolist()) == (np.int8, library.ground_states(14).tolist())
    assert labs("optima", "14", "--classes")[1].split() == sorted(naive.classes("ordinary", 14, 19))


def test_several_mip_solutions_need_a_folder(labs):
    status, out, err = labs("optima", "13", "--format", "mip")
    assert (status, out, "--output FOLDER" in err) == (2, "", True)


def test_nothing_is_compiled():
    calls = "labs.ground_states(67); labs.terms(9); str(labs.score({'0' * 67: 1})[0])"
    program = f"import labs, sys; {calls}; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
