"""The optimality table in each text format. docs/outputs.md describes the columns."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Mapping, Sequence

from labs.proof import Result
from labs.report.rows import KIND_NAMES, Row, warning

COLUMNS = (
    "kind", "n", "energy", "merit_factor", "status", "classes", "sequences", "engine", "nodes", "cpu_seconds",
    "share", "engines_agree", "published_energy", "published_status", "comparison", "incumbent_source",
    "engine_seconds",
)  # fmt: skip

# The tables for people: each heading, and its cell.
_CELLS: dict[str, Callable[[Row], str]] = {
    "kind": lambda row: row.result.kind,
    "N": lambda row: str(row.result.n),
    "energy": lambda row: _number(row.result.energy),
    "merit factor": lambda row: _number(row.result.merit_factor, ".2f"),
    "status": lambda row: row.status_text,
    "published": lambda row: row.published_text,
    "comparison": lambda row: row.comparison,
    "classes": lambda row: str(len(row.result.sequences) or ""),
    "engine": lambda row: "/".join(cost.engine for cost in row.costs),
    "CPU seconds": lambda row: "/".join(f"{cost.cpu_seconds:,.2f}" for cost in row.costs),
    "run lengths": lambda row: next(iter(row.codes), ""),
}
_SET_LEFT = ("kind", "status", "comparison", "engine", "run lengths")
_PUBLISHED_KEY = "A published energy in brackets is the best known, and has no published proof."
_CODE_KEY = "The run lengths are those of one class, with a = 10, b = 11 and so on."
_LEGEND = f"{_PUBLISHED_KEY} Engines joined by / have each proved the length, and they agree. {_CODE_KEY}"


def as_csv(rows: Sequence[Row]) -> str:
    records = (
        _record(row)
        | {
            "merit_factor": _number(row.result.merit_factor, ".4f"),
            "sequences": " ".join(row.codes),
            "cpu_seconds": f"{row.costs[0].cpu_seconds:.3f}",
            "engine_seconds": " ".join(f"{cost.engine}={cost.cpu_seconds:.3f}" for cost in row.costs),
            "engines_agree": "yes" if row.engines_agree else "",
        }
        for row in rows
    )
    return csv_text(COLUMNS, records)


def levels_as_csv(results: Sequence[Result]) -> str:
    nothing = [{"energy": None, "classes": 0, "sequences": 0}]
    records = (vars(result) | level for result in results for level in result.levels or nothing)
    return csv_text(("kind", "n", "bound", "energy", "classes", "sequences"), records)


def csv_text(columns: Sequence[str], records: Iterable[Mapping[str, object]]) -> str:
    """A record may hold more than the columns."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_defused(record[column]) for column in columns] for record in records)
    return text.getvalue()


def as_json(rows: Sequence[Row]) -> str:
    records = [{key: record[key] for key in (*COLUMNS, "run_lengths")} for record in map(_record, rows)]
    return json.dumps(records, indent=2) + "\n"


def as_text(rows: Sequence[Row]) -> str:
    # A dash keeps the place of an empty cell.
    body = [_cells(row, lambda text: text or "-", "{}", "{}") for row in rows]
    lines = ["  ".join(cells).rstrip() for cells in _aligned(body)]
    return "\n".join([*lines, "", _LEGEND, *filter(None, [warning(rows)])]) + "\n"


def as_markdown(rows: Sequence[Row]) -> str:
    head, *body = _aligned([_cells(row, _markdown, "**{}**", "`{}`") for row in rows])
    rule = ["-" * (len(cell) - 1) + ("-" if cell.strip() in _SET_LEFT else ":") for cell in head]
    table = "\n".join(f"| {' | '.join(cells)} |" for cells in [head, rule, *body])
    alarm = [f"**{text}**" for text in [warning(rows)] if text]
    return "\n\n".join(["# Optimality table", *alarm, table, _LEGEND]) + "\n"


def as_latex(rows: Sequence[Row]) -> str:
    """A table to `\\input`. It breaks across pages, and its short headings keep it narrow."""
    shown = {"N": "$N$", "energy": "$E$", "merit factor": "$F$"}
    shown |= {heading: heading for heading in ("status", "methods", "published", "classes", "run lengths")}
    lines = [
        r"% Needs \usepackage{booktabs,longtable}.",
        f"% {_PUBLISHED_KEY} `methods` counts the unrelated searches that proved a length. {_CODE_KEY}",
        r"\begingroup\footnotesize\setlength{\tabcolsep}{4pt}",
        rf"\begin{{longtable}}{{{''.join('l' if heading in _SET_LEFT else 'r' for heading in shown)}}}",
        r"\toprule",
        " & ".join(shown.values()) + r" \\",
        r"\midrule\endhead",
        r"\bottomrule\endfoot",
    ]
    for index, row in enumerate(rows):
        if index == 0 or rows[index - 1].result.kind != row.result.kind:
            title = KIND_NAMES[row.result.kind]
            lines.append(rf"\multicolumn{{{len(shown)}}}{{l}}{{\emph{{{title}}}}} \\*")
        cells = _cells(row, _latex, r"\textbf{{{}}}", r"\texttt{{{}}}")
        cells["methods"] = str(len(row.costs)) if row.proved else ""
        if row.differs:
            cells["status"] = cells["comparison"]
        lines.append(" & ".join(cells[heading] for heading in shown) + r" \\")
    return "\n".join([*lines, r"\end{longtable}", r"\endgroup"]) + "\n"


def _record(row: Row) -> dict[str, object]:
    return vars(row.result) | {
        "classes": len(row.result.sequences),
        "nodes": row.costs[0].nodes,
        "cpu_seconds": row.costs[0].cpu_seconds,
        "engine_seconds": {cost.engine: cost.cpu_seconds for cost in row.costs},
        "run_lengths": row.codes,
        "engines_agree": row.engines_agree or None,
        "published_energy": row.known and row.known.energy,
        "published_status": row.known and ("optimal" if row.known.proved else "best known"),
        "comparison": row.comparison or None,
    }


def _number(value: float | None, spec: str = "") -> str:
    return "" if value is None else format(value, spec)


def _cells(row: Row, escape: Callable[[str], str], bold: str, code: str) -> dict[str, str]:
    """By heading. The run lengths are set as `code`, and the rest of a row that differs in `bold`."""
    marks = dict.fromkeys(_CELLS, bold if row.differs else "{}") | {"run lengths": code}
    texts = {heading: escape(cell(row)) for heading, cell in _CELLS.items()}
    return {heading: text and marks[heading].format(text) for heading, text in texts.items()}


def _aligned(body: list[dict[str, str]]) -> list[tuple[str, ...]]:
    """The headings and the body, each cell padded to its column."""
    columns = []
    for heading in _CELLS:
        column = [heading, *(cells[heading] for cells in body)]
        width = max(3, *map(len, column))
        columns.append([cell.ljust(width) if heading in _SET_LEFT else cell.rjust(width) for cell in column])
    return list(zip(*columns, strict=True))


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
