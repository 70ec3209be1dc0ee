"""Opening and replacing SQLite files.

A file is never changed in place: one transaction fills a draft, which is renamed over it. So a crash
leaves no journal to replay, and a reader needs neither write access nor working locks across machines.
"""

import errno
import glob
import os
import sqlite3
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import TypeVar

from sqlalchemy import Connection, MetaData, NullPool, Table, create_engine
from sqlalchemy.exc import DBAPIError

from labs.errors import BadInput, LabsError
from labs.files import patient, read_bytes
from labs.resources import ROOT

Value = TypeVar("Value")

APPLICATION_ID = int.from_bytes(b"LABS")
MIGRATIONS = [path.read_text("utf-8") for path in sorted((ROOT / "db" / "migrations").glob("*.sql"))]
FORMAT = len(MIGRATIONS)
BUSY_SECONDS = 5.0
# What SQLite makes of ESTALE, EIO and ENOLCK, or of losing its file, while it writes a draft.
_DISK_TROUBLES = (
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_CORRUPT,
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_READONLY,
)

# One engine serves every file, so each statement is compiled once and not once for each of 10,000 shards.
_opened: ContextVar[sqlite3.Connection] = ContextVar("opened")
_engine = create_engine("sqlite://", creator=_opened.get, poolclass=NullPool)


class DamagedFile(LabsError):
    """A file that does not hold what was written to it."""

    def __init__(self, path: Path, reason: str) -> None:
        super().__init__(
            f"{path} is damaged ({reason}): the next run sets it aside and does only its work again"
        )
        self.path, self.reason = path, reason
        self.content: bytes | None = None
        """The bytes that were judged, where they are known."""


class _Unreadable(LabsError):
    """SQLite could not get at a file, and does not say why."""


@cache
def table(name: str) -> Table:
    """SQLAlchemy's view of a table that the migrations create."""
    with _connection("file::memory:") as connection:
        _opened.get().executescript("\n".join(MIGRATIONS))
        return Table(name, MetaData(), autoload_with=connection)


def read_surely(path: Path, read: Callable[[Connection], Value]) -> Value:
    """What `read` makes of a file. If that fails, a private copy of its bytes has the last word.

    SQLite reports a failed read (EIO) as corruption, and hides every other error number.
    """

    def read_from(source: Path) -> Value:
        with reading(source) as connection:
            try:
                return read(connection)
            except (TypeError, ValueError) as error:
                raise DamagedFile(path, str(error)) from None

    with suppress(DamagedFile, _Unreadable, FileNotFoundError):
        return read_from(path)
    try:
        content = read_bytes(path)
        with tempfile.TemporaryDirectory() as private:
            (copy := Path(private, path.name)).write_bytes(content)
            return read_from(copy)
    except DamagedFile as error:
        damage = DamagedFile(path, error.reason)
        damage.content = content
        raise damage from None
    except OSError as error:
        if isinstance(error, FileNotFoundError | NotADirectoryError) and not os.path.lexists(path):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path)) from None
        raise _unreadable(path, error.strerror) from None


def write_surely(path: Path, fill: Callable[[Connection], None]) -> None:
    """Replace `path` with what `fill` writes, in one transaction, and try again after a passing error."""

    @patient
    def attempt() -> None:
        with _drafting(path) as connection:
            fill(connection)

    try:
        attempt()
    except OSError as error:
        raise LabsError(
            f"cannot write {path} ({error.strerror}): what was saved before is whole; "
            "free some disk space or allow writing, then run the same command again"
        ) from None


@contextmanager
def reading(path: Path) -> Iterator[Connection]:
    """A read-only connection in today's format. Raises FileNotFoundError if there is no such file."""
    try:
        with _connection(_uri(path, "ro")) as connection:
            version, stored = _format_of(connection, path), _opened.get()
            if version == FORMAT:
                yield connection
                return
            # A copy is migrated, since a reader may not write.
            with _connection("file::memory:") as migrated:
                stored.backup(_opened.get())
                _opened.get().executescript("\n".join(MIGRATIONS[version:]))
                yield migrated
    except (sqlite3.Error, DBAPIError) as error:
        raise _why_unreadable(path, getattr(error, "orig", error)) from None


@contextmanager
def _drafting(path: Path) -> Iterator[Connection]:
    """Every failure of the filesystem is an OSError, whose number tells whether it may pass."""
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        draft.touch(mode=0o644)  # unlike SQLite, this tells a refusal from a passing error
        with _connection(_uri(draft, "rw")) as connection:
            # A draft that fails is thrown away whole, so its rollback journal need not reach the disk.
            _opened.get().executescript(
                "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = FULL; BEGIN IMMEDIATE;"
                f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {FORMAT};"
                + "\n".join(MIGRATIONS)
            )
            yield connection
            connection.commit()
        draft.replace(path)
        _sync_folder(path.parent)
    except (sqlite3.Error, DBAPIError) as error:
        cause = getattr(error, "orig", error)
        raise OSError(errno.EIO if _code(cause) in _DISK_TROUBLES else 0, str(cause)) from None
    except FileNotFoundError as error:
        # Where locks do nothing, a second job on the shard takes our draft for a dead one's.
        raise OSError(errno.ESTALE, error.strerror) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def remove_drafts(path: Path) -> None:
    """Clear what killed writers of `path` left. Only its one writer may call this."""
    for draft in path.parent.glob(f".{glob.escape(path.name)}.*.tmp"):
        with suppress(OSError):
            draft.unlink()


def _uri(path: Path, mode: str) -> str:
    return f"{path.absolute().as_uri()}?mode={mode}"


@contextmanager
def _connection(uri: str) -> Iterator[Connection]:
    with closing(sqlite3.connect(uri, uri=True, isolation_level=None, timeout=BUSY_SECONDS)) as opened:
        _opened.set(opened)
        with _engine.connect() as connection:
            yield connection


def _format_of(connection: Connection, path: Path) -> int:
    application = connection.exec_driver_sql("PRAGMA application_id").scalar_one()
    version = connection.exec_driver_sql("PRAGMA user_version").scalar_one()
    if application != APPLICATION_ID or version < 1:
        raise DamagedFile(path, "it holds no labs data")
    if version > FORMAT:
        raise BadInput(
            f"{path} has the newer format {version}, and this labs reads format {FORMAT}: "
            "upgrade labs, or use another results folder"
        )
    return version


def _code(error: BaseException) -> int:
    return getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF


def _why_unreadable(path: Path, error: BaseException) -> Exception:
    code = _code(error)
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return LabsError(f"{path} is locked by another program: close it, then run the same command again")
    if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR):
        return DamagedFile(path, str(error).partition("\n")[0])
    if not os.path.lexists(path):
        return FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), str(path))
    return _unreadable(path, error)


def _unreadable(path: Path, cause: object) -> _Unreadable:
    return _Unreadable(f"cannot read {path} ({cause}): check the disk and its permissions, then try again")


def _sync_folder(folder: Path) -> None:
    """Make a rename outlast a power cut. Some network filesystems refuse, and do not need it."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
