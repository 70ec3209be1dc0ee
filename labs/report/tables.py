"""The optimality table in each text format. docs/outputs.md describes the columns."""

import csv
import io
import json
from collections.abc import Callable, Sequence

from labs.report.rows import KIND_NAMES, Row, warning

COLUMNS = (
    "kind", "n", "energy", "merit_factor", "status", "classes", "sequences", "engine", "nodes", "cpu_seconds",
    "share", "engines_agree", "published_energy", "published_status", "comparison", "incumbent_source",
)  # fmt: skip

# The tables for people: each heading, and whether its column is set to the right.
_HEADINGS = {
    "kind": False,
    "N": True,
    "energy": True,
    "merit factor": True,
    "status": False,
    "published": True,
    "comparison": False,
    "classes": True,
    "engine": False,
    "CPU seconds": True,
    "run lengths": False,
}
_LEGEND = (
    "A published energy in brackets is the best known, and not proved. "
    "The run lengths are those of one class, with a = 10, b = 11 and so on."
)


def as_csv(rows: Sequence[Row]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for row in rows:
        merit = row.result.merit_factor
        cells = _record(row) | {
            "merit_factor": "" if merit is None else f"{merit:.4f}",
            "sequences": " ".join(row.codes),
            "cpu_seconds": f"{row.result.cpu_seconds:.3f}",
            "engines_agree": "yes" if row.engines_agree else "",
        }
        writer.writerow({column: _defused(cells[column]) for column in COLUMNS})
    return text.getvalue()


def as_json(rows: Sequence[Row]) -> str:
    return json.dumps([_record(row) for row in rows], indent=2) + "\n"


def as_text(rows: Sequence[Row]) -> str:
    lines = ["  ".join(cells).rstrip() for cells in _aligned([_cells(row) for row in rows])]
    return "\n".join([*lines, "", _LEGEND, *filter(None, [warning(rows)])]) + "\n"


def as_markdown(rows: Sequence[Row]) -> str:
    head, *body = _aligned([_marked_up(row, _markdown, "**{}**", "`{}`") for row in rows])
    rule = [
        "-" * (len(heading) - 1) + (":" if right else "-")
        for heading, right in zip(head, _HEADINGS.values(), strict=True)
    ]
    table = "\n".join(f"| {' | '.join(cells)} |" for cells in [head, rule, *body])
    alarm = [f"**{text}**" for text in [warning(rows)] if text]
    return "\n\n".join(["# Optimality table", *alarm, table, _LEGEND]) + "\n"


def as_latex(rows: Sequence[Row]) -> str:
    """A table to `\\input`. It breaks across pages, and its short headings keep it narrow."""
    shown = {"N": "$N$", "energy": "$E$", "merit factor": "$F$"}
    shown |= {heading: heading for heading in ("status", "published", "classes", "run lengths")}
    lines = [
        r"% Needs \usepackage{booktabs,longtable}.",
        f"% {_LEGEND}",
        r"\begingroup\footnotesize\setlength{\tabcolsep}{4pt}",
        rf"\begin{{longtable}}{{{''.join('r' if _HEADINGS[heading] else 'l' for heading in shown)}}}",
        r"\toprule",
        " & ".join(shown.values()) + r" \\",
        r"\midrule\endhead",
        r"\bottomrule\endfoot",
    ]
    for index, row in enumerate(rows):
        if index == 0 or rows[index - 1].result.kind != row.result.kind:
            title = KIND_NAMES[row.result.kind]
            lines.append(rf"\multicolumn{{{len(shown)}}}{{l}}{{\emph{{{title}}}}} \\*")
        cells = dict(zip(_HEADINGS, _marked_up(row, _latex, r"\textbf{{{}}}", r"\texttt{{{}}}"), strict=True))
        if row.differs:
            cells["status"] = cells["comparison"]
        lines.append(" & ".join(cells[heading] for heading in shown) + r" \\")
    return "\n".join([*lines, r"\end{longtable}", r"\endgroup"]) + "\n"


def published_text(row: Row) -> str:
    if row.known is None:
        return ""
    return str(row.known.energy) if row.known.proved else f"({row.known.energy})"


def _record(row: Row) -> dict[str, object]:
    result = row.result
    return {
        "kind": result.kind,
        "n": result.n,
        "energy": result.energy,
        "merit_factor": result.merit_factor,
        "status": result.status,
        "classes": len(result.sequences),
        "sequences": list(result.sequences),
        "run_lengths": row.codes,
        "engine": result.engine,
        "nodes": result.nodes,
        "cpu_seconds": result.cpu_seconds,
        "share": result.share,
        "engines_agree": row.engines_agree or None,
        "published_energy": row.known.energy if row.known else None,
        "published_status": row.published_status or None,
        "comparison": row.comparison or None,
        "incumbent_source": result.incumbent_source,
    }


def _cells(row: Row) -> list[str]:
    result = row.result
    return [
        result.kind,
        str(result.n),
        "" if result.energy is None else str(result.energy),
        "" if result.merit_factor is None else f"{result.merit_factor:.2f}",
        row.status_text,
        published_text(row),
        row.comparison,
        str(len(result.sequences) or ""),
        result.engine,
        f"{result.cpu_seconds:,.2f}",
        next(iter(row.codes), ""),
    ]


def _marked_up(row: Row, escape: Callable[[str], str], bold: str, code: str) -> list[str]:
    *cells, runs = (escape(cell) for cell in _cells(row))
    if row.differs:
        cells = [cell and bold.format(cell) for cell in cells]
    return [*cells, runs and code.format(runs)]


def _aligned(body: list[list[str]]) -> list[list[str]]:
    """The headings and the body, each cell padded to its column."""
    table = [list(_HEADINGS), *body]
    widths = [max(3, *map(len, column)) for column in zip(*table, strict=True)]
    return [
        [
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(cells, widths, _HEADINGS.values(), strict=True)
        ]
        for cells in table
    ]


def _defused(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula. An imported certificate can hold any text."""
    if not isinstance(cell, str):
        return cell
    line = " ".join(cell.split())
    return f"'{line}" if line.startswith(("=", "+", "-", "@")) else line


def _markdown(text: str) -> str:
    return "".join(f"\\{char}" if char in "\\`*_[]<>|&" else char for char in " ".join(text.split()))


def _latex(text: str) -> str:
    return "".join(rf"\symbol{{{ord(char)}}}" if char in "\\{}$&#^_~" else char for char in text).replace(
        "%", r"\%"
    )
