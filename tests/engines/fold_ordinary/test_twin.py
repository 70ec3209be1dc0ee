"""The ordinary fold's kernel against its plain twin, and the twin against enumeration."""

import random

import numpy as np
import pytest

from labs import published, sequences
from labs.engines import finds
from labs.engines.finds import all_steps
from labs.engines.fold_ordinary import searcher, unfold
from labs.engines.fold_ordinary.family import Family
from labs.engines.fold_ordinary.kernel import NODES
from labs.engines.fold_ordinary.orbits import Orbits, list_leaders
from labs.engines.fold_ordinary.space import OrdinaryFoldSpace, leader
from labs.errors import BadInput
from labs.problem import Problem
from tests import naive
from tests.engines.fold_ordinary import plain
from tests.engines.searching import good_sequence, search, whole_list


def space_of(length):
    return OrdinaryFoldSpace(Problem("ordinary", length))


def by_kernel(searcher, position, bound):
    steps = [step for _, step in all_steps(searcher, range(position, position + 1), bound)]
    return sorted(signs for step in steps for signs in step.finds), sum(step.nodes for step in steps)


def leaders_at(space, position):
    orbits = Orbits.of(space)
    return orbits.leaders[: list_leaders(orbits, position)].tolist()


def by_twin(space, position, bound):
    n, leaders = space.half, leaders_at(space, position)
    supports = {
        sum((each >> ((c - j if r else c + j) % n if j % 2 else j) & 1) << j for j in range(n))
        for each in leaders
        for r, c in Family.of(n).members.tolist()
    }
    results = [plain.search_support(n, support, bound) for support in supports]
    return sorted(set().union(*(classes for classes, _ in results))), len(leaders) + sum(
        r[1] for r in results
    )


@pytest.mark.parametrize("length", range(4, 19, 2))
def test_the_twin_lists_what_enumeration_lists(length):
    space, bound = space_of(length), naive.loose_bound("ordinary", length, 100)
    found = [signs for position in range(space.size) for signs in by_twin(space, position, bound)[0]]
    assert sorted(found) == sorted(naive.classes("ordinary", length, bound))


def test_the_example_of_the_docs():
    assert {leader(5, support) for support in range(32)} == {0b0, 0b1, 0b11}
    assert plain.search_support(5, 0b0, 13) == plain.search_support(5, 0b1, 13) == (set(), 0)
    assert plain.search_support(5, 0b11, 13)[0] == naive.classes("ordinary", 10, 13)


def position_with(space, kernel, bound, nodes, chance):
    """One with a single family, since the twin is slow."""
    positions = (chance.randrange(space.size) for _ in range(10_000))
    alone = (each for each in positions if len(leaders_at(space, each)) == 1)
    return next(each for each in alone if by_kernel(kernel, each, bound)[1] in nodes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("length", "bound"),
    [(14, 400), (22, 70), (24, 90), (28, 110), (38, 190), (40, 170), (44, 170), (70, 270)],
)
def test_the_kernel_has_the_twins_classes_and_nodes(length, bound):
    space, chance = space_of(length), random.Random(length)
    kernel = space.searcher()
    position = position_with(space, kernel, bound, range(300, 20_000 if length < 50 else 800), chance)
    assert by_kernel(kernel, position, bound) == by_twin(space, position, bound)


def unfolded(circles, room, bound=10**6):
    """The images that the kernel keeps. Under the default bound, those are all that pass the first test."""
    n = circles.shape[1] // 2
    work, words = unfold.Batches.empty(n, 20_000), (circles.reshape(-1, 2, n) < 0) @ (1 << np.arange(n))
    lanes = np.linspace(0, unfold.BATCH - 1, len(circles)).round().astype(int)
    work.circles[room, lanes] = words[:, 0] | 1 << unfold.IN_USE
    work.circles[room, unfold.BATCH + lanes] = words[:, 1]
    unfold.unfold(work, n, room, bound)
    return sorted(work.candidates[: work.candidate_count[0]].tolist())


def circles_that_pass(length, room, generator):
    """So few do that it takes the kernel to find them. They come under a random shift and multiplier."""
    found, units = [], [a for a in range(length) if np.gcd(a, length) == 1]
    while len(found) < 3:
        found += unfolded(generator.choice((1, -1), (unfold.BATCH if room < 12 else 2, length)), room)
    moves = [generator.choice(units) * (generator.integers(length) + np.arange(length)) for _ in range(3)]
    return [
        np.take(circle, move, mode="wrap")
        for circle, move in zip(generator.permutation(found), moves, strict=False)
    ]


@pytest.mark.parametrize("length", [68, 70, 72, 74, 82, 84])
@pytest.mark.parametrize("room", [0, 1, 2, 3, 4, 5, 6, 7, 8, 15, 16, 31, 32], ids="room{}".format)
def test_each_variant_of_the_unfolding_passes_the_twins_images(length, room):
    generator = np.random.default_rng([length, room])
    circles = [
        each for near in (room, min(room + 1, 32)) for each in circles_that_pass(length, near, generator)
    ]
    expected = [image for circle in circles for image in plain.passing_images(circle, room).tolist()]
    assert unfolded(np.array(circles), room) == sorted(expected) != []


@pytest.mark.parametrize("length", [62, 64, 70, 84])
def test_an_image_is_kept_at_its_own_energy_and_no_lower(length):
    signs = good_sequence(Problem("ordinary", length), 0)
    spins, energy = sequences.to_spins(signs), naive.energy(signs)
    assert spins in unfolded(np.array([spins]), unfold.ROOMS - 1, energy)
    assert spins not in unfolded(np.array([spins]), unfold.ROOMS - 1, energy - 1)


@pytest.mark.parametrize(("length", "bound"), [(44, 200), (47, 200), (70, 400)])
def test_pauses_within_a_position_change_nothing(monkeypatch, length, bound):
    space = space_of(length)
    task = space.searcher(), space.owner(good_sequence(space.problem, 1)), bound
    expected, calls, search = by_kernel(*task), [], searcher.search
    monkeypatch.setattr(searcher, "EFFORT", 0)
    monkeypatch.setattr(searcher, "search", lambda *call: calls.append(1) or search(*call))
    assert by_kernel(*task) == expected
    assert expected[0] and len(calls) > 20


@pytest.mark.parametrize(("length", "bound"), [(84, 2000), (82, 10**9), (45, 10**9)])
def test_a_bound_that_is_too_loose_is_refused(length, bound):
    space = space_of(length)
    with pytest.raises(BadInput, match="lower the bound"):
        search(space.searcher(), space.size // 2, space.size, bound)


def test_a_full_buffer_drops_nothing(monkeypatch):
    expected = whole_list(space_of(36), 150)
    monkeypatch.setattr(finds, "CANDIDATE_CAPACITY", len(expected) // 2)
    assert whole_list(space_of(36), 150) == expected


@pytest.mark.slow
def test_the_most_symmetric_family_is_not_refused_under_the_best_known_energy():
    """Each part is one ring, so every odd lag is 0, and all 42 members are the same."""
    space, signs = space_of(83), "+" * 42 + "+-" * 21
    position, kernel = space_of(84).owner(signs), space.searcher()
    steps = all_steps(kernel, range(position, position + 1), published.known(space.problem).energy)
    assert next(step for _, step in steps if kernel._work.state[NODES] > 10_000).is_partial
