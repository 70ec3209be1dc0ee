"""One sequence as SVG path data. A report holds hundreds, too many to draw with matplotlib."""

from dataclasses import dataclass

import numpy as np

from labs import sequences

_SAMPLES_PER_SPIN = 3


@dataclass(frozen=True)
class Portrait:
    signs: str
    code: str
    skew: bool
    peak_sidelobe: int
    spin_blocks: str
    """A unit-high block over each run of plus signs."""
    sidelobe_bars: str
    """A stroke from (k, 0) to (k, −C_k): SVG's y points down."""
    spectrum_line: str
    """Points (sample, −power), the power in percent of its mean."""
    spectrum_samples: int
    spectrum_top: int
    """The whole multiple of the mean that the power stays under."""


def power_spectrum(signs: str) -> np.ndarray:
    """|S(ω)|² / N at even steps from ω = 0 to π. Its mean over the circle is 1."""
    transform = np.fft.rfft(sequences.to_spins(signs), 2 * max(_SAMPLES_PER_SPIN * len(signs), 96))
    return np.abs(transform) ** 2 / len(signs)


def portrait_of(signs: str) -> Portrait:
    sidelobes = sequences.autocorrelation(signs)
    percents = np.rint(100 * power_spectrum(signs)).astype(int).tolist()
    return Portrait(
        signs=signs,
        code=sequences.run_length_code(signs),
        skew=sequences.is_skew(signs),
        peak_sidelobe=max(map(abs, sidelobes)),
        spin_blocks=_blocks(signs),
        sidelobe_bars="".join(f"M{lag} 0V{-value}" for lag, value in enumerate(sidelobes, 1) if value),
        spectrum_line=" ".join(f"{sample},{-percent}" for sample, percent in enumerate(percents)),
        spectrum_samples=len(percents),
        spectrum_top=max(3, max(percents) // 100 + 1),
    )


def _blocks(signs: str) -> str:
    blocks, start = [], 0
    for run in sequences.run_lengths(signs):
        if signs[start] == "+":
            blocks.append(f"M{start} 0h{run}v1h-{run}z")
        start += run
    return "".join(blocks)
