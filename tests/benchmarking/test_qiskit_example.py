"""The QAOA of docs/benchmarking.md, as printed. `.ci/wheel` installs Qiskit for it."""

import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "benchmarking.md").read_text("utf-8")


@pytest.mark.slow
def test_the_qaoa_scores_as_the_page_says(capsys):
    pytest.importorskip("qiskit")
    code, shown = re.search(r"```python\n(.*?)```\s+```text\n(.*?)```", PAGE, re.DOTALL).groups()
    names = {}
    exec(code, names)
    printed, score = capsys.readouterr().out, names["score"]
    # Another Qiskit may draw other shots from the same seed.
    assert [line[:22] for line in printed.splitlines()] == [line[:22] for line in shown.splitlines()]
    assert score.hits == pytest.approx(int(re.search(r"hits +(\d+)", shown)[1]), rel=0.25)
    assert score.mean_energy == pytest.approx(float(re.search(r"mean energy +(\S+)", shown)[1]), rel=0.05)
