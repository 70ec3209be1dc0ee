"""report.html: one page that needs no other file."""

import html
from collections.abc import Sequence

from labs.report.rows import Row
from labs.report.tables import as_text


def as_html(rows: Sequence[Row]) -> str:
    return f"<!doctype html><meta charset=utf-8><title>LABS</title><pre>{html.escape(as_text(rows))}</pre>"
