"""The forms, their limits, and how each is written."""

from typing import Literal, get_args

from labs.errors import BadInput
from labs.sequences import is_skew, run_length_code, to_bits, to_spins
from labs.summary import summarise

Form = Literal["signs", "bits", "spins", "runs", "hex", "skew-half", "sol", "mip", "hex-padded-right"]
FORMS: tuple[Form, ...] = get_args(Form)
MAX_LENGTH = 10_000_000


def write(signs: str, form: Form) -> str:
    """One line without its end, or for `sol` and `mip` a whole file."""
    if form == "runs":
        # A lone run of 41 would read as the runs 4 and 1, so an empty run follows it.
        return run_length_code(signs) + ",0" * (len(signs) > 35 and len(set(signs)) == 1)
    n, bits, digits = len(signs), to_bits(signs), (len(signs) + 3) // 4
    if form == "hex":
        # Where the length no longer shows, a leading zero makes the reader ask for it.
        return "0x" + (f"{int(bits, 2):X}" if bits[0] == "1" else f"0{int(bits, 2):X}".zfill(digits))
    if form == "hex-padded-right":
        return f"0x{int(bits.ljust(4 * digits, '0'), 2):0{digits}X}"
    if form == "skew-half" and not is_skew(signs):
        raise BadInput(f"this sequence of length {n} is not skew-symmetric, so it has no skew half")
    if form == "sol":
        header = f"# Energy: {summarise(signs).energy}\n# Consecutive entries: {write(signs, 'runs')}"
        return "\n".join([header, *bits, ""])
    if form == "mip":
        return "".join(f"x#{index} {bit}\n" for index, bit in enumerate(bits, 1))
    if form == "spins":
        return str(to_spins(signs))
    return {"signs": signs, "bits": bits, "skew-half": bits[: n // 2 + 1]}[form]


def check_length(length: int) -> None:
    if not 2 <= length <= MAX_LENGTH:
        raise BadInput(f"a sequence has from 2 to {MAX_LENGTH:,} spins, not " + ("more", "fewer")[length < 2])
