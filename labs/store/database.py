"""Reading and replacing SQLite files.

SQLite itself sees only a private copy in the temporary folder, and the results folder sees only whole files.
So a crash leaves no journal to replay, a reader needs neither write access nor working locks, and an error of
a network filesystem keeps its number: SQLite would report a failed read as corruption.
"""

import sqlite3
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import Connection, MetaData, NullPool, Table, create_engine
from sqlalchemy.exc import DBAPIError

from labs.errors import BadInput, LabsError
from labs.files import read_bytes, write_atomically
from labs.resources import ROOT

Value = TypeVar("Value")

APPLICATION_ID = int.from_bytes(b"LABS")
MIGRATIONS = [path.read_text("utf-8") for path in sorted((ROOT / "db" / "migrations").glob("*.sql"))]
FORMAT = len(MIGRATIONS)
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)

# One engine serves every file, so each statement is compiled once and not once for each of 10,000 shards.
_opened: ContextVar[sqlite3.Connection] = ContextVar("opened")
_engine = create_engine("sqlite://", creator=_opened.get, poolclass=NullPool)


class DamagedFile(LabsError):
    """A file that does not hold what was written to it. `content` has the bytes that were judged."""

    def __init__(self, path: Path, reason: str, content: bytes | None = None) -> None:
        super().__init__(
            f"{path} is damaged ({reason}): the next run sets it aside and does only its work again"
        )
        self.path, self.reason, self.content = path, reason, content
        self.sound: Sequence[Any] = ()
        """The records whose own checksums still match."""


def read_surely(path: Path, read: Callable[[Connection], Value]) -> Value:
    """What `read` makes of a file, in today's format. Raises FileNotFoundError if there is no such file."""
    try:
        content = read_bytes(path)
    except (FileNotFoundError, NotADirectoryError):
        raise FileNotFoundError(path) from None
    except OSError as error:
        raise LabsError(
            f"cannot read {path} ({error.strerror}): check the disk and its permissions"
        ) from None
    try:
        with _private_copy(content) as (connection, _):
            application = connection.exec_driver_sql("PRAGMA application_id").scalar_one()
            version = connection.exec_driver_sql("PRAGMA user_version").scalar_one()
            if application != APPLICATION_ID or version < 1:
                raise ValueError("it holds no labs data")
            if version <= FORMAT:
                _migrate(connection, version)
                return read(connection)
    except (TypeError, ValueError, sqlite3.Error) as error:
        raise DamagedFile(path, str(error).partition("\n")[0], content) from None
    raise BadInput(
        f"{path} has the newer format {version}, and this labs reads format {FORMAT}: "
        "upgrade labs, or use another results folder"
    )


def write_surely(path: Path, fill: Callable[[Connection], None]) -> None:
    """Replace `path` with a new database that holds what `fill` writes."""
    with _private_copy(b"") as (connection, draft):
        _migrate(connection, 0)
        connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.exec_driver_sql(f"PRAGMA user_version = {FORMAT}")
        fill(connection)
        connection.commit()
        content = draft.read_bytes()
    try:
        write_atomically(path, content)
    except BadInput as error:
        raise LabsError(
            f"{error}. What was saved before is whole; "
            "free some disk space or allow writing, then run the same command again"
        ) from None


@cache
def table(name: str) -> Table:
    """SQLAlchemy's view of a table that the migrations create."""
    with _private_copy(b"") as (connection, _):
        _migrate(connection, 0)
        return Table(name, MetaData(), autoload_with=connection)


def _migrate(connection: Connection, version: int) -> None:
    script = "\n".join(MIGRATIONS[version:])
    connection.connection.executescript(f"PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; {script}")


@contextmanager
def _private_copy(content: bytes) -> Iterator[tuple[Connection, Path]]:
    """It raises sqlite3.Error only where the content is at fault, and not the temporary folder."""
    try:
        with tempfile.NamedTemporaryFile(prefix="labs-") as file:
            (copy := Path(file.name)).write_bytes(content)
            with closing(sqlite3.connect(copy)) as opened:
                _opened.set(opened)
                with _engine.connect() as connection:
                    yield connection, copy
    except (OSError, sqlite3.Error, DBAPIError) as error:
        cause = getattr(error, "orig", error)
        if isinstance(cause, sqlite3.Error) and getattr(cause, "sqlite_errorcode", 1) & 0xFF in _DAMAGE:
            raise cause from None
        raise LabsError(f"cannot use a temporary file ({cause}): set TMPDIR to a folder with room") from None
