"""How good are an optimiser's samples? See docs/benchmarking.md, "Scores"."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import NormalDist
from unicodedata import normalize

import numpy as np

from labs import batches, published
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
    group: str | None = field(default=None, repr=False)
    seconds: float | None = field(default=None, repr=False)
    """The mean time of a miss, or of any shot if that is longer."""
    time_to_solution: float | None = field(default=None, repr=False)

    def least_cost(self, in_seconds: bool) -> float:
        """With no hit, (1 − p)^shots ≥ 0.05 at 95% confidence, which bounds the cost of a solution."""
        return self.shots * math.log(0.01, 0.05) * (self.seconds or 0 if in_seconds else 1)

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
    """One for each group and length that has a shot. Groups keep their order, and lengths rise."""
    groups: dict[str | None, dict[int, list[Batch]]] = {}
    spellings: dict[str, str | None] = {}
    for batch in samples:
        group = spellings.setdefault(normalize("NFKC", str(batch.group)).casefold(), batch.group)
        groups.setdefault(group, {}).setdefault(batch.spins.shape[1], []).append(batch._replace(group=group))
    pooled = (_pooled(by_length[n]) for by_length in groups.values() for n in sorted(by_length))
    found = [_score(batch, kind) for batch in pooled if len(batch.counts)]
    if not found:
        raise BadInput("there is no shot to score: no sequence, or none with a count above 0")
    return found


def _pooled(alike: list[Batch]) -> Batch:
    """Their rows with a count above 0."""
    spins, counts = np.concatenate([b.spins for b in alike]), np.concatenate([b.counts for b in alike])
    if not (is_sound := np.isfinite(counts) & (counts >= 0)).all():
        raise BadInput(f"a count must be a number from 0 up, not {counts[~is_sound][0]:g}")
    times = [batch.seconds for batch in alike if batch.seconds is not None]
    seconds = np.concatenate(times)[counts > 0] if len(times) == len(alike) else None
    counted = " and ".join(dict.fromkeys(batch.counted for batch in alike))
    return Batch(spins[counts > 0], counts[counts > 0], counted, seconds, alike[0].group)


def _score(batch: Batch, kind: Kind) -> Score:
    spins, counts, n = batch.spins, batch.counts, batch.spins.shape[1]
    if kind == "skew" and not batches.is_skew(spins).all():
        raise BadInput(f"a sequence of length {n} is not skew-symmetric, so the skew optimum is not its mark")
    energies, known = batches.energy(spins), _known(kind, n)
    as_count = int if (counts == counts.round()).all() else float
    shots = math.fsum(counts)
    hit = energies <= (known.energy if known else 0)
    hits = math.fsum(counts[hit]) if known else None
    p = None if hits is None else hits / shots
    seconds = time_to_solution = None
    if batch.seconds is not None:
        means = (np.average(batch.seconds, weights=w) for w in (counts, counts * ~hit) if w.any())
        seconds = float(max(means))
        time_to_solution = _time_to_solution(batch.seconds[hit], counts[hit], p, seconds) if p else None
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
        counted=batch.counted,
        group=batch.group,
        seconds=seconds,
        time_to_solution=time_to_solution,
    )


def _known(kind: Kind, n: int) -> Known | None:
    return best_known(Problem(kind, n)) if n >= SHORTEST else None


def _shots_to_solution(p: float) -> float:
    return max(1.0, math.log(0.01) / math.log1p(-p)) if p < 1 else 1.0


def _time_to_solution(hit_times: np.ndarray, counts: np.ndarray, p: float, seconds: float) -> float:
    """Right both for shots of a fixed length and for runs that stop at their hit."""
    mean = np.average(hit_times, weights=counts)
    # The 99% point of a fixed time plus an exponential one.
    of_one_run = mean + (math.log(100) - 1) * math.sqrt(np.average((hit_times - mean) ** 2, weights=counts))
    return float(max(of_one_run, seconds * _shots_to_solution(p) if p < 0.99 else 0))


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
    title = f"{score.group}: " * (score.group is not None) + f"{score.kind} {score.n}"
    title += (
        f", {score.shots:,} shots" if isinstance(score.shots, int) else f", weights of sum {score.shots:g}"
    )
    rows = [("", "samples", ""), ("best energy", str(score.best_energy), "")]
    if (known := _known(score.kind, score.n)) is None:
        title += "; our tables have no energy for this length"
        rows.append(("mean energy", f"{score.mean_energy:.2f}", ""))
    else:
        title += f"; {published.title(score.n, known.proved)} is {known.energy}"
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
    if score.time_to_solution:
        rows.append(("time to solution", f"{score.time_to_solution:.4g}", ""))
    width = max(len(ours) for _, ours, _ in rows) + 3
    lines = [f"{name:<22}{ours:<{width}}{guess}".rstrip() for name, ours, guess in rows]
    return "\n".join([title, *lines, f"{'counted':<22}{score.counted}"])
