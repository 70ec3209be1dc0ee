"""summary.md: each experiment's figures beside the paper's."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from labs.paper import methods
from labs.paper.findings import LEAST_SECONDS, QUANTITIES, REPORTED_BASES, Findings
from labs.report.rows import KIND_NAMES

# The paper's Figure 1: energies met, seconds to find the optimum, and further seconds to prove it.
_REPORTED_CONVERGENCE = {("prestwich", 39): (17, 15, 816), ("reinforcements", 39): (307, 920, 288)}
# The paper asks where its method would make up for this many processors.
_PROCESSORS, _REPORTED_LENGTH = 160, 83


def ablation(findings: Findings) -> Iterator[str]:
    for kind, lengths in findings.ablated_lengths().items():
        yield f"{KIND_NAMES[kind]}, summed over {lengths}. A ratio is to the row above."
        calls, seconds = (findings.ablation_costs(kind, quantity) for quantity in QUANTITIES)
        rows = zip(
            map(methods.step_label, methods.ABLATION),
            map("{:,}".format, calls),
            _ratios(calls),
            map(_seconds, seconds),
            _ratios(seconds),
            strict=True,
        )
        yield _table(["step", "calls", "ratio", "CPU seconds", "ratio"], rows)


def scaling(findings: Findings) -> Iterator[str]:
    yield (
        "Least squares on the logarithm, with the 95% interval of b. An engine's calls are its nodes. "
        f"A fit of seconds starts after the last search under {LEAST_SECONDS} s. A fit needs three lengths."
    )
    rows = []
    for (method, quantity), fit in findings.growth.items():
        name = f"{methods.SCALING[method]}, {QUANTITIES[quantity]}"
        reported = REPORTED_BASES.get((method, quantity))
        rows.append([name, f"{fit.first_n}…{fit.last_n}", str(fit), f"{reported:.2f}" if reported else ""])
    yield _table(["cost", "N", "b", "paper, N = 15…44"], rows)
    if ratio := findings.speed_up():
        length = ratio.length_at(_PROCESSORS)
        outlook = f"It would reach {_PROCESSORS} at N ≈ {length:.0f}" if length else "It may not grow at all"
        yield (
            f"Mertens' calls over Prestwich's, fitted on N = {ratio.first_n}…{ratio.last_n}, go from "
            f"{ratio.at(ratio.first_n):.1f} to {ratio.at(ratio.last_n):.1f}, with b = {ratio}. "
            f"{outlook}. The paper expects a speed-up of {_PROCESSORS} at N ≈ {_REPORTED_LENGTH}."
        )


def convergence(findings: Findings) -> Iterator[str]:
    yield "Each cost is that of finding the optimum + that of then proving it."
    rows = []
    for one in findings.convergence:
        found, reported = one.improvements[-1], _REPORTED_CONVERGENCE.get((one.method, one.n))
        rows.append(
            [
                f"N = {one.n}, {methods.CONVERGENCE[one.method]}",
                f"{one.improvements[0].energy:,} → {one.energy}",
                str(len(one.improvements)),
                str(reported[0]) if reported else "",
                f"{found.calls:,} + {one.calls - found.calls:,}",
                f"{_seconds(found.cpu_seconds)} + {_seconds(one.cpu_seconds - found.cpu_seconds)}",
                f"{reported[1]} + {reported[2]}" if reported else "",
            ]
        )
    yield _table(["run", "energy", "energies met", "paper", "calls", "CPU seconds", "paper"], rows)


def skew(findings: Findings) -> Iterator[str]:
    yield f"Ours are the {methods.SKEW_TABLE} engine's. The paper's seconds are from a 2.8 GHz Pentium 4."
    rows = [
        [
            *(str(row.ours.n), str(row.ours.energy), f"{row.merit_factor:.2f}"),
            f"{row.paper_merit_factor:.2f}" if row.paper_merit_factor else "",
            _seconds(row.ours.cpu_seconds),
            f"{row.paper_seconds:,.0f}" if row.paper_seconds else "",
            row.comparison,
        ]
        for row in findings.skew
    ]
    yield _table(["N", "energy", "merit factor", "paper", "CPU seconds", "paper", "comparison"], rows)


def _ratios(costs: Sequence[float]) -> list[str]:
    return [f"{cost / before:.2f}" if before else "" for before, cost in pairwise([0, *costs])]


def _seconds(seconds: float) -> str:
    return f"{seconds:,.0f}" if seconds >= 100 else f"{seconds:.3g}"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---", *["--:"] * (len(headings) - 1)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [headings, rule, *rows])
