"""The experiments as CSV. docs/paper.md describes the columns."""

import csv
import io
from collections.abc import Iterable, Sequence

from labs import sequences
from labs.paper import methods
from labs.paper.findings import REPORTED_BASES, Findings
from labs.paper.measurements import Measurement

_COST_COLUMNS = "kind,n,energy,calls,cpu_seconds"


def ablation(findings: Findings) -> str:
    rows = [
        [
            one.method,
            methods.idea_added_by(one.method),
            " ".join(methods.ABLATION[one.method].names),
            *_cost(one),
        ]
        for one in findings.ablation
    ]
    return _as_csv(f"method,adds,switches,{_COST_COLUMNS}", rows)


def scaling(findings: Findings) -> str:
    return _as_csv(f"method,{_COST_COLUMNS}", [[one.method, *_cost(one)] for one in findings.scaling])


def growth(findings: Findings) -> str:
    rows = [
        [
            *key,
            fit.first_n,
            fit.last_n,
            fit.points,
            fit.base,
            fit.base_low,
            fit.base_high,
            REPORTED_BASES.get(key),
        ]
        for key, fit in findings.growth.items()
    ]
    return _as_csv("method,quantity,first_n,last_n,points,base,base_low,base_high,paper_base", rows)


def convergence(findings: Findings) -> str:
    rows = []
    for one in findings.convergence:
        run = [one.n, "yes" if methods.ABLATION[one.method].template else "no"]
        rows += [[*run, "found", at.energy, at.calls, at.cpu_seconds] for at in one.improvements]
        rows.append([*run, "proved", one.energy, one.calls, one.cpu_seconds])
    return _as_csv("n,template,event,energy,calls,cpu_seconds", rows)


def skew(findings: Findings) -> str:
    rows = [
        [
            *(row.ours.n, row.ours.energy, row.merit_factor, row.ours.cpu_seconds),
            *(row.paper_merit_factor, row.paper_seconds, row.comparison),
            sequences.run_length_code(row.ours.sequence),
        ]
        for row in findings.skew
    ]
    return _as_csv(
        "n,energy,merit_factor,cpu_seconds,paper_merit_factor,paper_seconds,comparison,sequence", rows
    )


def _cost(one: Measurement) -> list[object]:
    return [one.kind, one.n, one.energy, one.calls, one.cpu_seconds]


def _as_csv(header: str, rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header.split(","))
    writer.writerows([f"{cell:.6g}" if isinstance(cell, float) else cell for cell in row] for row in rows)
    return text.getvalue()
