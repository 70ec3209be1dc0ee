"""The command line: arguments in, text out. Each module adds its commands to `app`."""

import importlib
import pkgutil
import sys

from labs.cli.app import app
from labs.errors import LabsError


def main() -> None:
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
    try:
        app(prog_name="labs")
    except LabsError as error:
        print(f"labs: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
