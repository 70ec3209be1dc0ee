"""Small files in the layouts of public ones. expected.tsv has the right result, and if a refusal will do."""

import csv
import json

import pytest

from tests import FIXTURES

ROWS = [
    row | {"file": FIXTURES / folder / row["file"]}
    for folder in ("inputs", "found")
    for row in csv.DictReader(
        (FIXTURES / folder / "expected.tsv").read_text("utf-8").splitlines(), delimiter="\t"
    )
]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file'].name} {row['arguments']}")
def test_each_file_gives_its_result(labs, row):
    status, out, err = labs(row["command"], str(row["file"]), "--json", *row["arguments"].split())
    figure = "{n}:{energy}" if row["command"] == "check" else "{n}:{success_probability:.3f}"
    found = " ".join(map(figure.format_map, json.loads(out or "[]")))
    allowed = [(int(row["exit"]), row["result"]), *[(2, "")] * (row["may_refuse"] == "yes")]
    assert (status, found) in allowed, err
    assert status == 1 or err.count("\n") == (status == 2), err
