"""Proofs in SQLite files: checkpoints and labs.sqlite. docs/checkpoints.md describes the format."""

from labs.store.database import DamagedFile, remove_drafts
from labs.store.records import Record, read, write

__all__ = ["DamagedFile", "Record", "read", "remove_drafts", "write"]
