"""How good are an optimiser's samples? See docs/benchmarking.md, "Scores"."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from labs import batches
from labs.batches import Spins
from labs.benchmarking.optima import members
from labs.benchmarking.samples import Batch
from labs.errors import BadInput
from labs.problem import SHORTEST, Kind, Problem
from labs.published import Known
from labs.standing import best_known

_Z_95 = NormalDist().inv_cdf(0.975)
# Up to here every sequence is a random guess, and beyond it a sample of as many.
_MOST_ENUMERATED_SPINS = 16


@dataclass(frozen=True)
class Score:
    """The samples of one length. What rests on `optimum` is None where no energy is known."""

    n: int
    shots: float
    """The sum of the counts: an int if they are all whole."""
    best_energy: int
    mean_energy: float
    optimum: int | None
    proved: bool
    """Whether `optimum` is proved, or only the best known energy."""
    hits: float | None
    success_probability: float | None
    approximation_ratio: float | None
    shots_to_solution: float | None
    """How many shots hold a hit with probability 0.99. None with no hit."""
    kind: Kind = field(default="ordinary", repr=False)
    counted: str = field(default="", repr=False, compare=False)
    """Where the counts came from, in words."""

    @property
    def success_interval(self) -> tuple[float, float] | None:
        """Wilson's 95% interval for `success_probability`. None unless the counts are whole numbers."""
        p, shots = self.success_probability, self.shots
        if p is None or not isinstance(shots, int):
            return None
        spare = _Z_95**2 / shots
        centre, radius = p + spare / 2, math.sqrt(spare * (p * (1 - p) + spare / 4))
        low, high = ((centre + sign * radius) / (1 + spare) for sign in (-1, 1))
        return low if p > 0 else 0.0, high if p < 1 else 1.0

    def __str__(self) -> str:
        return _as_text(self)


def scores(samples: Iterable[Batch], kind: Kind = "ordinary") -> list[Score]:
    """One for each length that has a shot, shortest first."""
    by_length: dict[int, list[Batch]] = {}
    for batch in samples:
        by_length.setdefault(batch.spins.shape[1], []).append(batch)
    found = []
    for _, group in sorted(by_length.items()):
        spins, counts = np.concatenate([b.spins for b in group]), np.concatenate([b.counts for b in group])
        counted = " and ".join(dict.fromkeys(batch.counted for batch in group))
        if not (is_sound := np.isfinite(counts) & (counts >= 0)).all():
            raise BadInput(f"a count must be a number from 0 up, not {counts[~is_sound][0]:g}")
        if counts.any():
            found.append(_score(spins[counts > 0], counts[counts > 0], kind, counted))
    if not found:
        raise BadInput("there is no shot to score: no sequence, or none with a count above 0")
    return found


def _score(spins: Spins, counts: NDArray[np.float64], kind: Kind, counted: str) -> Score:
    n = spins.shape[1]
    if kind == "skew" and not batches.is_skew(spins).all():
        raise BadInput(f"a sequence of length {n} is not skew-symmetric, so the skew optimum is not its mark")
    energies, known = batches.energy(spins), _known(kind, n)
    as_count = int if (counts == counts.round()).all() else float
    shots = math.fsum(counts)
    hits = math.fsum(counts[energies <= known.energy]) if known else None
    p = None if hits is None else hits / shots
    return Score(
        n=n,
        shots=as_count(shots),
        best_energy=int(energies.min()),
        mean_energy=float(energies @ counts / shots),
        optimum=known.energy if known else None,
        proved=bool(known and known.proved),
        hits=None if hits is None else as_count(hits),
        success_probability=p,
        approximation_ratio=float((known.energy / energies) @ counts / shots) if known else None,
        shots_to_solution=_shots_to_solution(p) if p else None,
        kind=kind,
        counted=counted,
    )


def _known(kind: Kind, n: int) -> Known | None:
    return best_known(Problem(kind, n)) if n >= SHORTEST else None


def _shots_to_solution(p: float) -> float:
    return max(1.0, math.log(0.01) / math.log1p(-p)) if p < 1 else 1.0


def _mirrored(halves: Spins) -> Spins:
    """The skew-symmetric sequences that start with these rows, whose last spin is the centre."""
    outwards = halves[:, -2::-1].copy()
    outwards[:, ::2] *= -1
    return np.hstack([halves, outwards])


def _guessed(problem: Problem, known: Known) -> tuple[float, float, float]:
    """The mean energy, the success probability and the approximation ratio of uniform random guesses."""
    free = problem.free_spins
    if free <= _MOST_ENUMERATED_SPINS:
        bits = (np.arange(1 << free)[:, None] >> np.arange(free)) & 1
    else:
        bits = np.random.default_rng(0).integers(2, size=(1 << _MOST_ENUMERATED_SPINS, free), dtype=np.int8)
    spins = (2 * bits - 1).astype(np.int8)
    energies = batches.energy(_mirrored(spins) if problem.skew else spins)
    # A lag has m products, and the mean of its C² is m. In a skew sequence half the lags vanish, and
    # in the others the products are equal in pairs but for one, which makes it 2m − 1.
    n = problem.n
    mean = sum(2 * (n - k) - 1 for k in range(2, n, 2)) if problem.skew else n * (n - 1) // 2
    return mean, len(members(known.sequences)) / 2**free, float((known.energy / energies).mean())


def _as_text(score: Score) -> str:
    title = f"{score.kind} {score.n}"
    title += (
        f", {score.shots:,} shots" if isinstance(score.shots, int) else f", weights of sum {score.shots:g}"
    )
    rows = [("", "samples", ""), ("best energy", str(score.best_energy), "")]
    if (known := _known(score.kind, score.n)) is None:
        title += "; our tables have no energy for this length"
        rows.append(("mean energy", f"{score.mean_energy:.2f}", ""))
    else:
        title += f"; {'the proved optimum' if known.proved else 'the best known energy'} is {known.energy}"
        mean, p, ratio = _guessed(Problem(score.kind, score.n), known)
        # With no proof, there may be more sequences at that energy than we know of.
        more, fewer = ("", "") if known.proved else (" or more", " or fewer")
        interval, needed = score.success_interval, score.shots_to_solution
        rows[0] = ("", "samples", "random guessing")
        rows += [
            ("mean energy", f"{score.mean_energy:.2f}", f"{mean:.2f}"),
            ("approximation ratio", f"{score.approximation_ratio:.4f}", f"{ratio:.3f}"),
            ("hits", f"{score.hits:,.10g}", f"{p * score.shots:.3g}{more}"),
            ("success probability", f"{score.success_probability:.4g}", f"{p:.4g}{more}"),
            *([("  95% interval", "{:.3g} to {:.3g}".format(*interval), "")] if interval else []),
            (
                "shots to solution",
                f"{needed:.5g}" if needed else "no hit",
                f"{_shots_to_solution(p):.5g}{fewer}",
            ),
        ]
    width = max(len(ours) for _, ours, _ in rows) + 3
    lines = [f"{name:<22}{ours:<{width}}{guess}".rstrip() for name, ours, guess in rows]
    return "\n".join([title, *lines, f"{'counted':<22}{score.counted}"])
