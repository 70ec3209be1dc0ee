"""Read the text of one sequence. Each form offers its reading; a stated form or length picks among them."""

import re
from collections.abc import Callable
from typing import NoReturn

from labs.errors import BadInput
from labs.notations.forms import MAX_LENGTH, Form, check_length, from_bits
from labs.notations.reading import excerpt
from labs.sequences import from_runs, from_skew_half

# What Python, numpy, JSON, Markdown, LaTeX, kets and spreadsheets put around the values.
_WRAPPING = re.compile(
    r"dtype=[\w.]+|shape=\([\d, ]*\)|\b(?:np\.|numpy\.|torch\.)?(?:array|tensor|u?int\d+|float\d+)\(|^="
    r"|\\(?:texttt|mathtt|textbf|rangle|\\)"
)
_SEPARATORS = str.maketrans(dict.fromkeys("[](){}\"'‘’“”`$,;|&>⟩", " "))
_TRUTH = {"true": "1", "false": "0"}
# Unless a form or length says otherwise, a wider number or group is more likely a whole code.
_WIDEST_RUN = 2
_WIDEST_GROUP = 10


def words_of(text: str) -> list[str]:
    words = _WRAPPING.sub(" ", text.lower()).translate(_SEPARATORS).split()
    plain = {word: _plain_word(word) for word in set(words)}
    return [plain[word] for word in words]


def read_codes(text: str, form: Form | None, length: int | None) -> list[str]:
    """The sequence in a line or cell. With a stated length there may be several, side by side."""
    words = words_of(text)
    if length is not None:
        check_length(length)
        in_pieces = len(words) > 1 and not fits(text, form, length)
        if in_pieces and any(fits(word, form, length) for word in set(words) if len(word) > 1):
            return [read_code(word, form, length) for word in words]
    return [read_code(text, form, length)]


def fits(text: str, form: Form | None, length: int) -> bool:
    try:
        return len(read_code(text, form, length)) == length
    except BadInput:
        return False


def read_code(text: str, form: Form | None, length: int | None) -> str:
    """The signs of one sequence. If no reading has the stated length, it is read as if none were stated."""
    if form == "skew-half":
        signs = from_skew_half(_read_half(text, length and (length + 1) // 2))
    else:
        signs = _read(text, "bits" if form == "sol" else form, length)
    check_length(len(signs))
    return signs


def _read_half(text: str, length: int | None) -> str:
    return _bits(words_of(text)) or _read(text, None, length)


def _read(text: str, form: Form | None, length: int | None) -> str:
    words = words_of(text)
    joined = "".join(words)
    if form == "hex" or (form is None and joined.startswith("0x")):
        return _hex(joined, length) or _refuse(text, "hex")
    readings = {
        name: signs for name, reader in _READERS.items() if form in (None, name) and (signs := reader(words))
    }
    fitting = {name: signs for name, signs in readings.items() if len(signs) == length}
    if length and not fitting and (signs := _broken_code(words, form, length)):
        return signs
    if not fitting and form is None:
        readings = {name: signs for name, signs in readings.items() if _is_likely(name, words, text)}
    chosen = fitting or readings or _refuse(text, form)
    if len(set(chosen.values())) > 1:
        first = next(iter(chosen))
        raise BadInput(f"{excerpt(text)} could be {first} or run lengths: give --format {first} or runs")
    return next(iter(chosen.values()))


def _plain_word(word: str) -> str:
    """`1.`, `-1.000e+00`, `5221111.0` and `True` as whole numbers."""
    if whole := re.fullmatch(r"([+-]?\d+)\.0*(?:e[+-]?0+)?", word):
        word = whole[1]
    return "0" if word == "-0" else _TRUTH.get(word, word)


def _signs(words: list[str]) -> str | None:
    joined = "".join(words)
    return None if joined.strip("+-") else joined


def _bits(words: list[str]) -> str | None:
    joined = "".join(words).removeprefix("0b")
    return None if joined.strip("01") else from_bits(joined)


def _spins(words: list[str]) -> str | None:
    joined = "".join(words).replace("+1", "1").replace("-1", "0")
    if joined.strip("01") or any("0" in word or "11" in word for word in set(words)):
        return None
    return from_bits(joined)


def _runs(words: list[str]) -> str | None:
    runs = _run_lengths(words)
    return from_runs(runs) if sum(runs) <= MAX_LENGTH else None


def _run_lengths(words: list[str]) -> list[int]:
    """Empty if the words are no run lengths. A last run of 0 is the writer's mark on a lone long run."""
    if len(words) == 1:
        words = list(words[0])
    elif len(words) == 2 and words[1] == "0":
        words = words[:1]
    if not all(re.fullmatch(r"[1-9][0-9]{0,29}|[a-z]", word) for word in set(words)):
        return []
    return [int(word, 10 if word.isdigit() else 36) for word in words]


_READERS: dict[Form, Callable[[list[str]], str | None]] = {
    "signs": _signs,
    "bits": _bits,
    "spins": _spins,
    "runs": _runs,
}


def _hex(text: str, length: int | None) -> str | None:
    digits = text.removeprefix("0x").replace("_", "")
    if not re.fullmatch("[0-9a-f]+", digits):
        return None
    if length is None and digits.startswith("0"):
        raise BadInput(f"hex with a leading zero does not show its length: give --length for {excerpt(text)}")
    return from_bits(f"{int(digits, 16):b}".zfill(length or 0))


def _broken_code(words: list[str], form: Form | None, length: int) -> str | None:
    """Readings that only a stated length can vouch for: a code in pieces, or hex with no `0x`."""
    joined = "".join(words)
    signs = _runs([joined]) if form in (None, "runs") else None
    if signs and len(signs) == length:
        return signs
    if form is None and not joined.isdigit() and len(joined) == -(-length // 4):
        signs = _hex(joined, length)
    return signs if signs and len(signs) == length else None


def _is_likely(form: Form, words: list[str], text: str) -> bool:
    """Whether to accept a reading that no stated form or length supports."""
    widths = {len(word) for word in words}
    if form == "runs":
        joined = "".join(words)
        # Any word spells run lengths, so ask for mostly digits.
        mostly_digits = 2 * sum(map(str.isdigit, joined)) > len(joined)
        return mostly_digits and (len(words) == 1 or max(widths) <= _WIDEST_RUN)
    if len(words) == 1 or form == "spins" or widths == {1}:
        return True
    if form == "signs":
        is_bullet = len(words) == 2 and words[0] == "-" and len(set(words[1])) == 2
        return min(widths) <= _WIDEST_GROUP and not is_bullet and not _is_listed(text)
    inner_widths = {len(word) for word in words[1:-1]} or {max(widths)}
    in_groups = inner_widths == {max(widths)} and max(widths) <= _WIDEST_GROUP
    return in_groups and not _is_listed(text)


def _is_listed(text: str) -> bool:
    """Spaces may group the spins of one sequence. Commas between groups suggest several."""
    return bool({",", ";"} & set(text.strip(",; \t")))


def _refuse(text: str, form: Form | None) -> NoReturn:
    words = words_of(text)
    joined = "".join(words)
    shown = excerpt(text)
    if "..." in text or "…" in text:
        raise BadInput(f"{shown} is cut short by an ellipsis: print the whole array, as with .tolist()")
    if re.fullmatch(r"\d[.,]\d+e\+\d+", text.lower().strip("\"' ")):
        raise BadInput(f"{shown} has been rounded by a spreadsheet: keep the column of sequences as text")
    runs = _run_lengths(words)
    if runs and (form == "runs" or (form is None and len(words) == 1)):
        check_length(sum(runs))
    if form is not None:
        raise BadInput(f"{shown} cannot be read as {form}")
    if len(words) > 1 and (runs or _signs(words) or _bits(words)):
        raise BadInput(
            f"{shown} could be one sequence or several: give --length or --format, or one on each line"
        )
    if re.fullmatch("[0-9a-f]+", joined) and len(joined) > 1 and not _is_listed(text):
        raise BadInput(f"{shown} is not a run-length code: if it is hex, give --format hex and --length")
    advice = ": if it is run lengths, give --format runs" if runs else ""
    raise BadInput(f"{shown} is not a sequence in signs, bits, spins, run lengths or hex{advice}")
