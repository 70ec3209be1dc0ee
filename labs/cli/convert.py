"""`labs convert`: the same sequences in another form."""

from typing import Annotated

import typer

from labs.cli.app import app
from labs.cli.inputs import Column, InputForm, Inputs, Length, SequenceCommand, read_inputs, report_faults
from labs.errors import BadInput
from labs.notations import Form, write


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
    found = read_inputs(inputs, form, length, column)
    if to == "mip" and len(found) > 1:
        raise BadInput(f"a MIP solution holds one sequence, but the input has {len(found)}")
    texts = [write(summary.canonical if as_canonical else summary.sequence, to) for _, summary, _ in found]
    print("\n".join(text.removesuffix("\n") for text in texts))
    report_faults(found, length)
