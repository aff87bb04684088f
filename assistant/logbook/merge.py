"""Many laptops: taking in another logbook, copying this one, and rebuilding its summaries.

Entries are immutable and have unique ids, so a merge is a union. It comes out the same however
often and in whatever order it is done, and one that was interrupted can simply be run again.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any

from sqlite_utils import Database

from assistant import progress
from assistant.errors import RefusedError
from assistant.formats.output import replacing, require_another_file
from assistant.logbook.connection import LogbookError, connected
from assistant.logbook.entries import Details
from assistant.logbook.session import SHORT_ID
from assistant.logbook.store import Logbook, replace_summary
from assistant.logbook.summary import session_row, step_rows

# Sessions to a transaction: few enough that other writers never wait long.
_BATCH = 1000
_TABLES = ("entries", "sessions", "steps")

Rows = list[tuple[Any, ...]]


@dataclass
class Merged:
    new_sessions: int = 0
    continued_sessions: int = 0
    new_entries: int = 0
    flagged: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Batch:
    """The rows of each table, by session; and the trees that these sessions ran on."""

    sessions: dict[str, dict[str, Rows]]
    trees: Rows


def merge(logbook: Logbook, other: Path) -> Merged:
    merged = Merged()
    if os.path.exists(other) and os.path.exists(logbook.path) and other.samefile(logbook.path):
        return merged
    for batch in _batches(other):
        with logbook.writing() as db:
            db.conn.executemany("insert or ignore into trees values (?, ?)", batch.trees)
            for session, tables in batch.sessions.items():
                _take(logbook, db, session, tables, merged)
    return merged


def _batches(other: Path) -> Iterator[_Batch]:
    with connected(other, "foreign") as db:
        total, done, last = db.table("sessions").count, 0, ""
        trees_sent: set[str] = set()
        query = "select session, tree_hash, tree from sessions where session > ? order by 1 limit ?"
        while heads := db.execute(query, [last, _BATCH]).fetchall():
            progress.report("Merging", done / total)
            sessions: dict[str, dict[str, Rows]] = {
                head[0]: {t: [] for t in _TABLES} for head in heads
            }
            for table in _TABLES:
                span = f"select session, * from {table} where session > ? and session <= ?"
                for session, *row in db.execute(span, [last, heads[-1][0]]):
                    sessions[session][table].append(tuple(row))
            for session, tables in sessions.items():
                _require_sound(other, session, tables["entries"])
            trees: Rows = []
            for _, content_hash, name in heads:
                if content_hash not in trees_sent:
                    trees_sent.add(content_hash)
                    Logbook(other).read_tree(db, content_hash, name)
                    trees += db.execute("select * from trees where hash = ?", [content_hash])
            done, last = done + len(heads), heads[-1][0]
            yield _Batch(sessions, trees)


def _require_sound(other: Path, session: str, entries: Rows) -> None:
    try:
        for *_, at, _, _, details in entries:
            datetime.fromisoformat(at)
            Details.model_validate_json(details)
    except (ValueError, TypeError):
        raise LogbookError(other, f"session {session[:SHORT_ID]} is damaged") from None


def _take(
    logbook: Logbook, db: Database, session: str, theirs: dict[str, Rows], merged: Merged
) -> None:
    ours = {
        name for (name,) in db.conn.execute("select id from entries where session = ?", [session])
    }
    new = [row for row in theirs["entries"] if row[0] not in ours]
    if not new:
        return
    merged.new_entries += len(new)
    _insert(db, "entries", new)
    if ours:
        merged.continued_sessions += 1
        _summarise(logbook, db, session)
    else:
        merged.new_sessions += 1
        _insert(db, "sessions", theirs["sessions"])
        _insert(db, "steps", theirs["steps"])
    if db.conn.execute("select flagged from sessions where session = ?", [session]).fetchone()[0]:
        merged.flagged.append(session)


def _insert(db: Database, table: str, rows: Rows) -> None:
    if rows:
        db.conn.executemany(f"insert into {table} values ({', '.join('?' * len(rows[0]))})", rows)


def _summarise(logbook: Logbook, db: Database, name: str) -> None:
    session = logbook.read_session(db, name)
    replace_summary(db, session_row(session), step_rows(session))


def rebuild(logbook: Logbook) -> int:
    """Derive `sessions` and `steps` again from the entries. Returns the number of sessions."""
    with logbook.reading() as db:
        names = [name for (name,) in db.execute("select distinct session from entries")]
    for first in range(0, len(names), _BATCH):
        progress.report("Rebuilding", first / len(names))
        with logbook.writing() as db:
            for name in names[first : first + _BATCH]:
                _summarise(logbook, db, name)
    return len(names)


def backup(logbook: Logbook, target: Path, *, overwrite: bool = False) -> None:
    """A consistent copy, made under a read lock, so that the logbook can stay in use."""
    require_another_file(target, logbook.path)
    if not os.path.exists(logbook.path):
        raise RefusedError(f"There is no logbook at {logbook.path} yet.")
    if os.path.isfile(target) and not overwrite:
        raise RefusedError(
            f"{target} exists, and may be someone's logbook. Give --force to replace it."
        )
    with replacing(target) as temporary, logbook.reading() as db:
        try:
            with closing(sqlite3.connect(temporary)) as copy:
                db.conn.backup(
                    copy,
                    pages=4096,
                    progress=lambda _, left, pages: progress.report("Copying", 1 - left / pages),
                )
        except sqlite3.OperationalError as error:
            raise OSError(str(error)) from None
