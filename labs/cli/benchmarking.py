"""`labs optima`, `labs model` and `labs score`: for a benchmark of another optimiser."""

import io
import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

import typer

from labs.cli.app import app
from labs.cli.inputs import Column, InputForm, Inputs, Length, SequenceCommand, as_lines, texts_of
from labs.errors import BadInput
from labs.files import Chunks, write_atomically
from labs.notations import Form, Hints, write
from labs.problem import Problem
from labs.sequences import to_spins

N = Annotated[int, typer.Argument(metavar="N", help="The length.")]


@app.command()
def optima(
    n: N,
    skew: Annotated[bool, typer.Option("--skew", help="The best skew-symmetric sequences.")] = False,
    classes: Annotated[bool, typer.Option("--classes", help="One sequence for each class.")] = False,
    form: Annotated[
        Literal[Form, "npy"] | None,
        typer.Option(
            "--format", "--to", case_sensitive=False, help="Default: signs, or npy for such a file."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The file to write. For sol and mip, a folder: a file for each."),
    ] = None,
    results: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Take them from your own proof in this folder.")
    ] = None,
) -> None:
    """List every optimal sequence of a proved length. It searches nothing.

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
    form = form or ("npy" if output and output.suffix.lower() == ".npy" else "signs")
    if form == "npy":
        if not output and sys.stdout.isatty():
            raise BadInput("npy is not text: give --output FILE")
        _deliver(lambda: [_as_npy(listed)], output)
    elif form in ("sol", "mip") and output:
        for index, signs in enumerate(listed, 1):
            write_atomically(output / f"{problem.kind}-{n:03d}-{index}.{form}", write(signs, form))
        print(f"labs: wrote {len(listed)} .{form} files to {output}", file=sys.stderr)
    elif form == "mip" and len(listed) > 1:
        raise BadInput(
            f"a MIP solution holds one sequence, but there are {len(listed)}: give --output FOLDER"
        )
    else:
        _deliver(lambda: (as_lines(signs, form).encode() for signs in listed), output)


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
    _deliver(lambda: map(str.encode, texts(n)), output)


@app.command(cls=SequenceCommand)
def score(
    inputs: Inputs = None,
    skew: Annotated[bool, typer.Option("--skew", help="Compare with the skew-symmetric optimum.")] = False,
    length: Length = None,
    form: InputForm = None,
    column: Column = None,
    counts: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="The column or key of the counts, or its number; none counts each record once.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON list.")] = False,
) -> None:
    """Score an optimiser's samples against the optimum, for each length.

    Takes sequences, or counts of bit strings, in any file that `labs check` reads.

    \b
    Examples:
      labs score counts.json
      labs score runs.csv --counts hits
      labs score shots.npy more-shots.txt --json
    """
    from labs.benchmarking.samples import batches_in_file
    from labs.benchmarking.scores import scores

    hints = Hints(form, length, column, counts)
    samples = [batch for name, text in texts_of(inputs) for batch in batches_in_file(text, name, hints)]
    found = scores(samples, "skew" if skew else "ordinary")
    if as_json:
        print(
            json.dumps([{k: v for k, v in asdict(each).items() if k != "kind"} for each in found], indent=2)
        )
    else:
        print("\n\n".join(map(str, found)))


def _as_npy(listed: list[str]) -> bytes:
    import numpy as np

    file = io.BytesIO()
    np.save(file, np.array([to_spins(signs) for signs in listed], np.int8))
    return file.getvalue()


def _deliver(chunks: Chunks, output: Path | None) -> None:
    if output:
        write_atomically(output, chunks)
        print(f"labs: wrote {output}", file=sys.stderr)
    else:
        sys.stdout.buffer.writelines(chunks())
