"""A result beside the published value: what every table and figure shows."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass

from labs import published, sequences
from labs.problem import Kind, Problem
from labs.proof import BOTH, Cost, Result

KIND_NAMES: dict[Kind, str] = {"ordinary": "Ordinary sequences", "skew": "Skew-symmetric sequences"}
COMPARISONS = {
    "agrees": "Proved, and the published energy and classes match.",
    "reached": "Not proved yet. The incumbent has the published energy.",
    "above": "Not proved yet. The incumbent's energy is above the published one.",
    "improves": "Below the best known energy.",
    "DIFFERS": "Our result and the published one cannot both be right.",
}


@dataclass(frozen=True)
class Row:
    result: Result
    known: published.Known | None

    @property
    def proved(self) -> bool:
        return self.result.status == "proved"

    @property
    def engines_agree(self) -> bool:
        return self.proved and self.result.engine == BOTH

    @property
    def costs(self) -> tuple[Cost, ...]:
        """Each engine's own, the quickest first, since a sum is the cost of no method. Or the work so far."""
        result = self.result
        return (
            result.costs if self.engines_agree else (Cost(result.engine, result.nodes, result.cpu_seconds),)
        )

    @property
    def codes(self) -> list[str]:
        return [sequences.run_length_code(signs) for signs in self.result.sequences]

    @property
    def published_text(self) -> str:
        if self.known is None:
            return ""
        return str(self.known.energy) if self.known.proved else f"({self.known.energy})"

    @functools.cached_property
    def comparison(self) -> str:
        """A key of COMPARISONS, or nothing when either side has no value."""
        ours, known = self.result, self.known
        if known is None or ours.energy is None:
            return ""
        if ours.energy < known.energy:
            return "DIFFERS" if known.proved else "improves"
        if ours.energy > known.energy:
            return "DIFFERS" if self.proved else "above"
        # A proof lists every optimal class, so it must hold all that the other side has.
        best = {signs for signs in ours.sequences if sequences.energy(signs) == ours.energy}
        we_lack, they_lack = set(known.sequences) - best, best - set(known.sequences)
        if (self.proved and we_lack) or (known.proved and they_lack):
            return "DIFFERS"
        return "agrees" if self.proved else "reached"

    @property
    def differs(self) -> bool:
        return self.comparison == "DIFFERS"

    @property
    def first_proof(self) -> bool:
        """Proved here, with no published proof that we know of."""
        return self.proved and not self.differs and not (self.known and self.known.proved)

    @property
    def status_text(self) -> str:
        """The share is rounded down, so that unfinished work never reads as 100%."""
        return "proved" if self.proved else f"partial ({int(self.result.share * 1000) / 10:g}%)"


def rows_of(results: Iterable[Result]) -> list[Row]:
    ordered = sorted(results, key=lambda result: (result.kind, result.n))
    return [Row(result, published.known(Problem(result.kind, result.n))) for result in ordered]


def warning(rows: Iterable[Row]) -> str:
    """One sentence that names the rows that contradict a published result, or nothing."""
    names = ", ".join(f"{row.result.kind} {row.result.n}" for row in rows if row.differs)
    if not names:
        return ""
    return f"These results contradict a published one, so do not cite them before an audit: {names}."
