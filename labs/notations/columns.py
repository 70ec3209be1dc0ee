"""Which column of a table holds the sequences, and which state their lengths and energies."""

import re
from itertools import islice, zip_longest
from typing import NamedTuple

from labs.errors import BadInput, BadLine, excerpt
from labs.notations.choice import Values, choose, fitting
from labs.notations.codes import MAYBE, SURELY, looks
from labs.notations.forms import FORMS, Form, check_length
from labs.notations.names import role_of, words_in
from labs.notations.reading import Column, Hints, Table
from labs.sequences import canonical
from labs.summary import summarise

# With such a word, an energy is that of another sequence or of none, unless the sequence's name has it too.
_FOREIGN = re.compile("(opt|ref|init|max).*|known|target|published|expected|seed|mean|av.*|std|reached")
_OUR_JSON = (("energy", "sequences"), ("energy", "run_lengths"))


class Found(NamedTuple):
    table: Table
    column: Column
    values: Values
    form: Form
    signs: list[str]


def sequences_in(table: Table, hints: Hints, to_check: bool) -> Found:
    """Columns that hold the same classes, such as signs beside run lengths, count as one."""
    first, *others = (_read(table, column, hints, to_check) for column in _candidates(table, hints))
    for other in others:
        pairs = zip_longest(first.signs, other.signs, fillvalue="+")
        if not words_in(other.column.name) or any(a != b and canonical(a) != canonical(b) for a, b in pairs):
            both = f"{table.title(first.column)} and {table.title(other.column)}"
            raise BadLine(table.lines[0], f"both {both} hold sequences: pick one with --column")
    return first


def stated(table: Table, role: str, owner: Column) -> Column | None:
    """The column that states this of the sequences in `owner`: the nearest, and then the one named alike."""
    its_words, ranked = set(words_in(owner.name)), []
    for column in table.columns:
        words = set(words_in(column.name))
        if role_of(column.name) == role and not any(map(_FOREIGN.fullmatch, words - its_words)):
            nearness = not column.shared, column.path == owner.path
            ranked.append(((*nearness, len(words & its_words), "energies" not in words), column))
    rank, best = max(ranked, key=lambda pair: pair[0], default=((), None))
    if best and role in ("length", "energy"):
        is_of_each = role == "length" or (best.name, owner.name) in _OUR_JSON
        if any(r == rank and c.cells != best.cells for r, c in ranked) or (best.shared and not is_of_each):
            cause = f"it is unclear which {role} belongs to which sequence: state one beside each, or none"
            raise BadLine(table.lines[0], cause)
    return best


def _candidates(table: Table, hints: Hints) -> list[Column]:
    """The columns that surely hold sequences; or those that a length or flag allows; or the likeliest."""
    if not table.lines:
        raise BadInput("found no sequence")
    columns = table.picked(hints.column) if hints.column else table.columns
    sure, maybe = list[Column](), list[Column]()
    for column in columns:
        head = list(islice(filter(None, column.cells), 20))
        marks = [looks(cell, column.name) for cell in head] or [0]
        if max(marks) == SURELY:
            (sure if role_of(column.name) == "sequence" or min(marks) else maybe).append(column)
        elif column is columns[0] and not column.name:
            # Any digits may stand alone. Before a colon, 10 and 11 could as well be lengths as bits.
            roles = {role_of(other.name) or other.name for other in columns[1:]}
            are_bits = min(marks) == MAYBE and {*head} - {"10", "11"}
            maybe += [column] * (roles <= {"length", "energy", "entries", "format", *[":"] * bool(are_bits)})
    for column in [] if sure or len(columns) == 1 else columns[:100]:
        values, role = _values(table, column, hints, False), role_of(column.name)
        # A number may have the stated length as the sum of its digits, but few of them are 1, 2 or 3.
        digits = "".join(column.cells[:20]) * (role != "sequence")
        is_code = not digits.isdigit() or 2 * sum(map(digits.count, "123")) > len(digits) > 5
        if role in ("", "sequence", "merit") and (hints.form or (all(values.lengths) and is_code)):
            sure += [column] * bool(fitting(values, hints.form))
    if found := sure or (columns if hints.column and not columns[1:] else maybe[:1]):
        return found
    advice = "name it `sequence` in a header, or give --column or --format"
    raise BadLine(table.lines[0], f"found no column that surely holds sequences: {advice}")


def _read(table: Table, column: Column, hints: Hints, to_check: bool) -> Found:
    values, marks = _values(table, column, hints, to_check), stated(table, "format", column)
    form = hints.form or next((form for form in FORMS if marks and {*marks.cells} == {form}), None)
    if marks and not form and {"skew-half", "hex-padded-right"} & {*marks.cells}:
        raise BadInput("only some of the sequences state their format: keep one form in a file")
    if any("\f" in cell or (to_check and cell in ("", "-")) for cell in values.cells):
        values = cut if (cut := values.cut("\f|^-$")).cells else values
    has_gaps = all(values.lengths) and re.search(r"[\s;,]", "".join(head := values.cells[:1000]))
    if has_gaps and not fitting(values.taken(range(len(head))), form):
        cuts = (values.cut(between) for between in (r"[\n;]", r"[\n;,]", r"[\s;,]"))
        values = next((cut for cut in cuts if cut.cells and fitting(cut, form)), values)
    chosen, signs = choose(values, form)
    is_told = form or hints.column or role_of(column.name) == "sequence"
    if chosen == "runs" and not is_told and [*map(len, signs)] != values.lengths:
        # Only one code may stand alone, or as from `labs optima`, several of one length and one energy.
        figures = {summarise(each)[:2] for each in signs[:100]} if len({*signs}) > 1 else signs
        if len(figures) > 1 or not values.cells[0].isalnum():
            cause = "could be numbers or run lengths: for a code, give --format runs"
            raise BadLine(values.lines[0], f"{excerpt(values.cells[0])} {cause}")
    return Found(table, column, values, chosen, signs)


def _values(table: Table, column: Column, hints: Hints, with_energies: bool) -> Values:
    columns = stated(table, "length", column), stated(table, "energy", column) if with_energies else None
    lengths, energies = (table.numbers(each, True) if each else [None] * len(table.lines) for each in columns)
    lengths = [hints.length if length is None else length for length in lengths]
    check_length(max(filter(None, lengths), default=2))
    return Values(column.name, column.cells, range(len(lengths)), table.lines, lengths, energies)
