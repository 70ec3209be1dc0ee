"""Random records in each shape, with columns of other numbers, titles and stray lines: right or refused."""

import json
import random

import pandas as pd
import pytest

import labs
from labs import sequences
from labs.errors import BadInput
from labs.notations import Hints, read, write
from tests import naive

TITLES = [
    "Results of the search",
    "Barker codes, 1953",
    "Run 11 of 2026-10-01",
    "Optimal sequences up to N=66",
]
STRAYS = [
    "timeout",
    "40",
    "13 6",
    "see [4]",
    "1234 5678",
    "+++-+oops+-+",
    "Energy: 9",
    "-" * 30,
    "1101 shots",
]
SETTINGS = ["seed", "runtime", "steps", "trial"]
UNKNOWN = ["alpha", "shots", "tally", "budget"]


def delimited(separator, start="", end="", rule=None):
    def written(names, rows):
        quote = (lambda cell: f'"{cell}"' if "," in cell else cell) if separator == "," else str
        lines = [start + separator.join(quote(str(cell)) for cell in row) + end for row in [names, *rows]]
        return [lines[0], *[rule] * bool(rule), *lines[1:]]

    return written


def framed(method, **options):
    return lambda names, rows: getattr(pd.DataFrame(rows, columns=names), method)(**options).splitlines()


def records(names, rows):
    return [dict(zip(names, row, strict=True)) for row in rows]


def statements(between):
    def written(names, rows):
        texts = [[f"{name}: {cell}" for name, cell in record.items()] for record in records(names, rows)]
        return [line for text in texts for line in between.join(text).split("\n")]

    return written


def keyed(names, rows):
    entries = {str(record.pop("sequence")): record | {"seed": 1} for record in records(names, rows)}
    return json.dumps(entries, indent=1).splitlines()


def labelled(names, rows):
    rest = (
        ", ".join(f"{k}={v}" for k, v in each.items() if k != "sequence") for each in records(names, rows)
    )
    return [f"Run {at}: {row[names.index('sequence')]} ({next(rest)})" for at, row in enumerate(rows, 1)]


SHAPES = {
    "csv": delimited(","),
    "semicolons": delimited(";"),
    "tsv": delimited("\t"),
    "markdown": delimited(" | ", "| ", " |", "|---|---|"),
    "latex": delimited(" & ", "", r" \\", r"\hline"),
    "aligned": framed("to_string"),
    "json": lambda *table: json.dumps({"results": records(*table)}, indent=1).splitlines(),
    "json lines": lambda *table: [json.dumps(record) for record in records(*table)],
    "json lists": lambda names, rows: [json.dumps(dict(zip(names, zip(*rows, strict=True), strict=True)))],
    "json keys": keyed,
    "pandas": framed("to_json"),
    "pandas split": framed("to_json", orient="split"),
    "python": lambda *table: [repr(records(*table))],
    "statements": statements("\n"),
    "statements on a line": statements(", "),
    "labels": labelled,
    "no header": lambda names, rows: delimited("\t")(names, rows)[1:],
}
UNNAMED = ("json keys", "labels", "no header")


def random_file(chance, shape, is_clean):
    """The text, its sequences, the energy that it states for each, and their counts."""
    n, size = chance.randint(7, 24), chance.randint(1, 5)
    listed = list({"+--" + "".join(chance.choices("+-", k=n - 4)) + "+": 0 for _ in range(size)})
    form = chance.choice(
        ["signs", "bits", "spins"] + ["runs", "hex"] * (shape not in UNNAMED or not is_clean)
    )
    columns = {"sequence": [write(signs, form) for signs in listed]}
    if chance.random() < 0.5:
        columns["N"] = [n] * len(listed)
    if chance.random() < 0.5:
        columns["energy"] = [naive.energy(signs) + 4 * (chance.random() < 0.2) for signs in listed]
    if chance.random() < 0.5 and shape != "no header":
        columns[chance.choice(["count", "weight"])] = [chance.choice([1, 10, 11, 900]) for _ in listed]
    for name in chance.sample(
        SETTINGS + UNKNOWN * (not is_clean), chance.randint(shape in ("aligned", "latex"), 3)
    ):
        numbers = chance.choice([[10, 11, 100, 1000, 101], range(1, 99999), [0.25, 1.125, 3.0], [0, 1]])
        columns[name] = chance.choices(numbers, k=len(listed))
    names = chance.sample(list(columns), len(columns))
    lines = SHAPES[shape](names, list(zip(*map(columns.get, names), strict=True)))
    if not is_clean and chance.random() < 0.6:
        lines.insert(chance.randint(0, len(lines)), chance.choice(STRAYS))
    if chance.random() < 0.5:
        lines[:0] = [chance.choice(TITLES), ""]
    energies = columns.get("energy") if shape != "no header" else None
    return "\n".join(lines), listed, energies, columns.get("count", columns.get("weight", [1] * len(listed)))


@pytest.mark.parametrize("shape", SHAPES)
def test_each_file_is_read_right_or_refused(shape):
    chance = random.Random(shape)
    for round_ in range(120):
        is_clean = round_ % 3 == 0 and shape != "no header"
        text, listed, energies, counts = random_file(chance, shape, is_clean)
        try:
            found = read(text, Hints())
        except BadInput:
            assert not is_clean, text
            continue
        assert found.signs == listed, text
        assert not energies or found.values.energies == energies, text
        try:
            (score,) = labs.score(text)
        except BadInput:
            assert not is_clean or "0x" in text, text
            continue
        # With no header, one whole number beside each sequence is its count.
        if shape != "no header" or "beside" not in score.counted:
            mean = sum(c * sequences.energy(s) for c, s in zip(counts, listed, strict=True)) / sum(counts)
            assert (score.shots, score.mean_energy) == (sum(counts), pytest.approx(mean)), text
