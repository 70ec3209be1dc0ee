"""The version, and where the Snakefile, workflow/, profiles/ and db/ are: in the package or a checkout."""

from pathlib import Path

# Not read from the installed metadata, which a checkout can outrun.
VERSION = "0.3.0"

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_data" if (_PACKAGE / "_data").is_dir() else _PACKAGE.parent
