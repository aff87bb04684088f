"""What this logbook knows of one target: the parcels that it has had, and what has yet to go.

An entry is known by its rowid. Those up to `queued_through` are on the target, in the outbox, or
simulated; later ones are new. Each parcel's row lists its entries, so that they can go again if the
target loses it. In the tables, a group of parcels is a `shelf`, and a decision counts among
the `publications`.
"""

import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from sqlite_utils import Database

from assistant.logbook import record
from assistant.logbook.exchange.target import Place, Tally, mark
from assistant.logbook.record import compact
from assistant.logbook.store import Logbook
from assistant.support import clock

# Rows to a transaction, where the whole logbook is gone through: a session must not have to wait.
_STRIDE = 20_000
_IS_REAL = "session not in (select session from sessions where simulated)"


@dataclass(frozen=True)
class Standing:
    """When a sync last ran to its end, and how many entries, versions and decisions wait."""

    synced_at: datetime | None
    waiting: int


def remembered(logbook: Logbook) -> str | None:
    with logbook.querying() as db:
        row = db.execute("select value from this_laptop where key = 'target'").fetchone()
    return row[0] if row else None


def remember(logbook: Logbook, address: str) -> None:
    with logbook.writing() as db:
        db.execute("replace into this_laptop values ('target', ?)", [address])


def forget(logbook: Logbook, address: str) -> None:
    with logbook.writing() as db:
        db.execute("delete from this_laptop where key = 'target' and value = ?", [address])
        db.execute("delete from targets where address = ?", [address])


def standing(logbook: Logbook, address: str) -> Standing:
    with logbook.querying() as db:
        found = db.execute(
            "select target, queued_through, synced_at from targets where address = ?", [address]
        )
        target, through, synced_at = found.fetchone() or (None, 0, None)
        [(waiting,)] = db.execute(
            "select (select count(*) from outbox where target = :target)"
            f" + (select count(*) from entries where rowid > :through and {_IS_REAL})"
            " + (select count(*) from publications) + (select count(*) from decisions)"
            " - (select count(*) from sent_publications where target = :target)",
            {"target": target, "through": through},
        )
    return Standing(datetime.fromisoformat(synced_at) if synced_at else None, waiting)


class Ledger:
    """The methods that are given a `db` work within its transaction."""

    def __init__(self, logbook: Logbook, address: str) -> None:
        self._logbook = logbook
        query = "select target from targets where address = ?"
        with logbook.querying() as db:
            row = db.execute(query, [address]).fetchone()
        if row is None:
            with logbook.writing() as db:
                db.execute("insert or ignore into targets (address) values (?)", [address])
                row = db.execute(query, [address]).fetchone()
        self._target: int = row[0]

    def tallies(self) -> dict[str, Tally | None]:
        """Of the parcels that were taken whole. A group with any other has none."""
        with self._logbook.querying() as db:
            rows = db.execute(
                "select shelf, parcels, marks from shelves where target = ?", [self._target]
            )
            tallies: dict[str, Tally | None] = {row[0]: Tally(*row[1:]) for row in rows}
            in_part = db.execute(
                "select shelf from parcels indexed by parcels_in_part "
                "where target = ? and not whole",
                [self._target],
            )
            return tallies | {group: None for (group,) in in_part}

    def parcels(self, group: str) -> dict[str, bool]:
        """By name, whether each was taken whole."""
        with self._logbook.querying() as db:
            query = "select name, whole from parcels where target = ? and shelf = ?"
            return dict(db.execute(query, [self._target, group]).fetchall())

    def holds(
        self,
        db: Database,
        place: Place,
        entries: Sequence[int],
        publications: Collection[str],
        *,
        whole: bool = True,
    ) -> None:
        """The parcel is on the target, and has these of our entries and publications."""
        self._strike_off(db, place)
        row = self._target, place.group, place.name, whole, compact(entries)
        db.execute(
            "insert into parcels values (?, ?, ?, ?, ?, ?)", [*row, compact([*publications])]
        )
        if whole:
            self._add_to_tally(db, place, 1)
        db.execute(
            "delete from outbox where target = ? and entry in (select value from json_each(?))",
            [self._target, row[-1]],
        )
        sent = [(self._target, each) for each in publications]
        db.conn.executemany("insert or ignore into sent_publications values (?, ?)", sent)

    def lost(self, places: Sequence[Place]) -> None:
        """The target no longer has these, so what they held is to go again."""
        for first in range(0, len(places), 20):
            with self._logbook.writing() as db:
                for place in places[first : first + 20]:
                    entries, publications = self._strike_off(db, place)
                    self.queue(db, entries)
                    db.conn.executemany(
                        "delete from sent_publications where target = ? and publication = ?",
                        [(self._target, each) for each in publications],
                    )

    def _strike_off(self, db: Database, place: Place) -> tuple[list[int], list[str]]:
        where = "target = ? and shelf = ? and name = ?"
        key = [self._target, place.group, place.name]
        found = db.execute(f"select whole, entries, publications from parcels where {where}", key)
        if (row := found.fetchone()) is None:
            return [], []
        db.execute(f"delete from parcels where {where}", key)
        if row[0]:
            self._add_to_tally(db, place, -1)
        return json.loads(row[1]), json.loads(row[2])

    def _add_to_tally(self, db: Database, place: Place, sign: int) -> None:
        db.execute(
            "insert into shelves values (?, ?, ?, ?) on conflict (target, shelf) do update "
            "set parcels = parcels + excluded.parcels, marks = marks + excluded.marks",
            [self._target, place.group, sign, sign * mark(place.name)],
        )

    def queue(self, db: Database, entries: Iterable[int]) -> None:
        rows = ((self._target, entry) for entry in entries)
        db.conn.executemany("insert or ignore into outbox values (?, ?)", rows)

    def queue_new(self) -> None:
        """Put into the outbox what has been written or merged since the last time."""
        with self._logbook.querying() as db:
            through, last = self._queued_through(db), record.last_number(db)
        for reached in range(through, last, _STRIDE):
            with self._logbook.writing() as db:
                self._queue_through(db, min(reached + _STRIDE, last))

    def received_after(self, db: Database, number: int) -> None:
        """The entries after this one have just come from the target, and need not go there."""
        self._queue_through(db, number)
        self._move_mark(db, record.last_number(db))

    def _queue_through(self, db: Database, number: int) -> None:
        db.execute(
            "insert or ignore into outbox select ?, rowid from entries "
            f"where rowid > ? and rowid <= ? and {_IS_REAL}",
            [self._target, self._queued_through(db), number],
        )
        self._move_mark(db, number)

    def _queued_through(self, db: Database) -> int:
        row = db.execute("select queued_through from targets where target = ?", [self._target])
        return int(row.fetchone()[0])

    def _move_mark(self, db: Database, number: int) -> None:
        db.execute(
            "update targets set queued_through = max(queued_through, ?) where target = ?",
            [number, self._target],
        )

    def waiting_sessions(self) -> list[object]:
        """Their ids, in order. In a damaged row that may be anything."""
        sessions: set[object] = set()
        reached = 0
        while True:
            with self._logbook.querying() as db:
                db.conn.text_factory = record.whatever_text
                rows = db.execute(
                    "select entry, session from outbox join entries on entries.rowid = entry "
                    "where target = ? and entry > ? order by entry limit ?",
                    [self._target, reached, _STRIDE],
                ).fetchall()
            if not rows:
                return sorted(sessions, key=str)
            sessions.update(session for _, session in rows)
            reached = rows[-1][0]

    def waiting_among(self, db: Database, entries: Collection[int]) -> set[int]:
        rows = db.execute(
            "select entry from outbox where target = ? "
            "and entry in (select value from json_each(?))",
            [self._target, compact([*entries])],
        )
        return {entry for (entry,) in rows}

    def sent_publications(self, db: Database) -> set[str]:
        query = "select publication from sent_publications where target = ?"
        return {each for (each,) in db.execute(query, [self._target])}

    def completed(self) -> None:
        with self._logbook.writing() as db:
            now = clock.now().isoformat()
            db.execute("update targets set synced_at = ? where target = ?", [now, self._target])
