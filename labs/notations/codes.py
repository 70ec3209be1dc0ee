"""One value as a sequence, in one form. A reading is empty if the value cannot have that form."""

import functools
import re

from labs.errors import excerpt
from labs.notations.forms import MAX_LENGTH, Form, check_length
from labs.notations.names import role_of
from labs.sequences import from_bits, from_runs, from_skew_half

NOT, MAYBE, SURELY = range(3)
# What Python, numpy, LaTeX and Markdown put around the values.
_WRAPPING = re.compile(r"np\.\w+\(([^()]*)\)|, *dtype=[\w.]+|\b(?:array|tensor|c)\(|\\[a-z]*|\{\}|[$*`]")
_AROUND = "[](){}\"'‘’“”=|>⟩,; \t\n\v"
_RUN = {character: int(character, 36) for character in "123456789abcdefghijklmnopqrstuvwxyz"}
_LIST = r"\[?{0}(, ?| ){0}(?:\1{0}){{0,9999}}+\v*+\]?"
_LISTS = {"bits": re.compile(_LIST.format("[01]")), "spins": re.compile(_LIST.format("-?1"))}
_NUMBER = re.compile(r"\d{1,3}|[1-9]\d{0,3}0*")


def read_code(text: str, form: Form, length: int | None = None, vouched: bool = True) -> str:
    """Only where a flag, a length or an energy vouches for it may a value come in groups, or be any word."""
    if form in _LISTS and _LISTS[form].fullmatch(text):  # the usual lists, without a step for each spin
        return from_bits(text.encode().replace(b"-1", b"0").translate(None, b"[], \v").decode())
    words, gaps_are_even = _words(text)
    signs = _signs_in(words, form, length)
    check_length(max(2, len(signs)))
    if vouched or len(signs) < 2 or form != "runs":
        is_plain = len(words) in (1, len(signs))
    elif len(words) > 1:
        is_plain = max(map(len, words)) <= 2
    else:  # any word spells run lengths, but in a true code most runs are short
        is_plain = not words[0].islower() or 2 * sum(map(words[0].count, "123")) > len(words[0])
    return signs if len(signs) > 1 and (vouched or (is_plain and gaps_are_even)) else ""


def looks(text: str, name: str) -> int:
    """Whether a value under this name is a sequence. MAYBE is for digits that could as well be a number."""
    role, could_be_number = role_of(name), _NUMBER.fullmatch(text)
    if role == "sequence" and len(text) > 1 and re.search(r"\d|[+-]\W*[+-]|(?i:true|false)", text):
        return MAYBE if could_be_number and re.search(r"(?i)(?<!th)s\W*$", name) else SURELY
    if role in ("", "label", "other") and (read_code(text, "signs") or read_code(text, "spins")):
        return SURELY if text.strip("-") else MAYBE
    if role in ("", "label") and read_code(text, "bits"):
        return MAYBE if could_be_number else SURELY
    return SURELY if name in ":" and text[:2].lower() in ("0x", "0b") else NOT


def fault_of(text: str, form: Form | None) -> str:
    shown = excerpt(text)
    if "..." in text or "…" in text:
        return f"{shown} is cut short by an ellipsis: print the whole array, as with .tolist()"
    if re.fullmatch(r"\d[.,]\d+[eE]\+\d+|#[A-Z/0]+[?!]?", text):
        return f"a spreadsheet has turned a sequence into {shown}: keep that column as text"
    if text in ("+", "-", "0", "1"):
        return f"a sequence has from 2 to {MAX_LENGTH:,} spins, not fewer"
    if form in (None, "hex", "hex-padded-right") and text.isalnum():
        return f"{shown} is no sequence of a clear length and form: give --length, or --format runs or hex"
    if re.fullmatch(r"[-+1\s,;\[\]]+|[\d\s,;]+", text) and len(_words(text)[0]) > 1:
        return f"{shown} could be one sequence or several: give --length or --format"
    return f"{shown} is not a sequence in {form or 'signs, bits, spins, run lengths or hex'}"


def _words(text: str) -> tuple[list[str], bool]:
    """The words, and whether every gap between them is of one kind."""
    text = text.lower()
    if text.isalnum() or not text.strip("+-"):
        return [text], True
    inner = (_WRAPPING.sub(r"\1", text) if text.islower() or text[0] in "$*`\\" else text).strip(_AROUND)
    words = inner.replace(",", " ").replace(";", " ").split(None, MAX_LENGTH)
    check_length(max(2, len(words)))
    gaps = {inner.count(","), inner.count(";"), 0 if "[" in text else inner.count("\n")}
    return words, gaps <= {0, len(words) - 1}


def _signs_in(words: list[str], form: Form, length: int | None) -> str:
    joined = "".join(words)
    if form in ("signs", "mip"):
        return "" if joined.replace("'", "").strip("+-") else joined.replace("'", "")
    if form == "runs":
        return _runs(words, joined, length)
    if form == "skew-half":
        half = length and (length + 1) // 2
        halves = [_signs_in(words, each, half) for each in ("signs", "bits", "spins", "runs", "hex")]
        return from_skew_half(min(filter(None, halves), key=lambda signs: len(signs) != half, default=""))
    if form in ("hex", "hex-padded-right"):
        return _hex(joined.removeprefix("0x").replace("_", ""), length, form == "hex")
    if form != "spins" and not joined.removeprefix("0b").strip("01"):
        return from_bits(joined[2:].zfill(length or 0) if joined.startswith("0b") else joined)
    digits = "".join(map(_digit, words))
    return "" if digits.strip("1-" if form == "spins" else "01") else from_bits(digits)


@functools.lru_cache(maxsize=1024)
def _digit(word: str) -> str:
    """Of a word such as `+1`, `-1.`, `0.000e+00` or `true`: 1, 0, or - for −1."""
    if match := re.fullmatch(r"['\"]?([+-]?)([01])(?:\.0*(?:e[+-]?0+)?)?['\"]?", word):
        return "-" if match.groups() == ("-", "1") else match[2]
    return {"true": "1", "false": "0"}.get(word, "?")


def _runs(words: list[str], joined: str, length: int | None) -> str:
    """Only a length joins the parts of a code. A last run of 0 is our writer's mark on a lone long run."""
    runs = list(map(_RUN.get, joined.removesuffix(".0")[: MAX_LENGTH + 1], [0] * len(joined)))
    if len(words) > 1 and (0 in runs or sum(runs) != length):
        words = words[:1] if words[1:] == ["0"] else words
        runs = [int(word) if re.fullmatch("[1-9][0-9]{0,6}", word) else _RUN.get(word, 0) for word in words]
    check_length(2 if 0 in runs else max(2, sum(runs)))
    return "" if 0 in runs else from_runs(runs)


def _hex(digits: str, length: int | None, is_padded_left: bool) -> str:
    """The spare bits must be zero. After a leading zero, the digits do not show the length."""
    if not re.fullmatch("[0-9a-f]+", digits) or not (length or (is_padded_left and digits[0] != "0")):
        return ""
    bits = f"{int(digits, 16):b}".zfill((length or 0) if is_padded_left else 4 * len(digits))
    fits = is_padded_left or (0 <= len(bits) - (length or 0) < 8 and "1" not in bits[length:])
    return from_bits(bits if is_padded_left else bits[:length]) if fits else ""
