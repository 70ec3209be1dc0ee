"""Read a solver's solution file: the variables x#1 … x#N, among others and in any order."""

import math
import re
from contextlib import suppress

from labs.errors import BadInput
from labs.notations.forms import check_length
from labs.notations.reading import BadLine, Line, Reading, excerpt

# The model of `labs model` has these two, so that a solution states its own length and energy.
LENGTH_VARIABLE, ENERGY_VARIABLE = "labs_length", "labs_energy"

# `x#1 1`, `x[1] = 1`, `"x_1",1`, and the XML `name="x#1" index="0" value="1"`.
_VARIABLE = re.compile(
    rf"""(?:^|[\s"',;])(x[#_\[(]?(\d{{1,9}})[\])]?|{LENGTH_VARIABLE}|{ENERGY_VARIABLE})"""
    r"""(?:"[^<>]{0,200}?\bvalue="|[\s"',;:=*]+)([^\s"';]+)""",
    re.IGNORECASE,
)
# HiGHS can print a table with the name last: index, status, bounds, value, dual value, type.
_NAME_LAST = re.compile(r"\d+ +(?:[A-Z]{2} +)?\S+ +\S+ +(\S+) .{0,99}(?:Continuous|Integer) +(\S+)")
_MAY_HOLD_ONE = re.compile("x|labs_", re.IGNORECASE)
_TOLERANCE = 1e-4
_SIGNS = {1: "+", 0: "-", -1: "-"}


def read_mip(lines: list[Line], length: int | None) -> Reading | None:
    """None if the lines hold no such variables."""
    found = [
        (line, match) for line, text in lines if _MAY_HOLD_ONE.search(text) for match in _variables(text)
    ]
    # Names such as x1 also head columns, and label whole sequences.
    if len(found) < 2 or not any(re.match(r"[-+.]?\d", match[3]) for _, match in found):
        return None
    if any(text.lower() == "subject to" for _, text in lines):
        raise BadInput("this is a model: give the solution that a solver writes for it")
    stated = {
        match[1].lower(): round(_number(line, match[1], match[3])) for line, match in found if not match[2]
    }
    length = stated.get(LENGTH_VARIABLE, length)
    values: dict[int, int] = {}
    for line, match in (pair for pair in found if pair[1][2]):
        index, value = int(match[2]), _rounded(line, match[1], match[3])
        if values.setdefault(index, value) != value:
            raise BadLine(line, f"{match[1]} has two different values: keep one solution in a file")
    if {0, -1} <= set(values.values()):
        raise BadInput("the variables x are neither all bits nor all spins: both 0 and -1 occur")

    first = 0 if 0 in values else 1
    n = max(values, default=0) + 1 - first
    # Some solvers list only the variables that are not zero, and then the length must be stated.
    zeros_left_out = set(values.values()) <= {1}
    if zeros_left_out and length:
        n = max(n, length)
    check_length(n)
    if len(values) < n and not (zeros_left_out and length):
        missing = next(index for index in range(first, first + n) if index not in values)
        advice = ": if the solver leaves out zeros, give --length" if zeros_left_out else ""
        raise BadInput(f"x#{missing} is missing{advice}")
    signs = "".join(_SIGNS[values.get(index, 0)] for index in range(first, first + n))
    return Reading(signs, found[0][0], length, stated.get(ENERGY_VARIABLE), form="mip")


def _variables(text: str) -> list[re.Match[str]]:
    if row := _NAME_LAST.fullmatch(text):
        text = f"{row[2]} {row[1]}"
    return [] if text.startswith("#") else list(_VARIABLE.finditer(text))


def _number(line: int, name: str, text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(value := float(text.rstrip(",}").replace(",", "."))):
            return value
    raise BadLine(line, f"{name} is {excerpt(text)}, which is not a number")


def _rounded(line: int, name: str, text: str) -> int:
    value = _number(line, name, text)
    for whole in _SIGNS:
        if abs(value - whole) <= _TOLERANCE:
            return whole
    raise BadLine(line, f"{name} is {excerpt(text)}, which is neither 0 nor 1")
