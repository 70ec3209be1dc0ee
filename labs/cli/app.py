"""The Typer application that every command joins."""

import typer

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


@app.callback()
def labs() -> None:
    """Find and prove optimal Low Autocorrelation Binary Sequences."""
