"""Opening the SQLite file safely, and saying in plain words why it could not be used.

No two threads or open transactions share a connection. The journal is SQLite's rollback journal,
not WAL: the logbook is then one file, which can be copied to a memory stick or read from a
read-only folder.
"""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import lru_cache
from pathlib import Path, PurePath
from typing import Literal
from urllib.parse import quote

from sqlite_utils import Database

from assistant.logbook.schema import APPLICATION_ID, migrations
from assistant.support.errors import NextcheckError
from assistant.support.language import marked, tr
from assistant.support.text import name_key

BUSY_SECONDS = 30
TOO_NEW = marked("a newer version of nextcheck wrote it; upgrade to open it")

# For the layers above, which only hand one from one of our functions to the next.
Transaction = Database
Mode = Literal["read", "write", "foreign", "empty"]

_NOT_A_LOGBOOK = marked("it is not a nextcheck logbook")
_CAUSES = {
    "SQLITE_FULL": marked("the disk is full"),
    "SQLITE_IOERR": marked("the disk is full, or failed"),
    "SQLITE_READONLY": marked("the file or its folder is read-only"),
    "SQLITE_PERM": marked("the file or its folder is read-only"),
    "SQLITE_CANTOPEN": marked("it cannot be opened; its folder may be read-only"),
    "SQLITE_NOTADB": _NOT_A_LOGBOOK,
    "SQLITE_CORRUPT": marked("the file is damaged; go back to a backup"),
    "SQLITE_BUSY": marked("another program has kept it locked for {seconds} s"),
}


class _Thread(threading.local):
    def __init__(self) -> None:
        self.idle: dict[Path, list[Database]] = {}  # The connections of `kept_open`.


_thread = _Thread()


class LogbookError(NextcheckError):
    """The file could not be read or written. It is as it was before the attempt."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(tr("The logbook {file} cannot be used: {cause}.", file=path, cause=cause))


@contextmanager
def connected(path: Path, mode: Mode, *, patient: bool = True) -> Iterator[Database]:
    """One transaction. Reading never creates the file; a `foreign` file is never written at all.

    `empty` is a database in memory. Unless it is `patient`, it gives up at once on a file that
    another program is using.
    """
    try:
        with _connection(path, mode, patient) as db:
            db.execute("begin immediate" if mode == "write" else "begin")
            yield db
            db.conn.commit()
    except sqlite3.Error as error:
        code = "_".join((getattr(error, "sqlite_errorname", None) or "").split("_")[:2])
        cause = tr(_CAUSES[code], seconds=BUSY_SECONDS) if code in _CAUSES else str(error)
        raise LogbookError(path, cause) from None


@contextmanager
def kept_open(path: Path) -> Iterator[None]:
    """For a task of many short transactions, since each new connection parses the whole schema.

    No lock is held between them. It lasts no longer, so that a person can replace the file.
    """
    idle = _thread.idle.setdefault(path, [])
    try:
        yield
    finally:
        _thread.idle.pop(path, None)
        while idle:
            idle.pop().close()


@contextmanager
def _connection(path: Path, mode: Mode, patient: bool) -> Iterator[Database]:
    is_ordinary = patient and mode in ("read", "write") and os.path.exists(path)
    idle = _thread.idle.get(path) if is_ordinary else None
    with ExitStack() as on_leaving:
        if idle:
            db = on_leaving.enter_context(closing(idle.pop()))
        else:
            db = _prepared(on_leaving.enter_context(closing(_opened(path, mode))), patient)
        yield db
        if idle is not None:
            db.conn.text_factory = str
            idle.append(db)
            on_leaving.pop_all()


def _prepared(connection: sqlite3.Connection, patient: bool) -> Database:
    db = Database(connection, execute_plugins=False)
    if not patient:
        db.execute("pragma busy_timeout = 0")
    # `extra` also syncs the folder, so that a commit survives a power cut.
    db.execute("pragma synchronous = extra")
    # On macOS a plain sync stops at the drive's own cache.
    db.execute("pragma fullfsync = on")
    db.execute("pragma checkpoint_fullfsync = on")
    db.execute("pragma foreign_keys = on")
    # SQLite's own `nocase` knows only A to Z.
    connection.create_function("name_key", 1, lru_cache(name_key), deterministic=True)
    return db


def _opened(path: Path, mode: Mode) -> sqlite3.Connection:
    if mode == "empty" or (mode == "read" and not os.path.exists(path)):
        return sqlite3.connect(":memory:")
    if os.path.isdir(path):
        raise LogbookError(path, tr("it is a folder; name a file in it"))
    if not os.path.exists(path):
        if mode == "foreign":
            raise LogbookError(path, tr("there is no such file"))
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise LogbookError(
                path, tr("its folder cannot be made ({reason})", reason=error.strerror)
            ) from None
    elif 0 < path.stat().st_size < 100:  # SQLite would take one stray byte for an empty database.
        raise LogbookError(path, tr(_NOT_A_LOGBOOK))
    access = {"read": "rw", "write": "rwc", "foreign": "ro"}[mode]
    return sqlite3.connect(file_uri(path.absolute(), access), uri=True, timeout=BUSY_SECONDS)


def file_uri(path: PurePath, access: str) -> str:
    """With every sign escaped, slashes too, so that SQLite hands the system the path as it is.

    `as_uri` makes the server of a network path into a host, which SQLite refuses.
    """
    return f"file:{quote(os.fsencode(path), safe='')}?mode={access}"


def format_of(db: Database, path: Path) -> int:
    """The number of migrations that the file has had: 0 if it is empty."""
    if db.execute("pragma application_id").fetchone()[0] != APPLICATION_ID:
        if db.execute("select 1 from sqlite_master").fetchone():
            raise LogbookError(path, tr(_NOT_A_LOGBOOK))
        return 0
    applied = db.execute(
        "select count(*) from _sqlite_migrations where migration_set = ?", [migrations.name]
    )
    return int(max(applied.fetchone()[0], db.execute("pragma user_version").fetchone()[0]))
