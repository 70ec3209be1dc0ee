"""Cut one line of free text into values, each with the words before it as its name."""

import re
from collections.abc import Iterator

from labs.notations.codes import WRAPPING, fits, words_of
from labs.notations.fields import STATEMENTS, energy_of, sequence_fields
from labs.notations.lines import SPIN_WORDS, is_one_value
from labs.notations.names import role_of
from labs.notations.reading import Field, Hints, Record
from labs.sequences import from_runs

_PLAINER = [
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in {
        r"\b\d{4}-\d\d-\d\d(?:T(?=\d))?|\b\d\d?:\d\d:\d\d(?:[.,]\d+)?Z?": " ",
        r"^\d{1,4}[.)]\s(?!.*\d\.(?!\d))|\*\*|[`$]": " ",
        r"\b(?:np|numpy)\.(?:u?int|float|bool_?)\d*\(([-\w.]+)\)": r"\1",
        r"""["']([-+]|[-+]?[01])["']""": r"\1",
        rf"{WRAPPING.pattern.replace('|^=', '')}|\bc\(": " ",
        r"\b\d+'b(?=[01])": "0b",
        r"(?<=['\"])([01]+) ([01]+)(?: ([01]+))?(?=['\"]: ?\d)": r"\1\2\3",
        r"<-(?=\s)|(?<=\s)->|=>|→": ":",
    }.items()
]
_END = r"(?=[\s,;|&:=()\[\]{}\"'`$<>⟩‘’“”]|$)"
# It starts like a number or with signs, or it is a code with few letters.
_VALUE = (
    rf"(?:[-+]?\.?\d[\w.+%-]*+|[-+]++(?:\w++[-+]\S*+)?|true|false|\.\.\.|…"
    rf"|(?:[a-z]\d\d(?:\d\w*+|(?=\W*$))|(?=[a-f]*+\d)[\da-f]{{4,}}+)(?!\s*[:=]))\.?{_END}"
)
_TOKEN = re.compile(
    rf"(?P<counted>(?!1[01]\s*:\s*\d{{5}})(?:[01]{{2,}}+|[-+]{{2,}}+))[\"'>⟩]?\s*:\s*(?P<shots>\d{{1,9}}+(?:,\d{{3}}(?![\d:]))*+(?:\.\d++)?(?:e-\d++)?){_END}(?!\s*[-+\d]{{1,2}}\b(?!:)|,\s*[-+]?\d\b)"
    rf"|(?P<values>{_VALUE}(?:[\s,;|&]++(?![01]{{2,}}+\s*:){_VALUE})*+)"
    r"|(?P<word>[^\s,;|&:=()\[\]{}\"'`$<>⟩‘’“”]++)|(?P<mark>\S)",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    r"(\d{1,3}(?:,\d{3})+(?!\d)|\d+,\d+(?![\d,])(?=\s|$)|[^\s,;|&]+?)\.*(?:[\s,;|&]+|$)(.*)", re.DOTALL
)
_WORD = re.compile(r"\b(?![a-f]+\b)(?!true|false)[a-z]{3}|[^\W\x00-\x7f]|[:=]|^[elnf] ", re.IGNORECASE)
_SPINS = re.compile(
    r"((?<![^\s,;])(?:(?:[-+]+(?:[ ,;]+|$)){2,}|(?:[-+]?[01](?:[ ,;]+|$)){2,}|(?:[01]{4,10} )+[01]{1,10}$))"
)
_INDEXED_SPINS = re.compile(r"\{0: -?[01](?:, \d+: -?[01])++\}")
_ENCLOSED = re.compile(r"""\[[^][]*\]|\([^()[]*\)|\{[^{}]*\}|"[^"]*"|'[^']*'""")
_LONGEST_ROW = 100_000
_SHORTEST_UNDER_A_LABEL = 5


def fields_of(text: str, hints: Hints) -> list[Field]:
    if len(text) > _LONGEST_ROW and re.fullmatch(r"\[?[-+01 ,]*\]?", text):  # the patterns below are slow
        return [Field("", text, True)]
    for pattern, plain in _PLAINER:
        text = pattern.sub(plain, text)
    text = _INDEXED_SPINS.sub(_as_list, text).strip()
    is_bare = not _WORD.search(text)
    if is_bare and not re.search(r"""[\])}"'`][\s,;]*[-+\w\[({"'`]|[-+\w][\s,]*[\[({"'`]|;.*\]""", text):
        return _bare(text, hints) if words_of(text) else []
    if is_bare and re.search(r"\d", _ENCLOSED.sub("", text)) and len(text) < _LONGEST_ROW:
        return _bare("|".join(re.findall(rf"{_ENCLOSED.pattern}|[^\s,;&|]+", text)), hints)
    fields = list(_labelled(text, hints))
    loose = [field for field in fields if role_of(field.name) not in STATEMENTS]
    is_last_and_alone = (
        len(loose) == 1 and loose[0] is fields[-1] and not loose[0].name and len(loose[0].text) > 2 - is_bare
    )
    if (is_last_and_alone and (is_bare or len(fields) > 1) and "." not in loose[0].text) or (
        is_bare and not any(is_number(field.text) for field in fields)
    ):
        return [field._replace(is_sequence=role_of(field.name) not in STATEMENTS) for field in fields]
    return fields


def _as_list(spins: re.Match[str]) -> str:
    """A sample as D-Wave's tools print it: `{0: 1, 1: -1}`."""
    indices, values = zip(*re.findall(r"(\d+): (-?\d)", spins[0]), strict=True)
    return f"[{' '.join(values)}]" if indices == tuple(map(str, range(len(values)))) else spins[0]


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(?:\d{1,4}|\d*\.\d+(?:e[-+]?\d+)?)", text))


def _labelled(text: str, hints: Hints) -> Iterator[Field]:
    words: list[str] = []
    before_bracket = words
    last_name, last_mark, is_assigned, was_assigned = "", "", False, False
    for token in _TOKEN.finditer(text):
        if token["word"]:
            # A word after `=` is a value, unless it turns out to be the next name.
            words = [*([] if is_assigned or was_assigned else words[-8:]), token["word"]]
            is_assigned, was_assigned = False, is_assigned and last_mark != ":"
        elif token["mark"]:
            last_mark = token["mark"]
            is_assigned |= last_mark in ":="
            if last_mark == "(":
                before_bracket = words
            elif last_mark == ")" and words and role_of(" ".join(before_bracket)) in STATEMENTS:
                words = before_bracket  # as in `energy (sidelobes): 6`
            words = [] if last_mark in ",;|]" and not is_assigned else words
        elif token["counted"] and not (words and is_assigned and role_of(" ".join(words)) in STATEMENTS):
            yield Field("", token["counted"], True, float(token["shots"].replace(",", "")))
            words, is_assigned = [], False
        else:
            is_enclosed = bool(last_mark) and last_mark in "[({\"'`"
            name = " ".join(words) or _inherited(last_name, is_assigned, is_enclosed)
            if role_of(name) == "length" and not is_assigned and len(words) > 1:
                name = "near"  # as in a title, which may speak of many lengths
            if is_assigned and role_of(name) == "sequence" and re.fullmatch(r"[\w, ]{3,4}", token[0]):
                yield Field(name, token[0], name == "s" or not name.endswith("s"))  # not `solutions: 128`
            else:
                yield from _named(name, token[0].replace(":", " "), is_enclosed, hints)
            words, before_bracket, last_name, last_mark, is_assigned = [], [], name, "", False


def _inherited(name: str, is_assigned: bool, is_enclosed: bool) -> str:
    """The rows of `codes = [[…], […]]` share a name, and `energy for N = 13: 6` has two."""
    if role_of(name) in STATEMENTS:
        return name.rpartition(" ")[0] if is_assigned else ""
    return name if is_enclosed or (is_assigned and role_of(name) == "sequence") else ""


def _named(name: str, text: str, is_enclosed: bool, hints: Hints) -> Iterator[Field]:
    role = role_of(name)
    if role not in (None, "sequence", "runs"):
        if (is_enclosed or role == "unrelated") and len(words_of(text)) > 1:
            yield Field(name, f"[{text}]")
        elif number := _NUMBER.match(text):
            yield Field(name, number[1])
            yield from _cut("", number[2], hints) if number[2] else ()
    elif is_enclosed and all(len(words_of(row)) > 1 for row in text.split(";") if row.strip()):
        yield from (Field(name, row, role == "sequence") for row in text.split(";") if row.strip())
    elif role == "sequence" and len(text) >= _SHORTEST_UNDER_A_LABEL and not is_number(text):
        yield Field(name, text.removesuffix("."), True)
    else:
        yield from [Field(name, text)] if role == "runs" else _cut(name, text.removesuffix("."), hints)


def _bare(text: str, hints: Hints) -> list[Field]:
    """A line of values alone is one sequence, or else a row of a table that has no header."""
    cells = _cut("", text, hints)
    is_row = len(cells) > 1 and sequence_fields(Record(0, cells), hints)
    is_measured = all(is_number(cell.text) and re.search(r"\.\d*[1-9]", cell.text) for cell in cells)
    if not is_row and "&" in text and len(cells) > 1:
        return [*cells[:-1], cells[-1]._replace(is_sequence=True)]
    return cells if is_row or is_measured else [Field("", text, True)]


def _cut(name: str, text: str, hints: Hints) -> list[Field]:
    """Numbers apart from the sequences beside them. Where that is not clear, the text stays whole."""
    if len(text) > _LONGEST_ROW or len(words := words_of(text)) < 2 or set(words) <= SPIN_WORDS:
        return [Field(name, text)]
    if len(parts := [part.strip(" ,;") for part in re.split("[&|]", text) if words_of(part)]) > 1:
        return [cell for part in parts for cell in _cut("", part, hints)]
    if all(re.fullmatch(r"[1-9]\d?", word) for word in words):
        # Run lengths, unless the first two are the length and the energy of the rest.
        n, energy, *runs = map(int, words)
        is_row = sum(runs) == n > 9 and energy_of(from_runs(runs)) == energy
        cells = [words[0], words[1], " ".join(words[2:])] if is_row else [text]
        return [Field("" if index else name, cell) for index, cell in enumerate(cells)]
    cells = [
        cell.strip(" ,;")
        for index, part in enumerate(_SPINS.split(text))
        for cell in ([part] if index % 2 else words_of(part))
        if cell.strip(" ,;")
    ]
    codes = [cell for cell in cells if not is_number(cell)]
    lengths = {int(cell) for cell in cells if cell.isdecimal() and len(cell) < 5} | {hints.length or 0}
    starts_with_length = (
        len(cells[-1]) > 2
        and cells[0].isdecimal()
        and is_number(cells[0])
        and fits(cells[-1], hints.form, int(cells[0]))
    )
    if not starts_with_length:
        is_grouped = all(re.fullmatch("[01]+", word) for word in words) and len(max(words, key=len)) <= 10
        has_single_spins = any(is_one_value(words_of(code)[0]) for code in codes)
        is_vouched = all(any(fits(code, hints.form, n) for n in lengths if n > 1) for code in codes)
        if (
            is_grouped
            or hints.form == "runs"
            or len(codes) == len(cells)
            or (not codes and "." not in "".join(words))
            or (has_single_spins and not is_vouched)
        ):
            return [Field(name, text)]
    return [Field("" if index else name, cell) for index, cell in enumerate(cells)]
