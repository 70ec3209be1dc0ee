"""The mathematics of one sequence, held as a string of `+` and `-` (its signs)."""

from collections.abc import Iterable
from itertools import cycle
from operator import mul

_NEGATE = str.maketrans("+-", "-+")
_TO_BITS, _FROM_BITS = str.maketrans("+-", "10"), bytes.maketrans(b"10", b"+-")
_RUN_DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"


def from_spins(spins: Iterable[int]) -> str:
    return "".join("+" if spin > 0 else "-" for spin in spins)


def to_spins(signs: str) -> list[int]:
    return [1 if sign == "+" else -1 for sign in signs]


def from_bits(bits: str) -> str:
    return bits.encode().translate(_FROM_BITS).decode()


def to_bits(signs: str) -> str:
    return signs.translate(_TO_BITS)


def from_runs(runs: Iterable[int]) -> str:
    return "".join(map(mul, cycle("+-"), runs))


def run_lengths(signs: str) -> list[int]:
    return list(map(len, signs.replace("+-", "+ -").replace("-+", "- +").split()))


def run_length_code(signs: str) -> str:
    """One character a run, a = 10 … z = 35. With a longer run, the runs are numbers between commas."""
    runs = run_lengths(signs)
    if max(runs) >= len(_RUN_DIGITS):
        return ",".join(map(str, runs))
    return bytes(runs).decode().translate(_RUN_DIGITS)


def autocorrelation(signs: str) -> list[int]:
    """C_1 … C_{N−1}."""
    n, bits = len(signs), int(to_bits(signs), 2)
    return [n - k - 2 * ((bits ^ (bits >> k)) & ((1 << (n - k)) - 1)).bit_count() for k in range(1, n)]


def energy(signs: str) -> int:
    return sum(c * c for c in autocorrelation(signs))


def merit_factor(n: int, energy: int) -> float:
    return n * n / (2 * energy)


def negated(signs: str) -> str:
    return signs.translate(_NEGATE)


def alternated(signs: str) -> str:
    """Negate the spins at odd indices."""
    result = list(signs)
    result[1::2] = negated(signs[1::2])
    return "".join(result)


def images(signs: str) -> set[str]:
    """The class of a sequence: up to eight sequences of the same energy."""
    found = {signs, signs[::-1]}
    found |= {alternated(image) for image in found}
    return found | {negated(image) for image in found}


def canonical(signs: str) -> str:
    """The member that stands for the class: the first in alphabetical order, `+` before `-`."""
    return min(images(signs))


def from_skew_half(half: str) -> str:
    """The skew-symmetric sequence that starts with `half`, whose last spin is the centre."""
    return half + alternated(half[::-1])[1:]


def flipped(signs: str, indices: Iterable[int], skew: bool = False) -> str:
    """Negate some spins. If `skew`, their mirror images too, which keeps the symmetry."""
    chosen = {at for index in indices for at in (index, len(signs) - 1 - index if skew else index)}
    return "".join(negated(sign) if at in chosen else sign for at, sign in enumerate(signs))


def is_skew(signs: str) -> bool:
    return len(signs) % 2 == 1 and signs == from_skew_half(signs[: len(signs) // 2 + 1])
