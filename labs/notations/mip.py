"""A solver's solution file: the variables x#1 … x#N, among others and in any order."""

import re

from labs.errors import BadInput, BadLine, excerpt
from labs.notations.forms import check_length
from labs.notations.reading import Column, Hints, Table

# The model of `labs model` has these two, so that a solution states its own length and energy.
LENGTH_VARIABLE, ENERGY_VARIABLE = "labs_length", "labs_energy"
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?"
# `x#1 1`, `x[1] = 1`, `"x_1",1`, and the XML `name="x#1" index="0" value="1"`.
_VARIABLE = re.compile(
    rf"""(?i)(?<![^\s"',;])(x[#_\[(]?(\d{{1,9}})[\])]?|{LENGTH_VARIABLE}|{ENERGY_VARIABLE})"""
    rf"""(?:"[^<>]{{0,200}}?\bvalue="|(?! *[:=] *\S+ +[-+]?\d)[ \t"',;:=*]+)"""
    rf"""(?![01]{{2,}}\b(?<!10|11))({_NUMBER}|nan|inf)"""
)
# HiGHS can print a table with the name last: index, status, bounds, value, dual value, type.
_NAME_LAST = re.compile(r"(?m)^ *\d+ +(?:[A-Z]{2} +)?\S+ +\S+ +(\S+) .{0,99}(?:Continuous|Integer) +(\S+)")


def read_mip(text: str, hints: Hints) -> Table | None:
    """None if the text holds no such variables."""
    if hints.form not in (None, "mip") or not re.search(r"[xX](?<!\w.)[#_\[(]?\d|labs_|LABS_", text):
        return None
    text = _NAME_LAST.sub(r"\2 \1", re.sub(r"(?m)^ *#.*", "", text))
    if re.search(r"(?im)^ *subject to$", text):
        raise BadInput("this is a model: give the solution that a solver writes for it")
    values, stated = dict[int, int](), dict[str, int]()
    for match in _VARIABLE.finditer(text):
        value = float(match[3].replace(",", "."))
        whole = round(value) if abs(value) < 1e18 else 2
        if not match[2]:
            stated[match[1].lower()] = whole
        elif abs(whole) > 1 or abs(value - whole) > 1e-4 or values.setdefault(int(match[2]), whole) != whole:
            cause = f"{match[1]} is {excerpt(match[3])}: each x must be 0 or 1, in one solution to a file"
            raise BadLine(text.count("\n", 0, match.start()) + 1, cause)
    if len(values) + len(stated) < 2:
        return None
    length, first = stated.get(LENGTH_VARIABLE, hints.length), 0 if 0 in values else 1
    # Some solvers list only the variables that are not zero, and then the length must be stated.
    zeros_left_out = set(values.values()) <= {1}
    check_length(n := max(max(values, default=0) + 1 - first, (length or 0) * zeros_left_out))
    if len(values) < n and not (zeros_left_out and length):
        missing = next(index for index in range(first, first + n) if index not in values)
        raise BadInput(f"x#{missing} is missing: if the solver leaves out zeros, give --length")
    if {0, -1} <= set(values.values()):
        raise BadInput("the variables x are neither all bits nor all spins: both 0 and -1 occur")
    signs = "".join("+" if values.get(index) == 1 else "-" for index in range(first, first + n))
    cells = {"": signs, "format": "mip", "n": length, "energy": stated.get(ENERGY_VARIABLE)}
    return Table([0], [Column(name, [str(cell or "")]) for name, cell in cells.items()])
