"""Taking in another logbook.

Entries are immutable and have unique ids, so a merge is a union. It comes out the same however
often and in whatever order it is done, and one that was interrupted can simply be run again. Only
`entries` and `trees` are read, and their rows are passed on as they are, so the other logbook may
be of any format that has those two tables as we do.
"""

import os
from dataclasses import dataclass, field
from pathlib import Path

from sqlite_utils import Database

from assistant import progress
from assistant.logbook import derived, record, store
from assistant.logbook.connection import TOO_NEW, LogbookError, connected, format_of
from assistant.logbook.record import EntryRow, Record
from assistant.logbook.store import Logbook

_RECORD_COLUMNS = {"entries": list(EntryRow._fields), "trees": ["hash", "document"]}


@dataclass
class Merged:
    """The lists hold the ids of sessions that gained entries."""

    new_sessions: int = 0
    continued_sessions: int = 0
    new_entries: int = 0
    flagged: list[str] = field(default_factory=list)
    needs_newer_version: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class _Arrival:
    """The entries of one session that we lack, how many we had, and the rows for them all."""

    new: list[EntryRow]
    had: int
    rows: derived.Derived


def merge(logbook: Logbook, other: Path) -> Merged:
    merged = Merged()
    if os.path.exists(other) and os.path.exists(logbook.path) and other.samefile(logbook.path):
        return merged
    with connected(other, "foreign") as theirs:
        names = record.session_ids(theirs) if _has_record(theirs, other) else []
        for first in range(0, len(names), store.BATCH):
            progress.report("Merging", first / len(names))
            batch = names[first : first + store.BATCH]
            # A session that was written to meanwhile is taken up again.
            while batch:
                batch = _write(logbook, theirs, _arrivals(logbook, theirs, other, batch), merged)
    return merged


def _has_record(db: Database, path: Path) -> bool:
    if not format_of(db, path):
        return False
    for table, columns in _RECORD_COLUMNS.items():
        if [column.name for column in db.table(table).columns] != columns:
            raise LogbookError(path, TOO_NEW)
    return True


def _arrivals(logbook: Logbook, theirs: Database, other: Path, names: list[str]) -> list[_Arrival]:
    with logbook.reading() as db:
        ours = {name: record.entry_rows(db, name) for name in names}
    arrivals = []
    for name, had in ours.items():
        known = {row.id for row in had}
        if new := [row for row in record.entry_rows(theirs, name) if row.id not in known]:
            if had:  # Damage on our side must not be blamed on theirs.
                record.read_entries(logbook.path, name, had)
            started, entries = record.read_entries(other, name, [*had, *new])
            tree = record.read_tree(theirs, other, started.tree_hash, started.tree)
            arrivals.append(_Arrival(new, len(had), derived.derive(Record(tree, entries).folded())))
    return arrivals


def _write(
    logbook: Logbook, theirs: Database, arrivals: list[_Arrival], merged: Merged
) -> list[str]:
    """Returns the sessions that were left out, because they are no longer as they were read."""
    if not arrivals:
        return []
    fresh, overtaken = [], []
    with logbook.writing() as db:
        for arrival in arrivals:
            if record.count_entries(db, arrival.rows.session.session) == arrival.had:
                fresh.append(arrival)
            else:
                overtaken.append(arrival.rows.session.session)
        for content_hash in {arrival.rows.session.tree_hash for arrival in fresh}:
            record.insert_tree(db, content_hash, record.tree_document(theirs, content_hash) or "")
        record.insert_entries(db, (row for arrival in fresh for row in arrival.new))
        derived.write(db, [arrival.rows for arrival in fresh])
    for arrival in fresh:
        _count(merged, arrival)
    return overtaken


def _count(merged: Merged, arrival: _Arrival) -> None:
    row = arrival.rows.session
    merged.new_entries += len(arrival.new)
    if arrival.had:
        merged.continued_sessions += 1
    else:
        merged.new_sessions += 1
    if row.flagged:
        merged.flagged.append(row.session)
    if row.needs_newer_version:
        merged.needs_newer_version.append(row.session)
