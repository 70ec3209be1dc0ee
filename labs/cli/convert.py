"""`labs convert`: the same sequences in another form."""

from typing import Annotated

import typer

from labs.cli.app import app
from labs.cli.inputs import Column, InputForm, Inputs, Length, SequenceCommand, Sequences
from labs.cli.outputs import Output, write_sequences
from labs.notations import Form, Hints


@app.command(cls=SequenceCommand)
def convert(
    inputs: Inputs = None,
    to: Annotated[Form | None, typer.Option(case_sensitive=False, help="The form. Default: signs.")] = None,
    length: Length = None,
    form: InputForm = None,
    column: Column = None,
    as_canonical: Annotated[
        bool, typer.Option("--canonical", help="Write the canonical member of each class.")
    ] = False,
    output: Output = None,
) -> None:
    """Write sequences in another form.

    \b
    Examples:
      labs convert 5221111 --to spins
      labs convert 0x1F35 --output barker.csv
      labs convert results/optimality.csv --to bits
    """
    found = Sequences(inputs, Hints(form, length, column))
    chosen = [summary.canonical if as_canonical else summary.sequence for summary, _ in found]
    write_sequences(chosen, output, to)
    found.report_faults()
