"""The experiments as CSV. docs/paper.md describes the columns."""

from collections.abc import Iterator
from typing import Any

from labs import sequences
from labs.paper import methods
from labs.paper.findings import REPORTED_BASES, Findings
from labs.paper.measurements import Measurement
from labs.report.tables import csv_text

Record = dict[str, Any]

COLUMNS = {
    "ablation": "method adds switches kind n energy calls cpu_seconds",
    "scaling": "method kind n energy calls cpu_seconds",
    "growth": "method quantity first_n last_n points base base_low base_high paper_base",
    "convergence": "n template event energy calls cpu_seconds",
    "skew": "n energy merit_factor cpu_seconds paper_merit_factor paper_seconds comparison sequence",
}


def as_csv(findings: Findings) -> dict[str, str]:
    """Each table, by its name."""
    found = list(_records(findings))
    return {
        name: csv_text(columns.split(), (_rounded(record) for table, record in found if table == name))
        for name, columns in COLUMNS.items()
    }


def _records(findings: Findings) -> Iterator[tuple[str, Record]]:
    """Each with the name of its table, whose columns pick from it."""
    for one in findings.ablation:
        switches = " ".join(methods.ABLATION[one.method].names)
        yield "ablation", _record(one) | {"adds": methods.idea_added_by(one.method), "switches": switches}
    for one in findings.scaling:
        yield "scaling", _record(one)
    for (method, quantity), fit in findings.growth.items():
        reported = REPORTED_BASES.get((method, quantity))
        yield "growth", vars(fit) | {"method": method, "quantity": quantity, "paper_base": reported}
    for one in findings.convergence:
        run = _record(one) | {"template": "yes" if methods.ABLATION[one.method].template else "no"}
        for moment in one.improvements:
            yield "convergence", run | vars(moment) | {"event": "found"}
        yield "convergence", run | {"event": "proved"}
    for row in findings.skew:
        code = sequences.run_length_code(row.ours.sequence)
        yield "skew", _record(row.ours) | vars(row) | {"comparison": row.comparison, "sequence": code}


def _record(one: Measurement) -> Record:
    return vars(one) | {"energy": one.energy}


def _rounded(record: Record) -> Record:
    return {key: f"{value:.6g}" if isinstance(value, float) else value for key, value in record.items()}
