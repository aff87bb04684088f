"""Which rows are fit to be taken in or passed on. The sender and the receiver ask the same."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from assistant.logbook import record
from assistant.logbook.decisions import DecisionRow
from assistant.logbook.exchange.parcel import AsideReason, SetAside
from assistant.logbook.publications import PublicationRow
from assistant.logbook.record import UNREADABLE, EntryRow, StoredTree
from assistant.logbook.tree_names import is_usable_name
from assistant.session.entries import Entry, Started

# The document of the tree with this hash, or an empty text.
Documents = Callable[[str], str]

_LONGEST_ID = 200
_LARGEST_NUMBER = 2**62
# PostgreSQL stores no NUL, and a surrogate stands for a byte that was not UTF-8.
_NO_TEXT = re.compile("[\0\ud800-\udfff]")


@dataclass(frozen=True)
class Sifted:
    """`entries` are the whole session: those that were there, and the `sound` rows."""

    sound: list[EntryRow]
    entries: list[Entry]
    tree: StoredTree | None
    aside: list[SetAside]

    @property
    def started(self) -> Started | None:
        details = self.entries[0].details if self.entries else None
        return details if isinstance(details, Started) else None


def sift_entries(
    there: Sequence[Entry], rows: Iterable[EntryRow], documents: Documents, *, waits: bool = True
) -> Sifted:
    """Add rows to the entries of one session, which are in the order of their `seq`.

    A session with a gap would be misread. So an entry `waits` for all that its author had seen.
    """
    read: list[tuple[Entry, EntryRow]] = []
    aside: list[SetAside] = []
    for row in rows:
        if entry := _entry(row):
            read.append((entry, row))
        else:
            aside.append(entry_aside(row, "damaged"))
    read.sort(key=lambda pair: pair[0].seq)
    entries, sound, present = list(there), [], {entry.id for entry in there}
    tree = _tree_of(there[0], documents) if there else None
    for entry, row in read:
        if entry.id in present:  # It came in two parcels.
            continue
        if not entries and isinstance(entry.details, Started):
            if not (tree := _tree_of(entry, documents)):
                aside.append(SetAside("tree", entry.details.tree, "damaged", entry.session))
                continue
        elif not tree or (waits and not present.issuperset(entry.parents)):
            aside.append(entry_aside(row, "waiting"))
            continue
        elif entry.seq <= entries[0].seq:
            aside.append(entry_aside(row, "damaged"))
            continue
        entries.append(entry)
        sound.append(row)
        present.add(entry.id)
    return Sifted(sound, entries, tree, aside)


def session_of(row: EntryRow) -> str:
    """Empty, if that is damaged."""
    return row.session if is_id(row.session) else ""


def entry_aside(row: EntryRow, reason: AsideReason) -> SetAside:
    return SetAside("entry", shown(row.id), reason, shown(row.session))


def shown(value: object) -> str:
    return _NO_TEXT.sub("?", str(value)[:_LONGEST_ID])


def is_id(value: object) -> bool:
    return isinstance(value, str) and 0 < len(value) <= _LONGEST_ID and not _NO_TEXT.search(value)


def _is_number(value: object) -> bool:
    return type(value) is int and abs(value) < _LARGEST_NUMBER


def _entry(row: EntryRow) -> Entry | None:
    ids_fit = is_id(row.id) and is_id(row.session) and (row.parent is None or is_id(row.parent))
    if ids_fit and _is_number(row.seq) and _is_number(row.utc_offset_minutes):
        with suppress(*UNREADABLE):
            if not _NO_TEXT.search(row.kind + row.at + row.author + row.details):
                return record.read_entry(row)
    return None


def _tree_of(start: Entry, documents: Documents) -> StoredTree | None:
    if not isinstance(started := start.details, Started):
        return None
    return _stored(documents, started.tree_hash, started.tree)


def _stored(documents: Documents, content_hash: str, name: str) -> StoredTree | None:
    document = documents(content_hash) if is_id(content_hash) else ""
    return record.stored_tree(document, content_hash, name) if document else None


def sift_publications(
    there: Collection[str], rows: Iterable[PublicationRow], documents: Documents
) -> tuple[list[PublicationRow], list[SetAside]]:
    """Those that are new and sound. Each waits for the versions that it replaces."""
    present, read, aside = set(there), [], []
    for row in rows:
        if is_id(row.id) and row.id in present:
            continue
        if _is_sound(row) and _stored(documents, row.tree_hash, row.name):
            read.append(row)
        else:
            aside.append(SetAside("tree", shown(row.name), "damaged"))
    sound = []
    for row in sorted(read, key=lambda row: row.number):
        if not present.issuperset(json.loads(row.parents)):
            aside.append(SetAside("tree", row.name, "waiting"))
        elif row.id not in present:
            sound.append(row)
            present.add(row.id)
    return sound, aside


def sift_decisions(
    there: Collection[str], rows: Iterable[DecisionRow]
) -> tuple[list[DecisionRow], list[SetAside]]:
    sound, aside = {}, []
    for row in rows:
        if not (is_id(row.id) and is_id(row.kind) and is_stamped(row)):
            aside.append(SetAside("decision", shown(row.id), "damaged"))
        elif row.id not in there:
            sound[row.id] = row
    return list(sound.values()), aside


def is_stamped(row: PublicationRow | DecisionRow) -> bool:
    try:
        record.moment_from(row.at, row.utc_offset_minutes)
        is_text = not _NO_TEXT.search(row.author + row.details)
        is_whole = is_text and isinstance(json.loads(row.details), dict)
        return is_whole and _is_number(row.utc_offset_minutes)
    except (*UNREADABLE, RecursionError):
        return False


def _is_sound(row: PublicationRow) -> bool:
    try:
        parents, is_text = json.loads(row.parents), not _NO_TEXT.search(row.name)
    except (*UNREADABLE, RecursionError):
        return False
    ids_fit = isinstance(parents, list) and all(map(is_id, [row.id, *parents]))
    is_whole = is_text and ids_fit and _is_number(row.number) and is_stamped(row)
    return is_whole and is_usable_name(row.name)
