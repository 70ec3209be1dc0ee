import json
import math
import random
from collections import Counter
from dataclasses import asdict
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import labs as library
from labs import sequences
from labs.notations import write
from tests import naive

COUNTS = {"00010": 3, "00000": 1}


def slow_score(counts, optimum):
    energies = [naive.energy(signs) for signs, count in counts.items() for _ in range(count)]
    hits = sum(energy <= optimum for energy in energies)
    p = hits / len(energies)
    return {
        "n": len(next(iter(counts))),
        "shots": len(energies),
        "best_energy": min(energies),
        "mean_energy": sum(energies) / len(energies),
        "optimum": optimum,
        "proved": True,
        "hits": hits,
        "success_probability": p,
        "approximation_ratio": sum(optimum / energy for energy in energies) / len(energies),
        "shots_to_solution": max(1, math.log(0.01) / math.log(1 - p)),
    }


@pytest.mark.parametrize(("kind", "n"), [*(("ordinary", n) for n in range(3, 17)), ("skew", 19)])
def test_scores_equal_a_brute_force(labs, kind, n):
    chance, energies = random.Random(n), naive.energies(kind, n)
    ends = min(energies, key=energies.get), max(energies, key=energies.get)
    counts = {signs: chance.randint(1, 5) for signs in [*ends, *chance.choices(list(energies), k=60)]}
    expected = slow_score(counts, min(energies.values()))
    counted = "by the number beside each sequence"
    (score,) = library.score(counts, skew=kind == "skew")
    unasked = dict.fromkeys(["group", "seconds", "time_to_solution"])
    assert asdict(score) == pytest.approx(expected | unasked | {"kind": kind, "counted": counted})
    text = json.dumps({write(signs, "bits"): count for signs, count in counts.items()})
    (printed,) = json.loads(labs("score", "--json", *["--skew"] * (kind == "skew"), piped=text.encode())[1])
    assert printed.pop("counted") == counted
    assert printed == pytest.approx(expected)
    assert list(printed) == list(expected)


MIXED = {"11101": 1, "110": 1, "11111": 1}
ROWS = [[0, 0, 0, 1, 0]] * 3 + [[0] * 5]
TEXTS = ["00010"] * 3 + ["00000"]


@pytest.mark.parametrize(
    "samples",
    [
        Counter(TEXTS),
        {"00 010": np.int64(3), "00 000": 1.0, "11101": 0},
        {(-1, -1, -1, 1, -1): 3, (1, 1, 1, 1, 1): 1},
        TEXTS,
        ["---+-", "311", "1 1 1 -1 1", "+++++"],
        ROWS,
        np.array(ROWS, bool).reshape(2, 2, 5),
        list(2.0 * np.array(ROWS) - 1),
        np.array(TEXTS),
        pd.DataFrame(ROWS),
        pd.DataFrame(
            [[1, 0, 0, 0, 0, 2.0, 3], [0] * 6 + [1]], columns=[3, 0, 1, 2, 4, "energy", "num_occurrences"]
        ),
        pd.DataFrame({"bitstring": list(COUNTS), "count": list(COUNTS.values())}),
        pd.Series(TEXTS),
        pd.Series(TEXTS).value_counts(),
        "00010: 3\n00000: 1",
        [dict(enumerate(row)) for row in ROWS],
        Counter(TEXTS).most_common(),
        pd.DataFrame({"weight": [3, 1]}, index=list(COUNTS)),
        # What `score` uses of dimod's SampleSet.
        SimpleNamespace(
            variables=[3, 0, 1, 2, 4],
            record=np.rec.array(
                [([1, 0, 0, 0, 0], 3), ([0] * 5, 1)], [("sample", "i1", 5), ("num_occurrences", int)]
            ),
        ),
    ],
)
def test_each_container_gives_the_same_score(samples):
    assert library.score(samples) == library.score(COUNTS)
    assert (library.score(samples)[0].shots, library.score(samples)[0].mean_energy) == (4, 9)


def test_a_path_one_sequence_and_numbers_as_keys(tmp_path):
    (tmp_path / "counts.json").write_text(json.dumps(COUNTS))
    assert library.score(tmp_path / "counts.json") == library.score(COUNTS)
    for key in hex, bin, int:
        assert library.score({key(2): 3, key(0): 1}, length=5) == library.score(COUNTS)
    assert library.score([1, 1, 1, -1, 1]) == library.score("+++-+") == library.score({"11101": 1})


def test_one_sample_of_dimod_is_no_table_of_counts():
    for sample in ({0: 0, 1: 0, 3: 1, 2: 0, 4: 0}, {f"s{i}": s for i, s in enumerate([1, 1, 1, -1, 1])}):
        assert library.score(sample) == library.score(sample, length=5) == library.score("+++-+")
    assert library.score({0: 1, 1: 1, 2: 1}, length=5)[0].shots == 3


def test_a_vector_of_probabilities():
    vector = np.zeros(32)
    vector[[0b00010, 0]] = 0.75, 0.25
    assert (
        library.score(vector) == library.score(list(vector)) == library.score({"00010": 0.75, "00000": 0.25})
    )
    assert library.score(4 * vector, length=5) == library.score(COUNTS)
    assert library.score(np.eye(32)[2], length=5) == library.score({"00010": 1})


def test_each_length_has_its_own_score():
    for samples in (["+++-+", "++-", "+++++"], [[1, 1, 1, 0, 1], [1, 1, 0], [1] * 5], MIXED):
        assert [(s.n, s.shots, s.hits) for s in library.score(samples)] == [(3, 1, 1), (5, 2, 1)]


@pytest.mark.parametrize(("hits", "needed"), [(0, None), (995, 1), (1000, 1), (900, pytest.approx(2))])
def test_the_ends_of_shots_to_solution(hits, needed):
    (score,) = library.score({"00010": hits, "00000": 1000 - hits})
    assert (score.shots_to_solution, score.best_energy) == (needed, 2 if hits else 30)


def test_the_interval_is_wilsons():
    """Its ends are the p from which the observed share lies 1.96 standard deviations away."""
    for p in library.score({"00010": 7, "00000": 43})[0].success_interval:
        assert abs(0.14 - p) / math.sqrt(p * (1 - p) / 50) == pytest.approx(1.959964)
    assert library.score({"00000": 50})[0].success_interval == pytest.approx((0, 0.0713), abs=1e-4)


def test_probabilities_have_no_interval():
    (score,) = library.score({"00010": 0.75, "00000": 0.25})
    assert (score.shots, score.success_probability, score.success_interval) == (1, 0.75, None)
    assert "interval" not in str(score)


@pytest.mark.parametrize(("kind", "n"), [("ordinary", 10), ("ordinary", 17), ("skew", 19), ("skew", 21)])
def test_random_guessing_is_the_score_of_every_sequence_once(kind, n):
    (score,) = library.score(list(naive.energies(kind, n)), skew=kind == "skew")
    rows = [line[22:].split() for line in str(score).splitlines()[3:-1] if "interval" not in line]
    assert len(rows) == 5
    for ours, guessed in rows:
        assert float(ours) == pytest.approx(float(guessed), rel=0.01)


def test_a_best_known_energy_is_no_optimum_and_may_be_beaten(monkeypatch):
    (score,) = library.score(library.known(120).sequences)
    assert (score.optimum, score.proved, score.hits) == (824, False, 1)
    assert "optimum" not in str(score)
    monkeypatch.setattr("labs.benchmarking.scores.best_known", lambda _: library.Known(6, False, (), ""))
    assert [(s.hits, s.approximation_ratio) for s in library.score(["+++-+"])] == [(1, 3)]


@pytest.mark.parametrize("n", [2, 600])
def test_a_length_with_no_known_energy(n):
    (score,) = library.score(["+" * n])
    assert score.best_energy == score.mean_energy == sequences.energy("+" * n)
    assert {score.optimum, score.hits, score.approximation_ratio, score.success_interval} == {None}
    assert "no energy for this length" in str(score)


@pytest.mark.parametrize(
    ("samples", "options", "cause"),
    [
        ({}, {}, "no shot"),
        ({"00010": 0}, {}, "no shot"),
        (np.ones((0, 5)), {}, "no shot"),
        ({"00010": -1}, {}, "'-1' is not clearly a number"),
        ({"00010": math.nan}, {}, "'nan' is not clearly a number"),
        ({"00010": 2, "00000": 30}, {}, "may or may not be a count"),
        (np.eye(32)[2], {}, "32 bits or probabilities: give length="),
        (np.full(32, 32**-0.5), {"length": 5}, "only spins"),
        (-np.ones(32), {"length": 5}, "from 0 up, not -1"),
        ({2: 3}, {}, "length="),
        (["00010", 2], {}, "may or may not be a count"),
        ("counts.json", {}, "give Path"),
        (pd.DataFrame({"energy": [2]}), {}, "no column"),
        ({"0x2": 3, "0x1D": 1}, {}, "length="),
        (np.array([[1, 2, 1]]), {}, "only spins"),
        ([[1, 2, 1]], {}, "could be numbers"),
        (["00010", ""], {}, "no sequence"),
        (["00010", "+++-+\n++-"], {}, "one sequence or several"),
        (None, {}, "cannot score this NoneType"),
        (COUNTS, {"length": 6}, "stated length is 6"),
        (COUNTS, {"skew": True}, "not skew-symmetric"),
        (["0001"], {"skew": True}, "not skew-symmetric"),
    ],
)
def test_bad_samples_name_the_cause(samples, options, cause):
    with pytest.raises(library.BadInput, match=cause):
        library.score(samples, **options)


def test_the_command_adds_up_its_files(labs, tmp_path):
    np.save(tmp_path / "a.npy", np.array(ROWS))
    (tmp_path / "b.csv").write_text("bitstring,count\n00010,6\n0001,2\n")
    status, out, err = labs("score", "a.npy", "b.csv")
    assert (status, err) == (0, "")
    assert out.endswith("each record once and by 'count'\n")
    figures = [line for line in out.splitlines() if not line.startswith("counted")]
    expected = "{}\n\n{}".format(*library.score({"0001": 2, "00010": 9, "00000": 1})).splitlines()
    assert figures == [line for line in expected if not line.startswith("counted")]
