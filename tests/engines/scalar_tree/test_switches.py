import itertools
from dataclasses import fields, replace

import pytest

from labs.engines.scalar_tree.switches import MERTENS, PRESTWICH, Switches, parse_switches
from labs.errors import BadInput


def test_every_combination_is_read_back_from_its_names():
    for on in itertools.product([False, True], repeat=len(fields(Switches))):
        assert parse_switches(",".join(Switches(*on).names) or "none") == Switches(*on)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mertens", MERTENS),
        ("prestwich,no-template,find-one", replace(PRESTWICH, template=False, find_one=True)),
        ("find-one,mertens", replace(MERTENS, find_one=True)),
        (" Tight_Bound, residues,", Switches(tight_bound=True, residues=True)),
    ],
)
def test_a_list_is_read_from_left_to_right(text, expected):
    assert parse_switches(text) == expected


@pytest.mark.parametrize("text", ["", "templat", "no-mertens", "template;quartic"])
def test_an_unknown_switch_is_refused_with_the_choices(text):
    with pytest.raises(BadInput, match=r"no switch .* tight-bound, cancellations"):
        parse_switches(text)
