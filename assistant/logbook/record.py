"""The record itself: entries and trees, as rows and back again."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from sqlite_utils import Database

from assistant.logbook.connection import LogbookError
from assistant.model.tree import Tree
from assistant.model.validation import build_tree
from assistant.session.entries import Entry, Started, read_details
from assistant.session.fold import fold
from assistant.session.session import SHORT_ID, Session
from assistant.support.errors import NextcheckError
from assistant.support.language import tr

# In the derived tables, a job that has no date sorts before all others.
UNDATED = datetime(1900, 1, 1, tzinfo=UTC)
NO_DAY = UNDATED.date().isoformat()

UNREADABLE = (ValueError, TypeError, OverflowError)


class EntryRow(NamedTuple):
    id: str
    session: str
    seq: int
    parent: str | None
    kind: str
    at: str
    utc_offset_minutes: int
    author: str
    details: str


class DamagedError(LogbookError):
    """One session cannot be read. The rest of the logbook may be sound."""

    @classmethod
    def in_session(cls, path: Path, session: str) -> "DamagedError":
        return cls(path, tr("session {session} is damaged", session=session[:SHORT_ID]))

    @classmethod
    def in_tree(cls, path: Path, name: str) -> "DamagedError":
        return cls(path, tr("its copy of the tree '{tree}' is damaged", tree=name))


class StoredTree(NamedTuple):
    """With `stands_in`, the real one is a newer version's, and this only holds its place."""

    tree: Tree
    stands_in: bool


@dataclass(frozen=True)
class StoredSession:
    """A session as read. Folding may compile its tree, which must not be done under a lock."""

    stored: StoredTree
    entries: Sequence[Entry]

    def folded(self) -> Session:
        return fold(self.stored.tree, self.entries, stands_in=self.stored.stands_in)


@lru_cache(maxsize=8)  # A job's rows hold the same few moments many times over.
def utc_text(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


def offset_minutes(moment: datetime) -> int:
    return (moment.utcoffset() or timedelta()) // timedelta(minutes=1)


def moment_from(text: str, offset: int) -> datetime:
    return datetime.fromisoformat(text).astimezone(timezone(timedelta(minutes=offset)))


compact = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def whatever_text(data: bytes) -> str:
    """As a `text_factory`: a row that is not UTF-8 can then be told from the rest."""
    return data.decode(errors="surrogateescape")


def entry_row(entry: Entry) -> EntryRow:
    """For a new entry. One that was read is passed on as its row, so that nothing is lost."""
    return EntryRow(
        id=entry.id,
        session=entry.session,
        seq=entry.seq,
        parent=entry.parent,
        kind=entry.details.kind,
        at=utc_text(entry.at),
        utc_offset_minutes=offset_minutes(entry.at),
        author=entry.author,
        details=entry.details.model_dump_json(exclude_defaults=True),
    )


def insert_entries(db: Database, rows: Iterable[EntryRow]) -> None:
    db.conn.executemany("insert into entries values (?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)


def insert_tree(db: Database, content_hash: str, document: str) -> None:
    db.execute("insert or ignore into trees values (?, ?)", [content_hash, document])


def entry_rows(db: Database, session: str) -> list[EntryRow]:
    rows = db.conn.execute("select * from entries where session = ?", [session])
    return list(map(EntryRow._make, rows))


def numbered_rows(db: Database, session: str) -> dict[int, EntryRow]:
    """By rowid, which counts this logbook's entries in the order of their coming."""
    rows = db.conn.execute("select rowid, * from entries where session = ?", [session])
    return {row[0]: EntryRow._make(row[1:]) for row in rows}


def last_number(db: Database) -> int:
    return int(db.conn.execute("select ifnull(max(rowid), 0) from entries").fetchone()[0])


def count_entries(db: Database, session: str) -> int:
    rows = db.conn.execute("select count(*) from entries where session = ?", [session])
    return int(rows.fetchone()[0])


def session_ids(db: Database) -> list[str]:
    return [name for (name,) in db.execute("select distinct session from entries order by 1")]


def tree_document(db: Database, content_hash: str) -> str:
    """Empty, if there is no such tree."""
    row = db.conn.execute("select document from trees where hash = ?", [content_hash]).fetchone()
    return str(row[0]) if row else ""


def tree_named_by(start: EntryRow) -> str:
    """The hash of a session's tree. Empty, if the row is damaged."""
    with suppress(*UNREADABLE):
        if isinstance(started := read_details(start.kind, start.details), Started):
            return started.tree_hash
    return ""


def read_record(db: Database, path: Path, session: str) -> StoredSession:
    entries = []
    with suppress(*UNREADABLE):
        entries = sorted(map(read_entry, entry_rows(db, session)), key=lambda entry: entry.seq)
    if not (entries and isinstance(started := entries[0].details, Started)):
        raise DamagedError.in_session(path, session)
    return StoredSession(read_tree(db, path, started.tree_hash, started.tree), entries)


def read_entry(row: EntryRow) -> Entry:
    """Raises one of UNREADABLE if the row is damaged."""
    return Entry(
        id=row.id,
        session=row.session,
        seq=int(row.seq),
        parent=row.parent,
        at=moment_from(row.at, row.utc_offset_minutes),
        author=str(row.author),
        details=read_details(row.kind, row.details),
    )


def read_tree(db: Database, path: Path, content_hash: str, name: str) -> StoredTree:
    stored = stored_tree(tree_document(db, content_hash), content_hash, name)
    if stored is None:
        raise DamagedError.in_tree(path, name)
    return stored


@lru_cache(maxsize=64)
def stored_tree(document: str, content_hash: str, name: str) -> StoredTree | None:
    """A tree that still has its hash but cannot be read here is a newer version's."""
    try:
        data = json.loads(document)
    except (ValueError, RecursionError):
        return None
    with suppress(TypeError, NextcheckError):
        return StoredTree(build_tree(data, name, may_be_empty=True), stands_in=False)
    if not has_hash(document, content_hash):
        return None
    empty = {"label": name, "top": "?", "events": {"?": {"probability": 1, "check_time": "1 h"}}}
    return StoredTree(build_tree(empty, name), stands_in=True)


@lru_cache(maxsize=64)
def has_hash(document: str, content_hash: str) -> bool:
    try:
        data = json.loads(document)
    except (ValueError, RecursionError):
        return False
    return hashlib.sha256(json.dumps(data).encode()).hexdigest() == content_hash
