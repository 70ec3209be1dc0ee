"""Results as QOBLIB solution files."""

from collections.abc import Sequence
from pathlib import Path

from labs import notations
from labs.files import write_atomically
from labs.report.rows import Row


def write_solutions(rows: Sequence[Row], folder: Path) -> int:
    """Write one sequence of each row that has one, and return how many files that made."""
    files = {_file_name(row): row.result.sequences[0] for row in rows if row.result.sequences}
    for name, signs in files.items():
        write_atomically(folder / name, notations.write(signs, "sol"))
    return len(files)


def _file_name(row: Row) -> str:
    """QOBLIB's `opt` means the best of all sequences, which a skew-symmetric proof does not show."""
    if row.result.kind == "skew":
        return f"labs{row.result.n:03}.skew.bst.sol"
    return f"labs{row.result.n:03}.{'opt' if row.proved and not row.differs else 'bst'}.sol"
