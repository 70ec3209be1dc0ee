"""Proofs in SQLite files: checkpoints and labs.sqlite. docs/checkpoints.md describes the format."""

from labs.store.database import DamagedFile
from labs.store.records import Record, read, read_rows, write

__all__ = ["DamagedFile", "Record", "read", "read_rows", "write"]
