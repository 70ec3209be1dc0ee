"""How often each sample came up: by a name, by a flag, or by the one number beside each sequence."""

import re

from labs.errors import BadLine
from labs.notations.codes import SURELY, looks
from labs.notations.columns import Found
from labs.notations.names import COUNTS, role_of, words_in
from labs.notations.reading import Column
from labs.summary import summarise

ONCE = "each record once"
_NUMBER = re.compile(r"[+x]?[\d.,' ]+([eE][+-]?\d+)?%?$")


def counts_of(found: Found, wanted: str | None) -> tuple[list[float], str]:
    """The count of each sequence, and how it was counted."""
    columns = _rivals(found) if not wanted else [] if wanted.lower() == "none" else found.table.picked(wanted)
    if not columns:
        return [1] * len(found.signs), ONCE
    table, column = found.table, columns[-1]
    is_sure = wanted or (not columns[1:] and role_of(column.name) == "count")
    if is_sure or (not columns[1:] and column.name in ":" and not found.column.name):
        counts = list(map(table.numbers(column, False).__getitem__, found.values.rows))
        if is_sure or _are_counts(counts, found.signs, column.name == ":"):
            return counts, f"by {table.title(column)}" if is_sure else "by the number beside each sequence"
    flags = "".join(f"--counts {table.title(each).removeprefix('column ')}, " for each in columns[:5])
    raise BadLine(table.lines[0], f"a number may or may not be a count: give {flags}or --counts none")


def _rivals(found: Found) -> list[Column]:
    """The columns with the best name for a count, or else all whose numbers could be counts."""
    index = "", [str(row) for row in range(min(100, len(found.table.lines)))]
    others = [c for c in found.table.columns if c is not found.column]
    named = [(c, " ".join(words_in(c.name))) for c in others if role_of(c.name) == "count"]
    ranks = [[c for c, name in named if re.search(rf"\b({nouns})\b", name)] for nouns in COUNTS]
    after_colon = [c for c in others if c.name == ":" and not found.column.name]
    rest = [c for c in others if any(map(_NUMBER.match, c.cells[:100])) and (c.name, c.cells[:100]) != index]
    unknown = [c for c in rest if role_of(c.name) in ("", "sequence") and looks(c.cells[0], c.name) < SURELY]
    return next(filter(None, [*ranks, after_colon]), unknown)


def _are_counts(numbers: list[float], signs: list[str], follow_colons: bool) -> bool:
    """Numbers with no name must be whole or probabilities, and no energies, lengths or numbers of rows."""
    are_whole, total = not any(number % 1 for number in numbers), sum(numbers)
    pairs = list(zip(numbers[:100], signs[:100], strict=True))
    are_energies = 2 * sum(number == summarise(each).energy for number, each in pairs) > len(pairs)
    if follow_colons:
        return (are_whole or total < 1.02) and not (are_energies and signs[1:])
    are_rows = all(number == row for row, (number, _) in enumerate(pairs, 1))
    is_other = are_energies or are_rows or all(number == len(each) for number, each in pairs)
    return (are_whole or abs(total - 1) < 0.02) and len(set(signs)) == len(signs) and not is_other
