"""`make mutants` is too slow for CI. These keep its mutants from going stale."""

import ast

from labs.resources import ROOT
from mutants.__main__ import TEST_FOLDERS, kernels_using
from mutants.faults import all_mutants


def test_each_mutant_still_applies_and_changes_one_line():
    mutants = all_mutants()
    assert len({mutant.name for mutant in mutants}) == len(mutants) >= 40
    for mutant in mutants:
        source = (ROOT / mutant.file).read_text("utf-8")
        mutated = mutant.applied_to(source)
        assert ast.dump(ast.parse(mutated)) != ast.dump(ast.parse(source)), mutant.name
        assert (
            sum(old != new for old, new in zip(source.splitlines(), mutated.splitlines(), strict=True)) == 1
        )


def test_a_mutant_meets_the_kernels_that_use_its_file():
    files = "engines/tree/plan.py", "engines/split_skew/join.py", "vector/lanes.py", "ledger/merge.py"
    assert [len(kernels_using(f"labs/{file}")) for file in files] == [2, 2, 8, 0]


def test_the_tests_that_a_mutant_meets_exist():
    """pytest fails on a missing path, which would pass for a catch."""
    assert all((ROOT / "tests" / folder).exists() for folder in TEST_FOLDERS)
