"""One sequence as SVG path data. A report holds hundreds, too many to draw with matplotlib."""

import re

import numpy as np

from labs import sequences

_SAMPLES_PER_SPIN = 3


class Portrait:
    def __init__(self, signs: str) -> None:
        sidelobes = sequences.autocorrelation(signs)
        percents = np.rint(100 * power_spectrum(signs)).astype(int).tolist()
        self.code = sequences.run_length_code(signs)
        self.skew = sequences.is_skew(signs)
        self.peak_sidelobe = max(map(abs, sidelobes))
        self.spin_blocks = "".join(map(_block, re.finditer(r"\++", signs)))
        """A unit-high block over each run of plus signs."""
        self.sidelobe_bars = "".join(f"M{lag} 0V{-value}" for lag, value in enumerate(sidelobes, 1) if value)
        """A stroke from (k, 0) to (k, −C_k): SVG's y points down."""
        self.spectrum_line = " ".join(f"{sample},{-percent}" for sample, percent in enumerate(percents))
        """Points (sample, −power), the power in percent of its mean."""
        self.spectrum_samples = len(percents)
        self.spectrum_top = max(3, max(percents) // 100 + 1)
        """The whole multiple of the mean that the power stays under."""


def power_spectrum(signs: str) -> np.ndarray:
    """|S(ω)|² / N at even steps from ω = 0 to π. Its mean over the circle is 1."""
    transform = np.fft.rfft(sequences.to_spins(signs), 2 * max(_SAMPLES_PER_SPIN * len(signs), 96))
    return np.abs(transform) ** 2 / len(signs)


def _block(run: re.Match[str]) -> str:
    return f"M{run.start()} 0h{len(run[0])}v1h-{len(run[0])}z"
