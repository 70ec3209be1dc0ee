"""The one place that decodes what users save or paste, whichever program wrote it."""

import codecs
import os
import re
from pathlib import Path

from labs.errors import BadInput

MAX_BYTES = 100_000_000

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PLAIN = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d", "-")
    | dict.fromkeys("\uff0b", "+")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\r\f\v\x85\u2028\u2029", "\n")
    # Invisible: byte-order marks of joined files, zero-width and direction marks, the end mark of DOS.
    | dict.fromkeys("\ufeff\u00ad\u200b\u200e\u200f\u2060\x1a", "")
)
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")


def read_text(path: str | os.PathLike[str]) -> str:
    return decode(read_data(path), os.fspath(path))


def read_data(path: str | os.PathLike[str]) -> bytes:
    """Up to one byte past the limit, so that `decode` can refuse it."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        raise BadInput(f"cannot read {os.fspath(path)}: {error.strerror}") from None


def decode(data: bytes, name: str) -> str:
    """The plain text of a file. `name` is for messages."""
    if len(data) > MAX_BYTES:
        raise BadInput(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise BadInput(f"{name} is not text, or is cut short: save it as UTF-8") from None
        # Signs, digits and keys are the same in every legacy code page, so only prose can suffer.
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = plain(text)
    if _CONTROL.search(text):
        raise BadInput(f"{name} is not text: save it as plain text or CSV, in UTF-8")
    return text


def plain(text: str) -> str:
    """Undo typesetting: one kind of line end, space, plus and minus, and nothing invisible."""
    return _COLOUR.sub("", text).replace("\r\n", "\n").translate(_PLAIN)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero half of each Latin character.
    head = data[:400]
    for encoding, halves in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 2 * halves.count(0) > len(halves):
            return encoding
    return "utf-8"
