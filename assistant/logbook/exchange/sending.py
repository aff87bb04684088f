"""The half of a sync that packs what waits into parcels, and hands them to the target."""

import json
import os
import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC
from functools import cache

from sqlite_utils import Database

from assistant.logbook import decisions, derived, job_keys, publications, record
from assistant.logbook.exchange import sifting
from assistant.logbook.exchange.ledger import Ledger
from assistant.logbook.exchange.parcel import Parcel, SetAside, weight_of
from assistant.logbook.exchange.patience import Patience
from assistant.logbook.exchange.target import DerivedRows, SyncTarget
from assistant.logbook.record import EntryRow
from assistant.logbook.store import Logbook
from assistant.support import clock, progress
from assistant.support.language import tr

# A parcel goes in one piece, with no sign of life on the way. So the first is small enough for a
# poor connection, and they grow only while they go quickly.
_FIRST_SESSIONS, _MOST_SESSIONS, _QUICK_SECONDS = 8, 128, 1.0
_MOST_CHARACTERS = 2_000_000


@dataclass
class Sent:
    entries: int = 0
    publications: int = 0
    decisions: int = 0
    aside: list[SetAside] = field(default_factory=list)


@dataclass
class _Packing:
    """`numbers` are the rowids of the parcel's entries. `room` is for more characters."""

    parcel: Parcel = field(default_factory=Parcel)
    numbers: list[int] = field(default_factory=list)
    summaries: dict[str, DerivedRows] = field(default_factory=dict)
    room: int = 0


class Sender:
    """What is damaged here stays here, with all that follows it in its session."""

    def __init__(
        self, logbook: Logbook, ledger: Ledger, target: SyncTarget, wait: Patience
    ) -> None:
        self._logbook, self._ledger, self._target, self._wait = logbook, ledger, target, wait
        self._document = cache(self._sound_document)
        self._sent = Sent()

    def send(self) -> Sent:
        self._ledger.queue_new()
        sessions, done, at_once = self._ledger.waiting_sessions(), 0, _FIRST_SESSIONS
        while done < len(sessions):
            progress.report(tr("Sending"), done / len(sessions))
            room = _MOST_CHARACTERS * at_once // _MOST_SESSIONS
            packing = _Packing(room=room)
            for found in self._read(sessions[done : done + at_once], room):
                if not self._add(packing, *found):
                    break  # It is in this parcel in part, or not at all.
                done += 1
            began = time.monotonic()
            self._hand_over(packing)
            is_quick = time.monotonic() - began < _QUICK_SECONDS
            at_once = min(at_once * 2, _MOST_SESSIONS) if is_quick else max(at_once // 2, 1)
        self._send_publications()
        self._send_decisions()
        return self._sent

    def _read(
        self, sessions: Sequence[object], room: int
    ) -> list[tuple[dict[int, EntryRow], set[int], list[DerivedRows]]]:
        """Each one's rows, the rowids of those that wait, and summaries; all as of one moment."""
        found = []
        with self._logbook.querying() as db:
            db.conn.text_factory = record.whatever_text
            for session in sessions:
                if isinstance(session, str) and sifting.is_id(session):
                    rows = record.numbered_rows(db, session)
                    summaries = _summaries(db, session) if self._target.keeps_summaries else []
                    found.append((rows, self._ledger.waiting_among(db, rows), summaries))
                    if (room := room - sum(len(str(row.details)) for row in rows.values())) < 0:
                        break
                else:
                    self._keep_back([SetAside("entry", "?", "damaged", sifting.shown(session))])
                    found.append(({}, set(), []))
        return found

    def _add(
        self,
        packing: _Packing,
        rows: dict[int, EntryRow],
        waiting: set[int],
        summaries: Sequence[DerivedRows],
    ) -> bool:
        """Whether all that can go of this session had room. It is parted only before a photo."""
        sifted = sifting.sift_entries([], rows.values(), self._document)
        self._keep_back(sifted.aside)
        sound = {row.id for row in sifted.sound}
        going = {number: rows[number] for number in sorted(waiting) if rows[number].id in sound}
        if not (going and (started := sifted.started)) or started.simulated:
            return True
        for place, (number, row) in enumerate(going.items()):
            if packing.room < 0 and (place == 0 or weight_of(row) > 1):
                return False
            packing.parcel.entries.append(row)
            packing.numbers.append(number)
            packing.room -= len(row.details)
            if row == sifted.sound[0] and started.tree_hash not in packing.parcel.trees:
                packing.parcel.trees[started.tree_hash] = self._document(started.tree_hash)
                packing.room -= len(self._document(started.tree_hash))
        for summary in (
            *summaries[1:],
            *(own._replace(entries=len(sound)) for own in summaries[:1]),
        ):
            packing.summaries[summary.session["session"]] = summary
        return True

    def _send_publications(self) -> None:
        """Each in a parcel of its own, since a tree may be large. A picture goes with the first."""
        with self._logbook.querying() as db:
            rows, there = publications.rows(db), self._ledger.sent_publications(db)
        sound, aside = sifting.sift_publications(there, rows, self._document)
        self._keep_back(aside)
        by_id = {row.id: row for row in rows}
        for row in sound:
            parents = (by_id[each] for each in json.loads(row.parents) if each in by_id)
            sound_parents = filter(sifting.is_stamped, parents)
            sent = {each for parent in sound_parents for each in parent.attachments}
            hashes = (row.tree_hash, *row.attachments - sent)
            documents = {each: self._sound_document(each) for each in hashes}
            trees = {each: document for each, document in documents.items() if document}
            self._hand_over(_Packing(Parcel(trees=trees, publications=[row])))

    def _send_decisions(self) -> None:
        with self._logbook.querying() as db:
            rows, there = decisions.rows(db), self._ledger.sent_publications(db)
        sound, aside = sifting.sift_decisions(there, rows)
        self._keep_back(aside)
        self._hand_over(_Packing(Parcel(decisions=sound)))

    def _hand_over(self, packing: _Packing) -> None:
        """If this is cut short after the target has it, the next sync fetches it as any other."""
        parcel = packing.parcel
        if not (parcel.entries or parcel.about_trees):
            return
        name = f"{clock.now().astimezone(UTC):%Y%m%d-%H%M%S%f}-{os.urandom(6).hex()}"
        added = self._wait.call(self._target.add, name, parcel, [*packing.summaries.values()])
        with self._logbook.writing() as db:
            self._ledger.holds(db, added.place, packing.numbers, parcel.about_trees)
        self._sent.entries += added.new_entries
        self._sent.publications += len(parcel.publications)
        self._sent.decisions += len(parcel.decisions)

    def _keep_back(self, aside: Sequence[SetAside]) -> None:
        """A session that fills several parcels is sifted for each, so these may be repeats."""
        self._sent.aside += (replace(each, place=str(self._logbook.path)) for each in aside)

    def _sound_document(self, content_hash: str) -> str:
        with self._logbook.querying() as db:
            db.conn.text_factory = record.whatever_text
            document = record.tree_document(db, content_hash)
        return document if record.has_hash(document, content_hash) else ""


def _summaries(db: Database, session: str) -> list[DerivedRows]:
    """Its own, and then those of its twins, since it decides whether they count."""
    return [_summary(db, each) for each in (session, *job_keys.imported_twins(db, session))]


def _summary(db: Database, session: str) -> DerivedRows:
    """One that counts nowhere has no rows, and its summary says just that."""
    sessions, steps, faults = (
        list(map(derived.decoded, db.query(f"select * from {table} where session = ?", [session])))
        for table in ("sessions", "steps", "faults")
    )
    row = sessions[0] if sessions else {"session": session, "counted": False}
    return DerivedRows(
        record.count_entries(db, session), derived.dated(row), [*map(derived.dated, steps)], faults
    )
