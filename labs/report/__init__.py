"""Tables, figures and the HTML report. docs/outputs.md describes them."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from labs.files import write_atomically
from labs.proof import Result
from labs.report import tables
from labs.report.rows import rows_of

FILES = ("optimality.csv", "optimality.md", "optimality.tex", "report.html")


def write_outputs(results: Sequence[Result], folder: Path) -> None:
    """Each file is replaced whole. The first goes last, so that it vouches for the others."""
    from labs.report.page import as_html  # matplotlib is slow to import, and plain tables do without it

    rows, writers = rows_of(results), (tables.as_csv, tables.as_markdown, tables.as_latex, as_html)
    for name, write in reversed([*zip(FILES, writers, strict=True)]):
        write_atomically(folder / name, write(rows))


def is_current(results: Sequence[Result], folder: Path) -> bool:
    with suppress(OSError):
        return (folder / FILES[0]).read_bytes() == tables.as_csv(rows_of(results)).encode(errors="replace")
    return False
