"""Groups, times to solution, and the fit of b^N."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import labs as library
from labs.growth import bootstrapped_growth

B = 1.4
HIT, MISS = "+++++--++-+-+", "+" * 13


def runs(solver, b, lengths, chance, count=200):
    """Runs of two seconds, with a hit at the rate b^−N."""
    for n in lengths:
        hit = library.best(n).sequence
        for wait in chance.exponential(b ** (n - lengths[0]), count):
            yield {"solver": solver, "time": 2.0, "sequence": hit if wait < 2 else "+" * n}


def test_the_fit_recovers_b_for_each_group(labs):
    chance = np.random.default_rng(0)
    rows = [*runs("=slow", B, range(10, 20), chance, 1000), *runs(7, 1.2, range(10, 20), chance, 1000)]
    pd.DataFrame(rows + [{"solver": 7, "time": 2, "sequence": "+" * 30}] * 50).to_csv("runs.csv")
    flags = ["score", "runs.csv", "--by", "solver", "--seconds", "time", "--fit"]
    slow, quick = json.loads(labs(*flags, "--json")[1])["fits"]
    for fit, b in (slow, B), (quick, 1.2):
        assert fit["interval"][0] < b < fit["interval"][1] < 1.05 * fit["interval"][0]
        assert fit["lengths"] == list(range(10, 20))
    assert (slow["group"], slow["bounds"]) == ("=slow", {})
    assert quick["bounds"] == {"30": pytest.approx(2 * math.log(0.01) / math.log(0.05 ** (1 / 50)))}
    in_python = library.fit(library.score(pd.read_csv("runs.csv"), by="solver", seconds="time"))
    assert [fit.b for fit in in_python] == [slow["b"], quick["b"]]

    out = labs(*flags, "--output", "scores.csv", "--plot", "fit.svg")[1]
    assert "> 153.7" in out
    assert "No hit at 30" in out
    assert "no hit, so above this" in Path("fit.svg").read_text()
    with Path("scores.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert (float(rows[-1]["at_least"]), float(rows[-1]["b"])) == (quick["bounds"]["30"], quick["b"])
    written = [(row["group"], int(row["n"])) for row in rows]
    assert written == [(group, n) for group in ("'=slow", "7") for n in range(10, 20)] + [("7", 30)]


@pytest.mark.parametrize("lengths", [3, 5, 14])
@pytest.mark.parametrize("noise", ["of the lengths", "of few hits"])
def test_the_interval_covers_as_often_as_it_claims(lengths, noise):
    chance, n = np.random.default_rng(lengths), np.linspace(27, 40, lengths).round()
    covered = []
    for _ in range(400):
        if noise == "of the lengths":
            costs = B**n * chance.lognormal(0, 0.5, lengths)
        else:
            costs = 1 / np.maximum(chance.poisson(8 * B ** (40 - n)), 1)
        fit = bootstrapped_growth(dict(zip(n, costs, strict=True)))
        covered.append(fit.base_low < B < fit.base_high)
    assert 0.91 <= np.mean(covered) <= 0.985


@pytest.mark.parametrize("limit", [0.5, 3, math.inf])
def test_runs_that_stop_at_their_hit_give_the_true_time_whatever_their_limit(limit):
    waits = np.random.default_rng(1).exponential(1, 10_000)
    rows = [{"t": min(wait, limit), "sequence": HIT if wait < limit else MISS} for wait in waits]
    (score,) = library.score(rows, seconds="t")
    assert score.time_to_solution == pytest.approx(math.log(100), rel=0.04)


def test_a_run_that_was_cut_short_does_not_shorten_the_time():
    rows = [{"t": 100, "sequence": HIT}] * 19 + [{"t": 1, "sequence": MISS}]
    assert library.score(rows, seconds="t")[0].time_to_solution > 100
    rows[:19] = [{"t": wait, "sequence": HIT} for wait in np.random.default_rng(1).exponential(100, 90)]
    assert library.score(rows, seconds="t")[0].time_to_solution == pytest.approx(460, rel=0.3)


def test_files_are_groups_and_each_may_name_its_times_in_its_own_way(labs):
    Path("a.csv").write_text(f"sequence,time\n{HIT},2\n")
    Path("b.csv").write_text(f"cpu_seconds,bits\n3,{library.format(HIT, 'bits')}\n")
    scores = json.loads(labs("score", "a.csv", "b.csv", "--by", "file", "--fit", "--json")[1])["scores"]
    assert "shots to solution" in labs("score", "a.csv", "--fit", "--seconds", "none")[1]
    assert [(score["group"], score["time_to_solution"]) for score in scores] == [("a.csv", 2), ("b.csv", 3)]


def test_a_group_is_one_however_it_is_typed():
    rows = [{"name": name, "sequence": HIT} for name in ("Recuit é", "RECUIT É", "recuit e\u0301")]
    assert [(score.group, score.shots) for score in library.score(rows, by="name")] == [("Recuit é", 3)]


@pytest.mark.parametrize(("hits", "shots"), [(1, math.log(0.01) / math.log(0.75)), (4, 1)])
def test_shots_of_one_length_give_the_usual_formula(hits, shots):
    text = f"sequence,count,t\n{HIT},{hits},1.500\n{MISS},{4 - hits},1.500\n"
    (score,) = library.score(text, seconds="t")
    assert score.time_to_solution == pytest.approx(1.5 * shots)


def test_without_times_it_fits_the_shots_and_groups_may_have_several_columns():
    rows = [
        {"p": p, "mixer": "x", "sequence": signs, "probability": share}
        for p in (1, 2)
        for n in range(20, 24)
        for signs, share in ((library.best(n).sequence, (p + 1) ** -n), ("+" * n, 1 - (p + 1) ** -n))
    ]
    fits = library.fit(library.score(rows, by=["p", "mixer"]))
    assert [(fit.group, fit.cost, round(fit.b, 3)) for fit in fits] == [
        ("1, x", "shots", 2),
        ("2, x", "shots", 3),
    ]


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (f"sequence,t\n{HIT},1", "--by solver", "no column, key or label 'solver'"),
        (f"sequence,t\n{HIT},1\n{MISS},", "--seconds t", "line 3: '' is not clearly a number"),
        (f"sequence,t\n{HIT},-1", "--seconds t", "'-1' is not clearly a number"),
        (f"sequence;t\n{HIT};1,500", "--seconds t", "thousands or decimals"),
        (f"sequence,t\n{HIT},0.000", "--seconds t --fit", "times that are all 0"),
        (f"{HIT}\n+++-+", "--fit", "give --seconds"),
        ("+" * 600, "--fit", "no known optimum"),
    ],
)
def test_bad_input(labs, text, flags, cause):
    status, _, err = labs("score", *flags.split(), piped=text.encode())
    assert (status, cause in err) == (2, True), err


def test_too_few_lengths_and_samples_without_columns(labs):
    assert "fewer than 3 lengths" in labs("score", HIT, "--fit", "--plot", "a.png")[1]
    with pytest.raises(library.BadInput, match="name columns"):
        library.score(np.ones((2, 5)), by="solver")
    with pytest.raises(library.BadInput, match="scored twice"):
        library.fit(library.score([HIT]) + library.score([MISS]))
