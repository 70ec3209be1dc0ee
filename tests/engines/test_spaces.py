import hashlib
import random

import pytest

from labs import sequences
from labs.engines import space_for, space_named, spaces_for
from labs.engines.registry import NUMBERINGS
from labs.errors import BadInput
from labs.problem import Problem
from tests.engines.searching import LONGEST, each_numbering


def random_sequence(problem, generator):
    free = "".join(
        "+-"[int(bit)] for bit in f"{generator.getrandbits(problem.free_spins):0{problem.free_spins}b}"
    )
    return sequences.from_skew_half(free) if problem.skew else free


def spaces(entry):
    lengths = range(3, entry.longest + 1, 2 if entry.kind == "skew" else 1)
    return [space_named(Problem(entry.kind, n), entry.name) for n in lengths]


@each_numbering
def test_every_member_of_a_class_has_the_same_owner(entry):
    generator = random.Random(0)
    for space in spaces(entry):
        (owner,) = {
            space.owner(image) for image in sequences.images(random_sequence(space.problem, generator))
        }
        assert 0 <= owner < space.size


DIGESTS = {
    ("tree-1", "ordinary"): "3c843d1dd77c5538",
    ("tree-1", "skew"): "d2e247deedc9079c",
    ("split-ordinary-1", "ordinary"): "8b2c38447f419d29",
    ("split-skew-1", "skew"): "b41d5f540276c04c",
    ("split-ordinary-2", "ordinary"): "bd61ffd8700c0ab9",
    ("split-skew-2", "skew"): "35d300c028e98649",
    ("fold-skew-1", "skew"): "80a9e41dd83249e6",
    ("fold-ordinary-1", "ordinary"): "46789eb5f7a46dd1",
}


def test_no_released_numbering_is_removed():
    assert set(DIGESTS) == {(entry.name, entry.kind) for entry in NUMBERINGS}


def test_no_current_space_inherits_from_a_retired_one():
    retired = tuple(entry.space for entry in NUMBERINGS if not entry.current)
    assert retired
    assert [entry.name for entry in NUMBERINGS if entry.current and issubclass(entry.space, retired)] == []


@each_numbering
def test_a_released_numbering_never_changes(entry):
    """Stored ranges mean these positions. A better numbering needs a new name."""
    generator = random.Random(1)
    owners = [
        (s.size, s.owner(random_sequence(s.problem, generator))) for s in spaces(entry) for _ in range(20)
    ]
    assert hashlib.sha256(repr(owners).encode()).hexdigest()[:16] == DIGESTS[entry.name, entry.kind]


@pytest.mark.parametrize(("engine", "kind"), LONGEST)
def test_a_length_past_the_limit_is_refused(engine, kind):
    with pytest.raises(BadInput, match=f"reaches {kind} {LONGEST[engine, kind]}"):
        space_for(Problem(kind, LONGEST[engine, kind] + 2), engine)


def test_auto_is_the_fold_at_long_even_lengths_that_it_reaches_and_else_the_split():
    for n in range(41, 97):
        engine = "fold" if n in range(46, 85, 2) else "split"
        assert space_for(Problem("ordinary", n), "auto").engine == engine


def test_both_is_the_split_and_the_fold_at_long_ordinary_lengths():
    for n in range(41, 85):
        assert [space.engine for space in spaces_for(Problem("ordinary", n), "both")] == ["split", "fold"]


def test_auto_is_the_fold_at_long_skew_lengths_and_both_adds_the_split():
    for problem in (Problem("skew", n) for n in range(57, 162, 2)):
        assert space_for(problem, "auto").engine == "fold"
        assert [space.engine for space in spaces_for(problem, "both")] == ["split", "fold"]
