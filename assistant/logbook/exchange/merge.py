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
from assistant.language import tr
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
    """The entries of one session that we lack, how many we had, and the session with them all."""

    new: list[EntryRow]
    had: int
    whole: Record


@dataclass(frozen=True)
class _Gain:
    """What one session has gained from all the files so far, and how that leaves it."""

    is_new: bool
    entries: int
    flagged: bool
    needs_newer_version: bool


def merge(logbook: Logbook, other: Path, *more: Path) -> Merged:
    """Neither file is locked while the other is, so two may be merged into each other at once.

    If any of the files is no logbook, nothing is taken in.
    """
    gains: dict[str, _Gain] = {}
    for path, names in [(path, _sessions_in(path, logbook)) for path in (other, *more)]:
        for first in range(0, len(names), store.BATCH):
            progress.report(tr("Merging"), first / len(names))
            batch = names[first : first + store.BATCH]
            # A session that was written to meanwhile is taken up again.
            while batch:
                arrivals, trees = _read(logbook, path, batch)
                batch = _write(logbook, arrivals, trees, gains)
    return Merged(
        new_sessions=sum(gain.is_new for gain in gains.values()),
        continued_sessions=sum(not gain.is_new for gain in gains.values()),
        new_entries=sum(gain.entries for gain in gains.values()),
        flagged=[name for name, gain in gains.items() if gain.flagged],
        needs_newer_version=[name for name, gain in gains.items() if gain.needs_newer_version],
    )


def _sessions_in(other: Path, logbook: Logbook) -> list[str]:
    if os.path.exists(other) and os.path.exists(logbook.path) and other.samefile(logbook.path):
        return []
    with connected(other, "foreign") as theirs:
        return record.session_ids(theirs) if _has_record(theirs, other) else []


def _has_record(db: Database, path: Path) -> bool:
    if not format_of(db, path):
        return False
    for table, columns in _RECORD_COLUMNS.items():
        if [column.name for column in db.table(table).columns] != columns:
            raise LogbookError(path, tr(TOO_NEW))
    return True


def _read(logbook: Logbook, other: Path, names: list[str]) -> tuple[list[_Arrival], dict[str, str]]:
    """What is new in these sessions, and the documents of their trees by hash."""
    with logbook.reading() as db:
        ours = {name: record.entry_rows(db, name) for name in names}
    arrivals, hashes = [], set()
    with connected(other, "foreign") as db:
        for name, had in ours.items():
            known = {row.id for row in had}
            if new := [row for row in record.entry_rows(db, name) if row.id not in known]:
                if had:  # Damage on our side must not be blamed on theirs.
                    record.read_entries(logbook.path, name, had)
                started, entries = record.read_entries(other, name, [*had, *new])
                tree = record.read_tree(db, other, started.tree_hash, started.tree)
                arrivals.append(_Arrival(new, len(had), Record(tree, entries)))
                hashes.add(started.tree_hash)
        return arrivals, {each: record.tree_document(db, each) for each in hashes}


def _write(
    logbook: Logbook, arrivals: list[_Arrival], trees: dict[str, str], gains: dict[str, _Gain]
) -> list[str]:
    """Returns the sessions that were left out, because they are no longer as they were read."""
    if not arrivals:
        return []
    summed_up = [(arrival, derived.derive(arrival.whole.folded())) for arrival in arrivals]
    fresh, overtaken = [], []
    with logbook.writing() as db:
        for arrival, rows in summed_up:
            if record.count_entries(db, rows.session.session) == arrival.had:
                fresh.append((arrival, rows))
            else:
                overtaken.append(rows.session.session)
        for content_hash, document in trees.items():
            record.insert_tree(db, content_hash, document)
        record.insert_entries(db, (row for arrival, _ in fresh for row in arrival.new))
        derived.write(db, [rows for _, rows in fresh])
    for arrival, rows in fresh:
        _count(gains, arrival, rows.session)
    return overtaken


def _count(gains: dict[str, _Gain], arrival: _Arrival, row: derived.SessionRow) -> None:
    earlier = gains.get(row.session)
    gains[row.session] = _Gain(
        is_new=earlier.is_new if earlier else not arrival.had,
        entries=len(arrival.new) + (earlier.entries if earlier else 0),
        flagged=bool(row.flagged),
        needs_newer_version=bool(row.needs_newer_version),
    )
