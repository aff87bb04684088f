"""Bringing a logbook of an older format up to date: a backup first, and then one transaction."""

import filecmp
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Literal

from sqlite_utils import Database

from assistant.logbook import derived, register
from assistant.logbook.connection import TOO_NEW, LogbookError, connected, file_uri, format_of
from assistant.logbook.record import DamagedError, read_record, session_ids
from assistant.logbook.schema import VERSION, create, migrations
from assistant.support import progress, writing
from assistant.support.errors import TooLargeError
from assistant.support.language import tr


@contextmanager
def up_to_date(
    path: Path, mode: Literal["read", "write"], *, patient: bool = True
) -> Iterator[Database]:
    """One transaction on a logbook in today's format, whatever its format was."""
    with connected(path, mode, patient=patient) as db:
        found = _format(db, path)
        if found == 0 and mode == "write":
            create(db)
            found = VERSION
        if found == VERSION:
            yield db
            return
    if found == 0:
        with connected(path, "empty") as db:
            create(db)
            yield db
        return
    try:
        upgrade(path)
    except LogbookError:
        if mode == "write":
            raise
        path = Path(_upgraded_copy(path, path.stat().st_mtime_ns).name, path.name)
    with connected(path, mode) as db:
        yield db


def upgrade(path: Path) -> Path | None:
    """Returns the backup, or None if there was nothing to do. A kill leaves the old format."""
    with connected(path, "read") as db:
        if _format(db, path) in (0, VERSION):
            return None
    with connected(path, "write") as db:
        # Another program may have done it while this one waited for the lock.
        if (found := _format(db, path)) == VERSION:
            return None
        # A read-only file refuses its first change, not the lock. That must come before a backup.
        db.execute(f"pragma user_version = {found}")
        backup = _back_up(path, found)
        _migrate(db, path)
    return backup


def copy_to(db: Database, target: Path) -> None:
    """Page by page, so that the copy is consistent. Raises OSError."""

    def report(_: int, left: int, pages: int) -> None:
        progress.report(tr("Copying the logbook"), 1 - left / max(pages, 1))

    try:
        with closing(sqlite3.connect(file_uri(target.absolute(), "rwc"), uri=True)) as copy:
            db.conn.backup(copy, pages=4096, progress=report)
    except sqlite3.OperationalError as error:
        raise OSError(str(error)) from None


def _format(db: Database, path: Path) -> int:
    if (found := format_of(db, path)) > VERSION:
        raise LogbookError(path, tr(TOO_NEW))
    return found


def _back_up(path: Path, found: int) -> Path:
    """No earlier backup is replaced, and one that an interrupted upgrade left is used again."""
    partial = path.with_name(f"{path.name}.partial")
    try:
        partial.unlink(missing_ok=True)
        partial.touch(path.stat().st_mode | 0o600)  # As private as the logbook.
        with connected(path, "foreign") as db:
            copy_to(db, partial)
        for number in count(1):
            suffix = "" if number == 1 else f"-{number}"
            backup = path.with_name(f"{path.name}.format-{found}{suffix}.bak")
            if not backup.exists() or filecmp.cmp(backup, partial, shallow=False):
                break
        writing.sync_file(partial)
        writing.rename(partial, backup)
        writing.sync_name(backup)
        return backup
    except OSError as error:
        cause = tr(
            "it is in an older format, and no backup can be made ({reason})",
            reason=error.strerror or error,
        )
        raise LogbookError(path, cause) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def _migrate(db: Database, path: Path) -> None:
    migrations.apply(db)
    register.work_out(db)
    sessions = session_ids(db)
    for done, session in enumerate(sessions):
        progress.report(tr("Upgrading the logbook"), done / len(sessions))
        # A session that cannot be folded keeps its old rows, and must not lock the others away.
        with suppress(DamagedError, TooLargeError):
            derived.write(db, path, [derived.derive(read_record(db, path, session).folded())])


@lru_cache(maxsize=1)
def _upgraded_copy(path: Path, modified: int) -> tempfile.TemporaryDirectory[str]:
    """A logbook that cannot be written is read through a copy, which lasts until it changes."""
    folder = tempfile.TemporaryDirectory(prefix="nextcheck-")
    copy = Path(folder.name, path.name)
    with connected(path, "foreign") as db:
        copy_to(db, copy)
    with connected(copy, "write") as db:
        _migrate(db, copy)
    return folder
