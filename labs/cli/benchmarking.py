"""`labs optima` and `labs model`: for a benchmark of another optimiser."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from labs.cli.app import app
from labs.cli.outputs import N, Output, Skew, deliver, write_sequences
from labs.errors import BadInput
from labs.files import write_atomically
from labs.notations import Form, write
from labs.problem import Problem


@app.command()
def optima(
    n: N,
    skew: Skew = False,
    classes: Annotated[bool, typer.Option("--classes", help="One sequence for each class.")] = False,
    form: Annotated[
        Literal[Form, "npy"] | None,
        typer.Option("--format", "--to", case_sensitive=False, is_eager=True, help="Default: signs."),
    ] = None,
    output: Output = None,
    results: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Take them from your own proof in this folder.")
    ] = None,
) -> None:
    """List every optimal sequence of a proved length. With --format sol or mip, --output is a folder.

    \b
    Examples:
      labs optima 13 --format bits
      labs optima 101 --skew --classes --format runs
      labs optima 40 --output ground-states.npy
    """
    from labs.benchmarking.optima import members, optimal_classes

    problem = Problem("skew" if skew else "ordinary", n)
    found = optimal_classes(problem, results)
    listed = list(found) if classes else members(found)
    if form == "npy" and not output and sys.stdout.isatty():
        raise BadInput("npy is not text: give --output FILE")
    if form in ("sol", "mip") and output:
        for index, signs in enumerate(listed, 1):
            write_atomically(output / f"{problem.kind}-{n:03d}-{index}.{form}", write(signs, form))
        print(f"labs: wrote {len(listed)} .{form} files to {output}", file=sys.stderr)
    elif form == "mip" and listed[1:]:
        raise BadInput(f"a MIP solution holds one of the {len(listed)} sequences: give --output FOLDER")
    else:
        write_sequences(listed, output, form, dtype="int8")  # as `ground_states` has them


@app.command()
def model(
    n: N,
    form: Annotated[
        Literal["json", "lp"] | None,
        typer.Option("--format", case_sensitive=False, help="Default: json, or lp for such a file."),
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The file to write.")] = None,
) -> None:
    """Write the energy as a model for another optimiser.

    json holds the terms of E as a polynomial in the spins. lp is a linear model for a MIP solver, whose
    solution `labs check` reads.

    \b
    Examples:
      labs model 20 > terms.json
      labs model 12 --format lp > labs12.lp
    """
    from labs.benchmarking import models

    models.check_length(n)
    form = form or ("lp" if output and output.suffix.lower() == ".lp" else "json")
    texts = models.as_lp if form == "lp" else models.as_json
    deliver(lambda: map(str.encode, texts(n)), output)
