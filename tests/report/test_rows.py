import pytest

from labs import published
from labs.problem import Problem
from labs.report.rows import Row, rows_of, warning
from tests.report.examples import mixed_results, published_result, result_with

NINE_CLASSES = published.known(Problem("ordinary", 14)).sequences


@pytest.mark.parametrize(
    ("status", "known_energy", "known_proved", "expected"),
    [
        ("proved", 19, True, "agrees"),
        ("proved", 19, False, "agrees"),
        ("proved", 15, True, "DIFFERS"),
        ("proved", 15, False, "DIFFERS"),
        ("proved", 23, True, "DIFFERS"),
        ("proved", 23, False, "improves"),
        ("partial", 19, True, "reached"),
        ("partial", 15, True, "above"),
        ("partial", 23, True, "DIFFERS"),
        ("partial", 23, False, "improves"),
    ],
)
def test_energies_are_compared(status, known_energy, known_proved, expected):
    known = published.Known(known_energy, known_proved, NINE_CLASSES, "a paper")
    assert Row(published_result("ordinary", 14, status=status), known).comparison == expected


@pytest.mark.parametrize(
    ("status", "ours", "theirs", "known_proved", "expected"),
    [
        ("proved", 8, 9, True, "DIFFERS"),
        ("proved", 8, 9, False, "DIFFERS"),
        ("proved", 9, 8, True, "DIFFERS"),
        ("proved", 9, 8, False, "agrees"),
        ("partial", 8, 9, True, "reached"),
        ("partial", 9, 8, True, "DIFFERS"),
    ],
)
def test_classes_are_compared(status, ours, theirs, known_proved, expected):
    known = published.Known(19, known_proved, NINE_CLASSES[:theirs], "a paper")
    assert Row(result_with("ordinary", NINE_CLASSES[:ours], status=status), known).comparison == expected


def test_rows_are_ordered_and_only_a_proof_past_the_published_ones_is_a_first():
    rows = rows_of(mixed_results())
    assert [row.result.n for row in rows] == [9, 12, 14, 75, 101, 121]
    assert [row.result.n for row in rows if row.first_proof] == [121]


def test_the_warning_names_the_rows_that_differ():
    assert warning(rows_of(mixed_results())).endswith(": ordinary 12.")
    assert warning(rows_of([published_result("skew", 75)])) == ""


def test_unfinished_work_never_reads_as_whole():
    (row,) = rows_of([published_result("skew", 75, status="partial", share=0.99999)])
    assert row.status_text == "partial (99.9%)"


def test_classes_above_the_optimum_are_not_held_against_the_published_list():
    (row,) = rows_of([result_with("ordinary", [*NINE_CLASSES, "+" * 14])])
    assert row.comparison == "agrees"


def test_engines_agree_only_once_both_have_finished():
    results = [published_result("skew", 75, engine="both", status=status) for status in ("proved", "partial")]
    assert [row.engines_agree for row in rows_of(results)] == [True, False]
