"""The logbook: sessions go in and come out whole, each change in one transaction."""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from datetime import datetime, timedelta, timezone
from functools import lru_cache
from pathlib import Path

from sqlite_utils import Database

from assistant.errors import NextcheckError, NotFoundError, RefusedError
from assistant.folders import data_folder
from assistant.logbook.connection import LogbookError, connected
from assistant.logbook.entries import TIMER_KINDS, Details, Entry, storable
from assistant.logbook.session import SHORT_ID, Session, in_order
from assistant.logbook.summary import Row, compact, session_row, step_rows, utc_text
from assistant.model.tree import Tree
from assistant.model.validation import build_tree

_RETRIES = 50


class StaleError(RefusedError):
    """Someone else wrote to the session after it was read."""

    def __init__(self, session: Session) -> None:
        super().__init__(
            f"Session {session.short_id} has just been changed somewhere else, so this was not "
            "recorded. Look at what is new, and then decide again."
        )


class Logbook:
    def __init__(self, path: str | Path | None = None) -> None:
        chosen = path or os.environ.get("NEXTCHECK_DB") or data_folder() / "logbook.db"
        self.path = Path(os.path.expanduser(chosen))

    def reading(self) -> AbstractContextManager[Database]:
        return connected(self.path, "read")

    def writing(self) -> AbstractContextManager[Database]:
        return connected(self.path, "write")

    def check(self) -> None:
        """Raise now if the file is there but cannot be read as a logbook."""
        with self.reading():
            pass

    def session(self, name: str) -> Session:
        """A session by its id, a unique prefix of it, or `last`."""
        with self.reading() as db:
            return self.read_session(db, _resolved(db, storable(name).lower()))

    def save(self, before: Session | None, after: Session) -> Session:
        """Write the entries that `after` has beyond `before`; they are on disk on return."""
        new = after.entries[len(before.entries) :] if before else after.entries
        only_timer = all(entry.kind in TIMER_KINDS for entry in new)
        # Working out the summary may compile a tree, which must not happen under the lock.
        summary = None if only_timer else (session_row(after), step_rows(after))
        with self.writing() as db:
            if before is None:
                _insert_tree(db, after.tree)
                db.execute("replace into this_laptop values ('last_session', ?)", [after.id])
            elif _work_count(db, before.id) != len(before.work):
                raise StaleError(before)
            insert_rows(db, "entries", map(_entry_row, new))
            if summary:
                replace_summary(db, *summary)
        return after

    def add(self, sessions: Sequence[Session]) -> None:
        """Write many new sessions in one transaction."""
        with self.writing() as db:
            for tree in {session.tree for session in sessions}:
                _insert_tree(db, tree)
            insert_rows(db, "entries", (_entry_row(e) for s in sessions for e in s.entries))
            insert_rows(db, "sessions", map(session_row, sessions))
            insert_rows(db, "steps", (row for session in sessions for row in step_rows(session)))

    def update(self, session: Session, action: Callable[[Session], Session]) -> Session:
        """Apply an action and save it. If another writer got in first, judge it again."""
        for _ in range(_RETRIES):
            try:
                return self.save(session, action(session))
            except StaleError:
                session = self.session(session.id)
        raise StaleError(session)

    def changed(self, session: Session) -> bool:
        with self.reading() as db:
            return _work_count(db, session.id) != len(session.work)

    def read_session(self, db: Database, session: str) -> Session:
        rows = db.execute(
            "select id, seq, parent, kind, at, utc_offset_minutes, author, details from entries "
            "where session = ? order by seq, at, id",
            [session],
        )
        try:
            entries = tuple(
                Entry(
                    name,
                    session,
                    seq,
                    parent,
                    kind,
                    datetime.fromisoformat(at).astimezone(timezone(timedelta(minutes=offset))),
                    author,
                    Details.model_validate_json(details),
                )
                for name, seq, parent, kind, at, offset, author, details in rows
            )
            start = entries[0].details
        except (ValueError, TypeError, IndexError):
            raise LogbookError(self.path, f"session {session[:SHORT_ID]} is damaged") from None
        return Session(self.read_tree(db, start.tree_hash, start.tree), in_order(entries))

    def read_tree(self, db: Database, content_hash: str, name: str) -> Tree:
        row = db.execute("select document from trees where hash = ?", [content_hash]).fetchone()
        try:
            return _stored_tree(row[0], name)
        except (ValueError, TypeError, NextcheckError):
            raise LogbookError(self.path, f"its copy of the tree '{name}' is damaged") from None


@lru_cache(maxsize=64)
def _stored_tree(document: str, name: str) -> Tree:
    return build_tree(json.loads(document), name)


def _resolved(db: Database, name: str) -> str:
    if name == "last":
        row = db.execute("select value from this_laptop where key = 'last_session'").fetchone()
        row = row or db.execute("select session from sessions order by started_at desc").fetchone()
        if row is None:
            raise RefusedError("There is no session yet. Begin one with `nextcheck start TREE`.")
        return str(row[0])
    found = db.execute(
        "select session from sessions where session >= ? and session < ? || 'z' limit 6", [name] * 2
    )
    matches: list[str] = [session for (session,) in found] if name else []
    if len(matches) > 1:
        starts = ", ".join(session[:SHORT_ID] for session in matches[:5])
        raise RefusedError(f"'{name}' begins more than one session: {starts}. Type more of it.")
    if not matches:
        recent = db.execute("select session from sessions order by started_at desc limit 500")
        known = ["last", *(session[: max(len(name), SHORT_ID)] for (session,) in recent)]
        raise NotFoundError("session", name, known, "`nextcheck history` lists them.")
    return matches[0]


def _work_count(db: Database, session: str) -> int:
    query = "select count(*) from entries where session = ? and kind not in (?, ?)"
    return int(db.execute(query, [session, *TIMER_KINDS]).fetchone()[0])


def _insert_tree(db: Database, tree: Tree) -> None:
    row = [tree.content_hash, compact(tree.document())]
    db.execute("insert or ignore into trees values (?, ?)", row)


def _entry_row(entry: Entry) -> Row:
    return {
        "id": entry.id,
        "session": entry.session,
        "seq": entry.seq,
        "parent": entry.parent,
        "kind": entry.kind,
        "at": utc_text(entry.at),
        "utc_offset_minutes": (entry.at.utcoffset() or timedelta()) // timedelta(minutes=1),
        "author": entry.author,
        "details": entry.details.model_dump_json(exclude_defaults=True),
    }


def insert_rows(db: Database, table: str, rows: Iterable[Row]) -> None:
    if listed := list(rows):
        columns, marks = ", ".join(listed[0]), ", ".join("?" * len(listed[0]))
        values = [tuple(row.values()) for row in listed]
        db.conn.executemany(f"insert into {table} ({columns}) values ({marks})", values)


def replace_summary(db: Database, session: Row, steps: list[Row]) -> None:
    db.execute("delete from steps where session = ?", [session["session"]])
    db.execute("delete from sessions where session = ?", [session["session"]])
    insert_rows(db, "sessions", [session])
    insert_rows(db, "steps", steps)
