"""What people have settled about trees, assets and imports. Decisions are only ever added.

They are synced. Of two on one question the later stands, so each can be taken back by another.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from typing import ClassVar, Literal, NamedTuple, TypeVar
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


class _OnATree(Decision):
    tree: StoredText


class SameThing(_OnATree):
    """Whether two ids or wordings, in different versions, are of one gate, event or test."""

    kind = "same-thing"

    old: str
    new: str
    same: bool


class SameTree(_OnATree):
    """Whether the tree is the one that had the name `old`; or any other that had its own name."""

    kind = "same-tree"

    old: StoredText
    same: bool


class Answered(_OnATree):
    """A suggestion, by the entries that made it. One that is made again later comes up again."""

    kind = "suggestion"

    entries: tuple[str, ...]
    accepted: bool


class Meant(_OnATree):
    """The cause that work orders mean by some words. With none, they name no cause."""

    kind = "meant"

    wording: StoredText
    cause: StoredText


class AssetFacts(Decision):
    """It adds the asset to the register, if that lacks it. None leaves a fact as it was."""

    kind = "asset"

    asset: StoredText
    model: StoredText | None = None
    location: StoredText | None = None
    description: StoredText | None = None
    tree: StoredText | None = None
    hours: float | None = None
    retired: bool | None = None
    # Other names, which bring any asset that has them along; and names that are not this one's.
    also: tuple[StoredText, ...] = ()
    apart: tuple[StoredText, ...] = ()
    # Its name from now on. If another asset has that, this is joined to it.
    renamed: StoredText = ""
    import_id: str = ""


class Imported(Decision):
    """That a file was taken in. Whatever came of it has its `import_id`."""

    kind = "import"

    import_id: str
    file: StoredText
    holds: Literal["assets", "jobs"]
    added: int
    updated: int


class TakenBack(Decision):
    kind = "take-back"

    import_id: str


Kind = TypeVar("Kind", bound=Decision)


def add(db: Database, decisions: Iterable[Decision], author: str) -> None:
    """Each comes after all that its author has seen, whatever the clock says."""
    now = at = clock.now()
    [(latest,)] = db.execute("select max(at) from decisions")
    with suppress(*UNREADABLE):  # There is none, or it is damaged.
        at = max(now, datetime.fromisoformat(latest) + timedelta(microseconds=1))
    stamp = utc_text(at), offset_minutes(now), storable(author)
    texts = ((each.kind, each.model_dump_json(exclude_defaults=True)) for each in decisions)
    insert(db, (DecisionRow(uuid4().hex, kind, *stamp, text) for kind, text in texts))


def insert(db: Database, new: Iterable[DecisionRow]) -> None:
    db.conn.executemany("insert or ignore into decisions values (?, ?, ?, ?, ?, ?)", new)


def rows(db: Database) -> list[DecisionRow]:
    return list(map(DecisionRow._make, db.conn.execute("select * from decisions order by at, id")))


def ids(db: Database) -> set[str]:
    return {each for (each,) in db.conn.execute("select id from decisions")}


def of_kind(db: Database, kind: type[Kind]) -> Iterator[Kind]:
    """The earliest first."""
    return (decided for _, decided in with_rows(db, kind))


def with_rows(db: Database, kind: type[Kind]) -> Iterator[tuple[DecisionRow, Kind]]:
    query = "select * from decisions where kind = ? order by at, id"
    for row in map(DecisionRow._make, db.conn.execute(query, [kind.kind]).fetchall()):
        with suppress(ValueError):  # A newer version's, in some other form.
            yield row, kind.model_validate(json.loads(row.details))
