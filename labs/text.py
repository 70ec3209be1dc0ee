"""The one place that decodes what users save or paste, whichever program wrote it."""

import os
import re
from contextlib import suppress
from pathlib import Path

import webencodings

from labs.errors import BadInput

MAX_BYTES = 100_000_000

# A byte that is no UTF-8 arrives as U+DC00 plus its value. Windows code pages agree on dashes and quotes.
_PLAIN = str.maketrans(
    dict.fromkeys(map(chr, range(0xDC80, 0xDD00)), "\ufffd")
    | dict(zip("\udc91\udc92\udc93\udc94\udca0\uff0b", "‘’“” +", strict=True))
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\ufe63\uff0d\udc96\udc97", "-")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000", " ")
    | dict.fromkeys("\r\f\v\x85\u2028\u2029", "\n")
    # Invisible: byte-order marks of joined files, zero-width and direction marks, the end mark of DOS.
    | dict.fromkeys("\ufeff\u00ad\u200b\u200e\u200f\u2060\x1a", "")
)
_COLOUR, _CONTROL = re.compile(r"\x1b\[[\d;]*m"), re.compile("[\x00-\x08\x0e-\x1f]")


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
    """UTF-8, UTF-16 with its mark, or a Windows code page, whose other letters become U+FFFD."""
    if len(data) > MAX_BYTES:
        raise BadInput(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB")
    with suppress(UnicodeError):
        if not _CONTROL.search(text := plain(webencodings.decode(data, "utf-8", "surrogateescape")[0])):
            return text
    raise BadInput(f"{name} is not text: save it as plain text or CSV, in UTF-8")


def plain(text: str) -> str:
    """Undo typesetting: one kind of line end, space, plus and minus, and nothing invisible."""
    return _COLOUR.sub("", text).replace("\r\n", "\n").translate(_PLAIN)
