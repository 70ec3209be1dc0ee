"""Read an input: find its shape, which gives a table; then its column of sequences; then their form."""

import re
from itertools import islice

from labs.notations.columns import Found, sequences_in
from labs.notations.lines import read_lines
from labs.notations.literals import OPENING, read_literals
from labs.notations.mip import read_mip
from labs.notations.reading import Column, Hints, Table
from labs.notations.tables import read_table
from labs.text import MAX_BYTES, decode, plain

# An argument may be any word, or have its runs apart, or its signs or bits in short groups.
_GROUPS = r"(?!- \S{3})[+-]{1,10}( +[+-]+)+|([01]{2,10} )+[01]{1,10}"
_ARGUMENT = re.compile(rf"({_GROUPS})|\w+|[\d ,;]+|\w( \w\w?)+")


def read(data: str | bytes, hints: Hints, is_argument: bool = False) -> Found:
    """Every sequence in a text or in a file's bytes, and at least one. Nothing stated is trusted."""
    text = plain(data).strip() if isinstance(data, str) and is_argument and not hints.column else ""
    if (match := _ARGUMENT.fullmatch(text)) or (hints.length and re.fullmatch(r"[\da-fA-F ]+", text)):
        is_grouped = match and match[1] and not hints.length
        table = Table([1], [Column("", [text.replace(" ", "") if is_grouped else text])])
        return sequences_in(table, hints._replace(column="1"), to_check=True)
    return sequences_in(table_in(data, hints), hints, to_check=True)


def table_in(data: str | bytes, hints: Hints) -> Table:
    if isinstance(data, bytes) and data.startswith(b"\x93NUMPY") and len(data) <= MAX_BYTES:
        from labs.notations.arrays import texts_of  # numpy is slow to import

        return Table([0] * len(texts := texts_of(data)), [Column("sequence", texts)])
    text = decode(data, "this") if isinstance(data, bytes) else plain(data)
    if "```" in text or "+\n|" in text:  # the fence of Markdown, and the frame of a table
        text = re.sub(r"(?m)^(```\w*|(\+[-=]+)+\+(?=\n\|)|(?<=\|\n)(\+[-=]+)+\+) *$", "", text)
    for at, line in enumerate(islice(re.finditer("(?m)^.{0,100000}", text), 1000)):
        if opening := OPENING.match(text, line.start(), line.start() + 10_000):
            return read_literals(text, opening.end(), hints)
        if table := read_table(text, at, line[0], hints):
            return table
    return read_mip(text, hints) or read_lines(text, hints)
