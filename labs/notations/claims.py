"""What the other fields of a record state of one sequence."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass, field

from labs.notations.codes import fits, read_code
from labs.notations.fields import energy_of
from labs.notations.names import count_rank, energy_rank, is_remark, role_of
from labs.notations.reading import Field, excerpt, stated_number
from labs.sequences import merit_factor, run_lengths

_MERIT = re.compile(r"(\d{1,9})(?:[.,](\d{1,30}))?")
MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_WHOLE = re.compile(r"(\d{1,30})(?:\.0*)?")


@dataclass
class Claims:
    energies: list[int | None] = field(default_factory=list)
    """Of the fields whose names suit the sequence best. One of them must be right."""
    guesses: dict[str, int] = field(default_factory=dict)
    """Numbers that may be its energy, by name, such as `cost`. Those with no name are numbered."""
    merits: list[re.Match[str]] = field(default_factory=list)
    ratios: list[re.Match[str]] = field(default_factory=list)
    """Fractions with no name. One may be a merit factor."""
    runs: str | None = None
    shots: float | None = None

    def energy(self, signs: str) -> int | None:
        if len(self.energies) > 1 and energy_of(signs) in self.energies:
            return energy_of(signs)
        # A number and a fraction that fit each other are an energy and its merit factor.
        fitting = (
            e for e in self.guesses.values() if e and _is_among(merit_factor(len(signs), e), self.ratios)
        )
        return next(iter(self.energies or fitting), None)

    def confirm(self, signs: str) -> bool:
        energy = energy_of(signs)
        return energy in (self.energies or self.guesses.values()) or self._has_merit(signs)

    def doubt(self, signs: str) -> str:
        if self.runs is not None and not has_runs(signs, self.runs):
            return f"the header's run lengths {excerpt(self.runs)} disagree with the bits; the bits decide"
        if self.merits and not self._has_merit(signs) and self.energy(signs) in (None, energy_of(signs)):
            return f"the stated merit factor is not its own, {merit_factor(len(signs), energy_of(signs)):.4f}"
        return ""

    def _has_merit(self, signs: str) -> bool:
        return _is_among(merit_factor(len(signs), energy_of(signs)), self.merits)


def _is_among(true: float, stated: list[re.Match[str]]) -> bool:
    """To the last digit given, which may be rounded or cut off."""
    return any(abs(float(f"{m[1]}.{m[2] or 0}") - true) <= 10 ** -min(len(m[2] or ""), 5) for m in stated)


def claims_of(others: list[Field], sequence_name: str) -> Claims:
    claims, best = Claims(), None
    surest_count = int(is_remark(sequence_name))  # beside the best sequence, `shots` is the total
    for name, text, *_ in others:
        role, rank = role_of(name), energy_rank(name, sequence_name)
        if rank and rank[0] and "[" not in text:
            if best is None or rank > best:
                best, claims.energies = rank, []
            if rank == best:
                claims.energies.append(stated_number(text, "energy"))
        elif rank and (whole := _WHOLE.fullmatch(text)):
            claims.guesses[name or str(len(claims.guesses))] = int(whole[1])
        elif role == "merit" and (merit := _MERIT.fullmatch(text)):
            claims.merits.append(merit)
        elif not name and (ratio := _MERIT.fullmatch(text)) and len(ratio[2] or "") > 1:
            claims.ratios.append(ratio)
        elif role == "runs":
            claims.runs = text
        elif role == "count" and count_rank(name) > surest_count:
            claims.shots, surest_count = _count(text, name), count_rank(name)
    return claims


def _count(text: str, name: str) -> float | None:
    if MAY_BE_THOUSANDS.fullmatch(text) and "prob" not in name.lower():
        return None
    with suppress(ValueError):
        if re.fullmatch(r"[1-9]\d{0,2}(?:[,' ]\d{3})+", text):
            return float(re.sub(r"\D", "", text))
        count = float(text.removesuffix("%").replace(",", ".")) / (100 if text.endswith("%") else 1)
        return count if math.isfinite(count) else None
    return None


def has_runs(signs: str, text: str) -> bool:
    n = len(signs)
    return fits(text, "runs", n) and run_lengths(read_code(text, "runs", n)) == run_lengths(signs)
