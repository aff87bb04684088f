"""What people have settled about trees. Decisions are only ever added, and are synced.

Of two on one question the later stands, so each can be taken back by another.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from typing import ClassVar, NamedTuple, TypeVar
from uuid import uuid4

from sqlite_utils import Database

from assistant.logbook.record import UNREADABLE, offset_minutes, utc_text
from assistant.session.fields import Stored, StoredText
from assistant.support import clock
from assistant.support.text import storable


class DecisionRow(NamedTuple):
    id: str
    kind: str
    at: str
    utc_offset_minutes: int
    author: str
    details: str


class Decision(Stored):
    kind: ClassVar[str]

    tree: StoredText


class SameThing(Decision):
    """Whether two ids or wordings, in different versions, are of one gate, event or test."""

    kind = "same-thing"

    old: str
    new: str
    same: bool


class SameTree(Decision):
    """Whether the tree is the one that had the name `old`; or any other that had its own name."""

    kind = "same-tree"

    old: StoredText
    same: bool


class Answered(Decision):
    """A suggestion, by the entries that made it. One that is made again later comes up again."""

    kind = "suggestion"

    entries: tuple[str, ...]
    accepted: bool


Kind = TypeVar("Kind", bound=Decision)


def add(db: Database, decisions: Iterable[Decision], author: str) -> None:
    """Each comes after all that its author has seen, whatever the clock says."""
    now = at = clock.now()
    [(latest,)] = db.execute("select max(at) from decisions")
    with suppress(*UNREADABLE):  # There is none, or it is damaged.
        at = max(now, datetime.fromisoformat(latest) + timedelta(microseconds=1))
    stamp = utc_text(at), offset_minutes(now), storable(author)
    insert(db, (DecisionRow(uuid4().hex, d.kind, *stamp, d.model_dump_json()) for d in decisions))


def insert(db: Database, new: Iterable[DecisionRow]) -> None:
    db.conn.executemany("insert or ignore into decisions values (?, ?, ?, ?, ?, ?)", new)


def rows(db: Database) -> list[DecisionRow]:
    return list(map(DecisionRow._make, db.conn.execute("select * from decisions order by at, id")))


def ids(db: Database) -> set[str]:
    return {each for (each,) in db.conn.execute("select id from decisions")}


def of_kind(db: Database, kind: type[Kind]) -> Iterator[Kind]:
    """The earliest first."""
    query = "select details from decisions where kind = ? order by at, id"
    for (details,) in db.conn.execute(query, [kind.kind]).fetchall():
        with suppress(ValueError):  # A newer version's, in some other form.
            yield kind.model_validate(json.loads(details))
