import itertools

import pytest

from labs import published, sequences
from labs.errors import BadInput
from labs.heuristic import first_incumbent, rounds, search
from labs.heuristic.starts import resized
from labs.problem import Problem
from tests import naive

SMALL = [Problem("ordinary", n) for n in range(3, 19)] + [Problem("skew", n) for n in range(3, 36, 2)]


@pytest.mark.parametrize("problem", SMALL, ids=str)
def test_a_short_budget_finds_an_enumerated_optimum(problem):
    optima = naive.classes(problem.kind, problem.n, naive.optimum(problem.kind, problem.n))
    assert first_incumbent(problem, 0.002) in optima


@pytest.mark.parametrize(
    "problem", [Problem("ordinary", 40), Problem("ordinary", 66), Problem("skew", 75)], ids=str
)
def test_it_reaches_the_published_optimum(problem):
    """Ordinary 66 is in reach only because its optimum is a skew-symmetric sequence and one more spin."""
    known = published.known(problem)
    assert search(problem, 30_000_000, target=known.energy).signs in known.sequences


@pytest.mark.parametrize("kind, n", [("ordinary", 50), ("ordinary", 91), ("ordinary", 160), ("skew", 99)])
def test_the_steps_of_any_round_repeat_it(kind, n):
    problem = Problem(kind, n)
    history = list(itertools.islice(rounds(problem, 10**9, seed=5), 7))
    assert [search(problem, found.steps, seed=5) for found in history] == history
    assert [found.energy for found in history] == sorted(
        (naive.energy(f.signs) for f in history), reverse=True
    )


@pytest.mark.parametrize("kind, n", [("ordinary", 50), ("ordinary", 160), ("skew", 99)])
def test_it_goes_on_from_any_place_as_if_it_had_not_stopped(kind, n):
    problem = Problem(kind, n)
    history = list(rounds(problem, 100_000, seed=5))
    for index, found in enumerate(history[:-1], 1):
        assert list(rounds(problem, 100_000, seed=5, place=found.place)) == history[index:]
    cut_short = search(problem, history[3].steps - 40, seed=5)
    assert list(rounds(problem, 100_000, seed=5, place=cut_short.place)) == history[3:]


@pytest.mark.parametrize(
    ("kind", "n", "rounds_and_sum"),
    [("ordinary", 51, (22, 3550)), ("skew", 201, (18, 59984)), ("skew", 99, (13, 8773))],
)
def test_a_seed_keeps_its_released_path(kind, n, rounds_and_sum):
    """A printed `--seed S --steps K` must go on repeating its result. These are from version 0.1."""
    found = list(rounds(Problem(kind, n), 3_000_000, seed=5))
    assert (len(found), sum(each.energy for each in found)) == rounds_and_sum


def test_a_seed_keeps_its_path_from_the_rotated_legendre_starts():
    found = list(rounds(Problem("ordinary", 160), 3_000_000, seed=5))
    assert (len(found), sum(each.energy for each in found)) == (26, 52496)


def test_the_steps_to_a_target_repeat_it():
    problem = Problem("ordinary", 45)
    found = search(problem, 10**8, target=150)
    assert found.energy <= 150
    assert search(problem, found.steps) == found


def test_seeds_differ():
    assert len({search(Problem("skew", 101), 1000, seed=seed).signs for seed in range(5)}) == 5


@pytest.mark.parametrize("kind, n", [("ordinary", 3), ("ordinary", 44), ("ordinary", 45), ("skew", 45)])
def test_no_budget_still_gives_a_sequence(kind, n):
    assert len(first_incumbent(Problem(kind, n), 0)) == n


@pytest.mark.parametrize("kind", ["ordinary", "skew"])
def test_long_lengths_start_from_legendre_sequences(kind):
    found = search(Problem(kind, 501), 1)
    assert sequences.merit_factor(501, naive.energy(found.signs)) > 5.5
    assert kind == "ordinary" or sequences.is_skew(found.signs)


def test_too_long_a_length_is_refused():
    with pytest.raises(BadInput, match="up to 2001"):
        search(Problem("ordinary", 2002), 1)


@pytest.mark.parametrize("n", [11, 12, 13, 14, 15])
def test_resizing_takes_the_best_change_at_the_ends(n):
    barker = "+++++--++-+-+"
    everything = map("".join, itertools.product("+-", repeat=n))
    options = [signs for signs in everything if signs in barker or barker in signs]
    assert resized(barker, n) in options
    assert naive.energy(resized(barker, n)) == min(map(naive.energy, options))
