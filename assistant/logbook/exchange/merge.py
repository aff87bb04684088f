"""Taking in another logbook, by reading it as parcels.

Only the record is read, and its rows are passed on as they are, so the other logbook may be of any
format that has those tables as we do.
"""

import os
from functools import partial
from pathlib import Path

from sqlite_utils import Database

from assistant import progress
from assistant.errors import TooLargeError
from assistant.language import tr
from assistant.logbook import publications, record, store, team_files
from assistant.logbook.connection import TOO_NEW, LogbookError, connected, format_of
from assistant.logbook.exchange.intake import Intake
from assistant.logbook.exchange.intake import Merged as Merged
from assistant.logbook.exchange.parcel import Parcel, SetAside
from assistant.logbook.publications import PublicationRow
from assistant.logbook.record import DamagedError, EntryRow
from assistant.logbook.store import Logbook
from assistant.session.session import SHORT_ID

_RECORD_COLUMNS = {"entries": list(EntryRow._fields), "trees": ["hash", "document"]}


def merge(logbook: Logbook, other: Path, *more: Path) -> Merged:
    """Neither file is locked while the other is, so two may be merged into each other at once.

    If any of the files is no logbook, nothing is taken in.
    """
    intake = Intake(logbook, from_target=False)
    for path, (names, published) in [(path, _contents(path, logbook)) for path in (other, *more)]:
        check = partial(_refuse_damage, path)
        for first in range(0, len(names), store.BATCH):
            progress.report(tr("Merging"), first / len(names))
            intake.take([_sessions(path, names[first : first + store.BATCH])], check=check)
        intake.take([published], check=check)
    team_files.refresh(logbook)
    return intake.merged


def _contents(other: Path, logbook: Logbook) -> tuple[list[str], Parcel]:
    """The ids of its sessions, and its published trees."""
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
    trees = {row.tree_hash: record.tree_document(db, row.tree_hash) for row in rows}
    return Parcel(trees=trees, publications=rows)


def _sessions(other: Path, names: list[str]) -> Parcel:
    with connected(other, "foreign") as db:
        rows = [row for name in names for row in record.entry_rows(db, name)]
        hashes = {record.tree_named_by(row) for row in rows if row.kind == "start"}
        return Parcel(rows, {each: record.tree_document(db, each) for each in hashes})


def _refuse_damage(other: Path, aside: list[SetAside]) -> None:
    """A file can be copied again, so its damage stops the merge. The first cause is named."""
    if not aside:
        return
    first = min(aside, key=lambda each: each.reason == "waiting")
    session, path = first.session[:SHORT_ID], Path(first.place or other)
    if first.reason == "too-large":
        cause = tr("the tree of session {session} is too large to follow", session=session)
        raise TooLargeError(str(LogbookError(path, cause)))
    if first.kind == "tree":
        raise DamagedError.in_tree(path, first.name)
    raise DamagedError.in_session(path, session)
