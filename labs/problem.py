"""What is to be proved: a kind of sequence and a length."""

from dataclasses import dataclass
from typing import Literal

from labs.errors import BadInput

Kind = Literal["ordinary", "skew"]
KINDS: tuple[Kind, ...] = ("ordinary", "skew")
SHORTEST = 3


@dataclass(frozen=True, order=True)
class Problem:
    kind: Kind
    n: int

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise BadInput(f"the kind must be ordinary or skew, not {self.kind!r}")
        if type(self.n) is not int or self.n < SHORTEST:
            raise BadInput(f"a length must be a whole number from {SHORTEST} up, not {self.n!r}")
        if self.skew and self.n % 2 == 0:
            raise BadInput(f"a skew-symmetric length must be odd, not {self.n}")

    @property
    def skew(self) -> bool:
        return self.kind == "skew"

    @property
    def free_spins(self) -> int:
        """How many spins decide a sequence of this kind."""
        return (self.n + 1) // 2 if self.skew else self.n

    @property
    def energy_step(self) -> int:
        """The energies of one problem differ by multiples of this."""
        return 8 if self.skew else 4

    def __str__(self) -> str:
        return f"{self.kind} {self.n}"
