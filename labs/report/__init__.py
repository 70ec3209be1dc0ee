"""Tables, figures and the HTML report. docs/outputs.md describes them."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal, get_args

from labs import notations
from labs.files import write_atomically
from labs.proof import Result
from labs.report import tables
from labs.report.rows import Row, rows_of

FILES = ("optimality.csv", "optimality.md", "optimality.tex", "report.html")
LEVELS = "levels.csv"

Format = Literal["text", "csv", "json", "markdown", "latex", "html", "svg", "png", "pdf", "sol"]
SUFFIXES: dict[str, Format] = {".md": "markdown", ".tex": "latex", **{f".{f}": f for f in get_args(Format)}}
_TABLES = {
    "text": tables.as_text,
    "csv": tables.as_csv,
    "json": tables.as_json,
    "markdown": tables.as_markdown,
    "latex": tables.as_latex,
}


def write_outputs(results: Sequence[Result], folder: Path, listed: Sequence[Result] = ()) -> None:
    """Each file is replaced whole. The first goes last, so that it vouches for the others."""
    rows = rows_of(results)
    write_atomically(folder / LEVELS, tables.levels_as_csv(listed))
    for name in reversed(FILES):
        write_atomically(folder / name, rendered(rows, SUFFIXES[Path(name).suffix]))


def is_current(results: Sequence[Result], folder: Path) -> bool:
    with suppress(OSError):
        return (folder / FILES[0]).read_bytes() == rendered(rows_of(results), "csv")
    return False


def rendered(rows: Sequence[Row], form: Format) -> bytes:
    """A file in any format but `sol`. An image is the merit-factor figure."""
    if form in _TABLES:
        return _TABLES[form](rows).encode(errors="replace")
    from labs.report import figures, page, style  # matplotlib is slow to import, and tables do without it

    if form == "html":
        return page.as_html(rows).encode(errors="replace")
    with style.figure(9, 5.6) as drawing:
        figures.draw_merit(drawing, rows)
        return style.rendered(drawing, form)


def write_solutions(rows: Sequence[Row], folder: Path) -> int:
    """Write one sequence of each row that has one as a QOBLIB file, and return how many files that made."""
    files = {_solution_name(row): row.result.sequences[0] for row in rows if row.result.sequences}
    for name, signs in files.items():
        write_atomically(folder / name, notations.write(signs, "sol"))
    return len(files)


def _solution_name(row: Row) -> str:
    """QOBLIB's `opt` means the best of all sequences, which a skew-symmetric proof does not show."""
    if row.result.kind == "skew":
        return f"labs{row.result.n:03}.skew.bst.sol"
    return f"labs{row.result.n:03}.{'opt' if row.proved and not row.differs else 'bst'}.sol"
