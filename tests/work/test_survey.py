from dataclasses import replace

import pytest

from labs.errors import CheckFailed
from labs.ledger import folder
from labs.work.survey import survey
from tests import honest


def test_it_gives_what_is_proved_and_what_is_left(tmp_path):
    folder.add_proof(tmp_path, honest.proof(edges=(0, 64)))
    folder.add_proof(tmp_path, honest.proof(honest.SKEW))
    found = survey(tmp_path, pytest.fail)
    assert {problem: each.result().share for problem, each in found.items()} == {
        honest.ORDINARY: 0.25,
        honest.SKEW: 1,
    }
    assert [search.gaps for search in found[honest.ORDINARY].remaining("tree").searches] == [[range(64, 256)]]
    assert found[honest.SKEW].remaining().searches == []


def test_a_length_with_no_files_has_everything_left_and_nothing_is_written(tmp_path):
    (found,) = survey(tmp_path, pytest.fail, [honest.ORDINARY]).values()
    assert [search.gaps for search in found.remaining("tree").searches] == [[range(256)]]
    assert list(tmp_path.iterdir()) == []


def test_nothing_is_planned_on_top_of_engines_that_disagree(tmp_path):
    whole = honest.proof()
    folder.add_proof(tmp_path, honest.proof(engine="split"))
    folder.add_proof(tmp_path, replace(whole, sequences=whole.sequences[:-1]))
    found = survey(tmp_path, pytest.fail)[honest.ORDINARY]
    with pytest.raises(CheckFailed, match="disagree"):
        found.remaining("both")
