"""`labs convert`: the same sequences in another form."""

from typing import Annotated

import typer

from labs.cli.app import app
from labs.cli.inputs import (
    Column,
    InputForm,
    Inputs,
    Length,
    SequenceCommand,
    Sequences,
    as_lines,
)
from labs.errors import BadInput
from labs.notations import Form, Hints


@app.command(cls=SequenceCommand)
def convert(
    inputs: Inputs = None,
    to: Annotated[Form, typer.Option("--to", case_sensitive=False, help="The form to write.")] = "signs",
    length: Length = None,
    form: InputForm = None,
    column: Column = None,
    as_canonical: Annotated[
        bool, typer.Option("--canonical", help="Write the canonical member of each class.")
    ] = False,
) -> None:
    """Write sequences in another form.

    \b
    Examples:
      labs convert 5221111 --to spins
      labs convert 0x1F35 --to sol > labs013.sol
      labs convert results/optimality.csv --to bits
    """
    found = Sequences(inputs, Hints(form, length, column))
    if to == "mip" and len(found) > 1:
        raise BadInput(f"a MIP solution holds one sequence, but the input has {len(found)}")
    chosen = (summary.canonical if as_canonical else summary.sequence for summary, _ in found)
    print("".join(as_lines(signs, to) for signs in chosen), end="")
    found.report_faults()
