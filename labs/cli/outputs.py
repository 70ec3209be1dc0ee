"""How a command writes sequences: to standard output, or to a file whose suffix gives its shape."""

import io
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from labs.errors import BadInput
from labs.files import Chunks, write_atomically
from labs.notations import Form, write
from labs.report.tables import csv_text
from labs.sequences import to_spins
from labs.summary import summarise_all

_SUFFIXES = (".csv", ".npy", ".json", ".txt", ".dat", ".sol", ".mip", "")


def file_option(name: str, purpose: str, *suffixes: str) -> Any:
    """It refuses another suffix before any work is done."""
    listed = ", ".join(filter(None, suffixes))

    def checked(context: typer.Context, path: Path | None) -> Path | None:
        is_folder = context.info_name == "optima" and context.params.get("form") in ("sol", "mip")
        if path and path.suffix.lower() not in suffixes and not is_folder:
            raise BadInput(f"{name} cannot write {path.name}: end its name in one of {listed}")
        return path

    names = (name, "-o") if name == "--output" else (name,)
    return typer.Option(*names, metavar="FILE", callback=checked, help=f"{purpose} {listed}.")


Output = Annotated[Path | None, file_option("--output", "Write", *_SUFFIXES)]
Plot = Annotated[Path | None, file_option("--plot", "Draw a figure:", ".svg", ".png", ".pdf")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Skew = Annotated[bool, typer.Option("--skew", help="Skew-symmetric sequences only.")]
N = Annotated[int, typer.Argument(metavar="N", help="The length.")]


def write_sequences(
    listed: list[str],
    output: Path | None,
    form: Any = None,
    details: Sequence[Any] = (),
    dtype: str = "int64",
) -> None:
    """`details` has more fields for each sequence. A CSV file with neither those nor a form is a matrix."""
    shape = output.suffix.lower()[1:] if output else ""
    form = form or (shape if shape in ("npy", "sol", "mip") else None)
    if (shape == "npy" != form) or (shape in ("csv", "json") and form in ("npy", "sol", "mip")):
        raise BadInput(f"a .{shape} file cannot hold the form {form}: choose another name")
    if form == "mip" and listed[1:]:
        raise BadInput(f"a MIP solution holds one sequence, but there are {len(listed)}")
    if form == "npy":
        content = _as_npy(listed, dtype)
    elif shape == "json" or (shape == "csv" and (form or details)):
        records = [
            {"n": each.n, "energy": each.energy, **more, "sequence": write(each.sequence, form or "signs")}
            for each, more in zip(summarise_all(listed), details or [{}] * len(listed), strict=True)
        ]
        text = json.dumps(records, indent=2) + "\n" if shape == "json" else csv_text([*records[0]], records)
        content = text.encode()
    elif shape == "csv":
        content = "".join(",".join(map(str, to_spins(signs))) + "\n" for signs in listed).encode()
    else:
        content = "".join(_as_lines(signs, form or "signs") for signs in listed).encode()
    deliver(lambda: [content], output)


def deliver(chunks: Chunks, output: Path | None) -> None:
    if output:
        write_atomically(output, chunks)
        print(f"labs: wrote {output}", file=sys.stderr)
    else:
        sys.stdout.buffer.writelines(chunks())


def _as_lines(signs: str, form: Form) -> str:
    """Two forms would pass for others, so a comment names them."""
    comment = f"  # format: {form}, N={len(signs)}" * (form in ("skew-half", "hex-padded-right"))
    return write(signs, form).removesuffix("\n") + f"{comment}\n"


def _as_npy(listed: list[str], dtype: str) -> bytes:
    import numpy as np

    if len(set(map(len, listed))) > 1:
        raise BadInput("an array holds sequences of one length: write .csv or .json")
    np.save(file := io.BytesIO(), np.array([to_spins(signs) for signs in listed], dtype))
    return file.getvalue()
