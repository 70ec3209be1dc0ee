"""`labs best`, and the constructions behind it."""

import json
import random

import numpy as np
import pytest

import labs as library
from labs import heuristic, published, sequences, standing
from labs.heuristic import constructions
from labs.problem import Problem
from tests import naive


def plain_legendre_scan(n, primes):
    """Every rotation of each prime, with either sign at 0, each evaluated afresh."""
    for p in filter(lambda p: all(p % j for j in range(2, p)), primes):
        for at_zero in 1, -1:
            symbols = np.array([at_zero] + [1 if pow(j, p // 2, p) == 1 else -1 for j in range(1, p)])
            yield library.energy(symbols[np.add.outer(range(p), range(n)) % p]).min()


@pytest.mark.parametrize("n", [171, 200, 333])
def test_the_sliding_scan_equals_a_plain_one(n):
    found = constructions.legendre(Problem("ordinary", n))
    assert found[0].energy == min(plain_legendre_scan(n, range(n * 3 // 4, n * 6 // 5)))
    assert [built.energy for built in found] == [sequences.energy(built.signs) for built in found]


def test_a_source_names_its_prime_and_rotation():
    best = library.best(1024)
    assert best.source == "Legendre sequence of 971, rotated by 221"
    symbols = "".join("+" if pow(j, 485, 971) == 1 else "-" for j in range(1, 971))
    assert best.sequence in {naive.canonical(((zero + symbols) * 2)[221:][:1024]) for zero in "+-"}


def test_each_edit_has_its_energy():
    signs = "".join(random.Random(1).choices("+-", k=90))
    edits = list(constructions._edits(signs))
    wanted = [signs[1:], signs[:-1], *(signs + spin for spin in "+-"), *(spin + signs for spin in "+-")]
    assert {naive.canonical(edit) for _, edit in edits} == set(map(naive.canonical, wanted))
    assert all(energy == naive.energy(edit) for energy, edit in edits)


@pytest.mark.parametrize("n", [3, 14, 68, 161, *random.Random(0).sample(range(171, 600), 8), 601, 4001])
def test_the_best_is_what_it_says_and_no_table_beats_it(n):
    for skew in [False, True][: 1 + n % 2]:
        best, record = library.best(n, skew), published.known(Problem("skew" if skew else "ordinary", n))
        sidelobes = sequences.autocorrelation(best.sequence)
        assert (best.n, len(best.sequence), best.peak_sidelobe) == (n, n, max(map(abs, sidelobes)))
        assert library.best(n).energy <= best.energy == sum(c * c for c in sidelobes)
        assert sequences.is_skew(best.sequence) or not skew
        assert best.energy <= record.energy if record else best.status == "constructed"


@pytest.mark.parametrize(
    ("n", "energy", "status", "credit"),
    [
        (13, 6, "proved", "Packebusch"),
        (68, 250, "proved", "certificate"),
        (100, 578, "published", "Knauer"),
        (161, 1512, "published", "Gallardo"),
        (170, None, "constructed", "ends changed from length 169"),
        (173, 1598, "published", "Boskovic"),
        (255, 4031, "constructed", "ends changed from length 253"),
        (300, 6174, "constructed", "ends changed from length 301"),
    ],
)
def test_the_status_and_the_credit(labs, n, energy, status, credit):
    found = json.loads(labs("best", str(n), "--json")[1])
    assert (found["energy"], found["status"]) == (
        energy or published.known(Problem("ordinary", n)).energy,
        status,
    )
    assert credit in found["source"]
    assert found == vars(library.best(n))
    out = labs("best", str(n))[1]
    assert ("incomplete" in out) == (n > 170)
    assert "length right, energy right" in labs("check", piped=out.encode())[1]


def test_of_several_classes_it_gives_the_lowest_peak():
    peaks = [max(map(abs, naive.autocorrelation(signs))) for signs in library.known(47).sequences]
    assert library.best(47).peak_sidelobe == min(peaks) < max(peaks)


@pytest.mark.slow
def test_no_construction_beats_the_tables_where_none_is_tried():
    for problem, record in published.all_known().items():
        if not record.proved and problem.n <= published.SURVEYED:
            assert standing.constructed(problem).energy >= record.energy, problem


def test_check_and_score_compare_with_the_best_and_call_nothing_a_record(labs, monkeypatch):
    printed = published.known(Problem("ordinary", 255)).sequences[0]
    assert "above the least in our incomplete records, 4031" in labs("check", printed)[1]
    assert library.score([printed])[0].optimum == library.known(255).energy == 4031
    best = library.best(255).sequence
    monkeypatch.setattr(standing, "constructed", published.known)
    assert "below the least in our incomplete records" in labs("check", best)[1]


def test_every_length_has_a_prime_within_reach():
    sieve = np.ones(standing.LONGEST_CONSTRUCTED, bool)
    for j in range(2, 320):
        sieve[j * j :: j] = False
    fit_for_skew = np.flatnonzero(sieve & (np.arange(len(sieve)) % 4 == 1))
    assert np.diff(fit_for_skew[fit_for_skew < len(sieve) // 2]).max() <= 2 * constructions._PRIME_REACH
    assert np.diff(np.flatnonzero(sieve)).max() <= 2 * constructions._PRIME_REACH


def test_past_the_longest_length(labs):
    assert labs("best", "100001") == (
        2,
        "",
        "labs: we construct sequences up to length 100,000, not 100,001\n",
    )
    assert "no sequence of this length" in labs("check", piped=b"+" * 100_001)[1]


def test_the_search_starts_from_the_best_rotation():
    assert heuristic.search(Problem("ordinary", 511), 1).energy <= min(plain_legendre_scan(511, [479, 491]))
