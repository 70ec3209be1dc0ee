"""Tables, figures and the HTML report. docs/outputs.md describes them."""

from collections.abc import Sequence
from pathlib import Path

from labs.files import write_atomically
from labs.proof import Result
from labs.report import tables
from labs.report.rows import rows_of


def write_outputs(results: Sequence[Result], folder: Path) -> None:
    """Write optimality.csv, .md and .tex, and report.html. Each file is replaced whole."""
    from labs.report.page import as_html  # matplotlib is slow to import, and plain tables do without it

    rows = rows_of(results)
    writers = {
        "optimality.csv": tables.as_csv,
        "optimality.md": tables.as_markdown,
        "optimality.tex": tables.as_latex,
        "report.html": as_html,
    }
    for name, write in writers.items():
        write_atomically(folder / name, write(rows))
