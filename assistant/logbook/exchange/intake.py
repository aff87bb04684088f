"""Taking parcels into the logbook: the one way in, for `merge` and for `sync`.

Entries are immutable and have unique ids, so taking them in is a union. It comes out the same
however often and in whatever order it is done, and if it is interrupted it can be done again.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from sqlite_utils import Database

from assistant.logbook import decisions, derived, publications, record, register
from assistant.logbook.exchange import sifting
from assistant.logbook.exchange.parcel import Parcel, SetAside
from assistant.logbook.publications import PublicationRow
from assistant.logbook.record import EntryRow, StoredSession
from assistant.logbook.store import Logbook
from assistant.support.errors import TooLargeError


@dataclass
class Merged:
    new_sessions: int = 0
    continued_sessions: int = 0
    new_entries: int = 0
    # These two hold the ids of sessions that gained entries.
    flagged: list[str] = field(default_factory=list)
    needs_newer_version: list[str] = field(default_factory=list)
    new_trees: list[str] = field(default_factory=list)  # The names of those with a new version.


class Taken(NamedTuple):
    """What the logbook now holds, and what was left out."""

    numbers: Mapping[str, Mapping[str, int]]  # By session, each entry's rowid by its id.
    about_trees: set[str]  # The ids of all its publications and decisions.
    after: int  # The last rowid that it had before.
    aside: Mapping[str, Sequence[SetAside]]  # By session.
    unfit: Sequence[SetAside]  # Publications and decisions.


@dataclass(frozen=True)
class _Arrival:
    """The rowids of the entries that a session had, by id; and its new entries, if any."""

    had: dict[str, int]
    new: Sequence[EntryRow] = ()
    rows: derived.Derived | None = None
    aside: Sequence[SetAside] = ()


class _Gain(NamedTuple):
    is_new: bool
    flagged: bool
    needs_newer_version: bool


class Intake:
    """Parcels `from_target` come in any order and from anyone, so an entry waits for those before
    it, and a tree must still have its hash. Another logbook holds all that it will ever give.
    """

    def __init__(self, logbook: Logbook, *, from_target: bool) -> None:
        self._logbook, self._from_target = logbook, from_target
        self._gains: dict[str, _Gain] = {}
        self.new_entries = 0
        self.new_publications: list[PublicationRow] = []

    @property
    def merged(self) -> Merged:
        gains = self._gains
        return Merged(
            new_sessions=sum(gain.is_new for gain in gains.values()),
            continued_sessions=sum(not gain.is_new for gain in gains.values()),
            new_entries=self.new_entries,
            flagged=[name for name, gain in gains.items() if gain.flagged],
            needs_newer_version=[name for name, gain in gains.items() if gain.needs_newer_version],
            new_trees=sorted({row.name for row in self.new_publications}),
        )

    def take(
        self,
        parcels: Sequence[Parcel],
        *,
        check: Callable[[list[SetAside]], None] | None = None,
        keep_ledger: Callable[[Database, Taken], None] | None = None,
    ) -> None:
        """All that is sound goes in, in one transaction.

        `check` sees the rest first, and may refuse the lot. `keep_ledger` shares the transaction.
        """
        offered, documents = _by_session(parcels), self._documents(parcels)
        with self._logbook.querying() as db:
            there = publications.ids(db) | decisions.ids(db)
        published = (row for parcel in parcels for row in parcel.publications)
        versions, unfit = sifting.sift_publications(there, published, documents)
        decided, damaged = sifting.sift_decisions(there, (r for p in parcels for r in p.decisions))
        unfit += damaged
        # A publication that an older nextcheck took in is here without them.
        held = there.union(row.id for row in versions)
        ours = (row for parcel in parcels for row in parcel.publications if _is_held(row, held))
        attached = {each for row in ours for each in row.attachments}
        arrivals: dict[str, _Arrival] = {}
        pending = list(offered)
        while True:
            arrivals |= self._arrivals({name: offered[name] for name in pending}, documents)
            if check:
                check([*unfit, *(each for arrival in arrivals.values() for each in arrival.aside)])
            is_new = versions or decided or attached or any(each.new for each in arrivals.values())
            if not (keep_ledger or is_new):
                return
            trees = {each: documents(each) for each in _hashes(arrivals.values(), versions)}
            trees |= {each: documents(each) for each in attached if documents(each)}
            with self._logbook.writing() as db:
                # A session that was written to meanwhile is taken up again.
                pending = [n for n, a in arrivals.items() if _is_overtaken(db, n, a)]
                if not pending:
                    decisions.insert(db, decided)
                    if register.is_changed_by(row.kind for row in decided):
                        register.work_out(db)
                    taken = _write(db, self._logbook.path, arrivals, trees, versions, unfit)
                    if keep_ledger:
                        keep_ledger(db, taken)
                    break
        self._count(arrivals.values(), versions)

    def _documents(self, parcels: Sequence[Parcel]) -> sifting.Documents:
        @cache
        def document(content_hash: str) -> str:
            for parcel in parcels:
                offered = parcel.trees.get(content_hash)
                if not (offered and isinstance(offered, str)):
                    continue
                if not self._from_target or record.has_hash(offered, content_hash):
                    return offered
            with self._logbook.querying() as db:
                return record.tree_document(db, content_hash)

        return document

    def _arrivals(
        self, offered: Mapping[str, list[EntryRow]], documents: sifting.Documents
    ) -> dict[str, _Arrival]:
        """Folding may compile a tree, so it is done with no lock held."""
        with self._logbook.querying() as db:
            db.conn.text_factory = record.whatever_text
            ours = {name: record.numbered_rows(db, name) for name in offered}
        return {
            name: self._arrival(name, ours[name], rows, documents) for name, rows in offered.items()
        }

    def _arrival(
        self,
        session: str,
        ours: Mapping[int, EntryRow],
        offered: list[EntryRow],
        documents: sifting.Documents,
    ) -> _Arrival:
        had = {row.id: number for number, row in ours.items()}
        new = _lacking(offered, had)
        if not new:
            return _Arrival(had)
        there = sifting.sift_entries([], ours.values(), documents, waits=False)
        if there.aside:  # Damage on our side must not be blamed on theirs.
            place = str(self._logbook.path)
            return _Arrival(had, aside=[replace(each, place=place) for each in there.aside])
        sifted = sifting.sift_entries(there.entries, new, documents, waits=self._from_target)
        if not (sifted.sound and sifted.tree):
            return _Arrival(had, aside=sifted.aside)
        try:
            rows = derived.derive(StoredSession(sifted.tree, sifted.entries).folded())
        except TooLargeError:
            return _Arrival(had, aside=[sifting.entry_aside(row, "too-large") for row in new])
        except record.UNREADABLE:
            return _Arrival(had, aside=[sifting.entry_aside(row, "damaged") for row in new])
        return _Arrival(had, sifted.sound, rows, sifted.aside)

    def _count(self, arrivals: Iterable[_Arrival], versions: Iterable[PublicationRow]) -> None:
        self.new_publications += versions
        for arrival in arrivals:
            if arrival.rows:
                row = arrival.rows.session
                earlier = self._gains.get(row.session)
                is_new = earlier.is_new if earlier else not arrival.had
                self._gains[row.session] = _Gain(is_new, row.flagged, row.needs_newer_version)
                self.new_entries += len(arrival.new)


def _by_session(parcels: Sequence[Parcel]) -> dict[str, list[EntryRow]]:
    """In the order of the index, which makes for fewer pages to write."""
    offered: dict[str, list[EntryRow]] = defaultdict(list)
    for parcel in parcels:
        for row in parcel.entries:
            offered[sifting.session_of(row)].append(row)
    return dict(sorted(offered.items()))


def _lacking(offered: Iterable[EntryRow], had: Mapping[str, int]) -> list[EntryRow]:
    return [row for row in offered if not (isinstance(row.id, str) and row.id in had)]


def _is_held(row: PublicationRow, held: set[str]) -> bool:
    return sifting.is_id(row.id) and row.id in held and sifting.is_stamped(row)


def _hashes(arrivals: Iterable[_Arrival], versions: Iterable[PublicationRow]) -> set[str]:
    in_sessions = {each.rows.session.tree_hash for each in arrivals if each.rows}
    return in_sessions.union(row.tree_hash for row in versions)


def _is_overtaken(db: Database, session: str, arrival: _Arrival) -> bool:
    return bool(arrival.new) and record.count_entries(db, session) != len(arrival.had)


def _write(
    db: Database,
    path: Path,
    arrivals: Mapping[str, _Arrival],
    trees: Mapping[str, str],
    versions: Sequence[PublicationRow],
    unfit: Sequence[SetAside],
) -> Taken:
    for content_hash, document in trees.items():
        record.insert_tree(db, content_hash, document)
    publications.insert(db, versions)
    new = [row for arrival in arrivals.values() for row in arrival.new]
    after = record.last_number(db)
    record.insert_entries(db, new)
    derived.write(db, path, [arrival.rows for arrival in arrivals.values() if arrival.rows])
    numbers = {session: dict(arrival.had) for session, arrival in arrivals.items()}
    # SQLite gives each new row the rowid after the highest.
    for number, row in enumerate(new, after + 1):
        numbers[row.session][row.id] = number
    aside = {session: arrival.aside for session, arrival in arrivals.items()}
    return Taken(numbers, publications.ids(db) | decisions.ids(db), after, aside, unfit)
