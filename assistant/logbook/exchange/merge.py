"""Taking in another logbook, by reading it as parcels.

Only the record is read, and its rows are passed on as they are, so the other logbook may be of any
format that has those tables as we do.
"""

import os
from functools import cache, partial
from pathlib import Path

from sqlite_utils import Database

from assistant.logbook import decisions, publications, record, store
from assistant.logbook.connection import TOO_NEW, LogbookError, connected, format_of
from assistant.logbook.decisions import DecisionRow
from assistant.logbook.exchange.intake import Intake, Merged
from assistant.logbook.exchange.parcel import Parcel, SetAside
from assistant.logbook.exchange.sifting import is_stamped
from assistant.logbook.publications import PublicationRow
from assistant.logbook.record import DamagedError, EntryRow
from assistant.logbook.store import Logbook
from assistant.session.session import SHORT_ID
from assistant.support import progress
from assistant.support.errors import TooLargeError
from assistant.support.language import tr

_MOST_WEIGHT = 20_000
_RECORD_COLUMNS = {"entries": list(EntryRow._fields), "trees": ["hash", "document"]}


def merge(logbook: Logbook, other: Path, *more: Path) -> Merged:
    """Neither file is locked while the other is, so two may be merged into each other at once.

    If any of the files is no logbook, nothing is taken in.
    """
    intake = Intake(logbook, from_target=False)
    for path, (names, published) in [(path, _contents(path, logbook)) for path in (other, *more)]:
        check = partial(_refuse_damage, path)
        done = 0
        while done < len(names):
            progress.report(tr("Merging"), done / len(names))
            parcels = _sessions(path, names[done : done + store.BATCH])
            intake.take(parcels, check=check)
            done += len(parcels)
        intake.take([published], check=check)
    return intake.merged


def _contents(other: Path, logbook: Logbook) -> tuple[list[str], Parcel]:
    """The ids of its sessions, and its published trees and decisions."""
    if os.path.exists(other) and os.path.exists(logbook.path) and other.samefile(logbook.path):
        return [], Parcel()
    with connected(other, "foreign") as db:
        if not format_of(db, other):
            return [], Parcel()
        if any(_columns(db, table) != columns for table, columns in _RECORD_COLUMNS.items()):
            raise LogbookError(other, tr(TOO_NEW))
        return record.session_ids(db), _published(db, other)


def _columns(db: Database, table: str) -> list[str]:
    return [column.name for column in db.table(table).columns]


def _published(db: Database, path: Path) -> Parcel:
    if not (columns := _columns(db, "publications")):
        return Parcel()
    if columns != list(PublicationRow._fields):
        raise LogbookError(path, tr(TOO_NEW))
    rows = publications.rows(db)
    attached = (each for row in rows if is_stamped(row) for each in row.attachments)
    hashes = (*(row.tree_hash for row in rows), *attached)
    trees = {each: record.tree_document(db, each) for each in hashes}
    has_decisions = _columns(db, "decisions") == list(DecisionRow._fields)
    return Parcel(
        trees=trees, publications=rows, decisions=decisions.rows(db) if has_decisions else []
    )


def _sessions(other: Path, names: list[str]) -> list[Parcel]:
    """One for each of the first of these sessions, for as long as there is room."""
    parcels, room = [], _MOST_WEIGHT
    with connected(other, "foreign") as db:
        document = cache(partial(record.tree_document, db))
        for name in names:
            rows = record.entry_rows(db, name)
            hashes = {record.tree_named_by(row) for row in rows if row.kind == "start"}
            parcels.append(Parcel(rows, {each: document(each) for each in hashes}))
            if (room := room - parcels[-1].weight) <= 0:
                break
    return parcels


def _refuse_damage(other: Path, aside: list[SetAside]) -> None:
    """A file can be copied again, so its damage stops the merge. The first cause is named."""
    if not aside:
        return
    first = min(aside, key=lambda each: each.reason == "waiting")
    session, path = first.session[:SHORT_ID], Path(first.place or other)
    if first.reason == "too-large":
        cause = tr("the tree of session {session} is too large to follow", session=session)
        raise TooLargeError(str(LogbookError(path, cause)))
    if first.kind == "decision":
        raise LogbookError(path, tr("the decision {name} is damaged", name=first.name))
    if first.kind == "tree":
        raise DamagedError.in_tree(path, first.name)
    raise DamagedError.in_session(path, session)
