"""The figures that describe one sequence, exact at any length."""

from dataclasses import dataclass

from labs import sequences

# From here on the FFT repays the time that numpy takes to load.
_LONG = 5_000


@dataclass(frozen=True)
class Summary:
    n: int
    energy: int
    merit_factor: float
    peak_sidelobe: int
    skew: bool
    sequence: str
    canonical: str
    """The signs of the member that stands for the class."""


def summarise(signs: str) -> Summary:
    n = len(signs)
    if n < _LONG:
        sidelobes = sequences.autocorrelation(signs)
    else:
        from labs import batches

        sidelobes = batches.autocorrelation(batches.from_signs(signs)).tolist()
    energy = sum(c * c for c in sidelobes)
    return Summary(
        n=n,
        energy=energy,
        merit_factor=sequences.merit_factor(n, energy),
        peak_sidelobe=max(map(abs, sidelobes)),
        skew=sequences.is_skew(signs),
        sequence=signs,
        canonical=sequences.canonical(signs),
    )
