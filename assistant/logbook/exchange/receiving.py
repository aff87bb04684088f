"""The half of a sync that finds the parcels that this logbook has not had, and takes them in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from sqlite_utils import Database

from assistant.logbook import this_laptop
from assistant.logbook.exchange.intake import Intake, Taken
from assistant.logbook.exchange.ledger import Ledger
from assistant.logbook.exchange.parcel import SetAside
from assistant.logbook.exchange.patience import Patience
from assistant.logbook.exchange.sifting import is_id, session_of, shown
from assistant.logbook.exchange.target import Fetched, Place, SyncTarget, Tally
from assistant.logbook.record import EntryRow
from assistant.logbook.store import Logbook
from assistant.support import progress
from assistant.support.language import tr

_MOST_PARCELS_AT_ONCE = 2000
_EMPTY = Tally(0, 0)


@dataclass(frozen=True)
class Received:
    """`lost` counts the parcels that the target once had, and has no longer."""

    intake: Intake
    aside: list[SetAside]
    lost: int
    was_empty: bool


class Receiver:
    def __init__(
        self, logbook: Logbook, ledger: Ledger, target: SyncTarget, wait: Patience
    ) -> None:
        self._logbook, self._ledger, self._target, self._wait = logbook, ledger, target, wait
        self._intake = Intake(logbook, from_target=True)
        self._left: dict[Place, list[SetAside]] = {}

    def receive(self, entries_at_once: int) -> Received:
        self._ledger.queue_new()
        # The ledger is read first: what another sync of this logbook adds must not seem lost.
        ours, theirs = self._ledger.tallies(), self._wait.call(self._target.tallies)
        new, lost = self._differences(ours, theirs)
        self._ledger.lost(lost)
        # What an entry waits for may have been in a later parcel.
        while new:
            before = self._gained()
            self._take(sorted(new), entries_at_once)
            again = (place for place, aside in self._left.items() if _may_go_later(aside))
            new = list(again) if self._gained() > before else []
        aside = [each for left in self._left.values() for each in left]
        return Received(self._intake, aside, len(lost), was_empty=not theirs)

    def _gained(self) -> int:
        return self._intake.new_entries + len(self._intake.new_publications)

    def _differences(
        self, ours: Mapping[str, Tally | None], theirs: Mapping[str, Tally]
    ) -> tuple[list[Place], list[Place]]:
        new: list[Place] = []
        lost: list[Place] = []
        for group in ours.keys() | theirs.keys():
            if ours.get(group, _EMPTY) != theirs.get(group, _EMPTY):
                had = self._ledger.parcels(group)
                names = self._wait.call(self._target.names, group)
                if isinstance(names, SetAside):
                    self._left[Place("", group)] = [names]
                    continue
                new += (Place(name, group) for name in names if not had.get(name))
                lost += (Place(name, group) for name in had.keys() - set(names))
        return new, lost

    def _take(self, places: Sequence[Place], entries_at_once: int) -> None:
        done = 0
        while done < len(places):
            progress.report(tr("Receiving"), done / len(places))
            with self._logbook.querying() as db:
                known_trees = {each for (each,) in db.execute("select hash from trees")}
            coming = places[done : done + _MOST_PARCELS_AT_ONCE]
            fetched = self._wait.call(self._target.fetch, coming, entries_at_once, known_trees)
            done += len(fetched)
            for each in fetched:
                if each.problem:
                    left = SetAside("parcel", each.place.name, each.problem, place=each.where)
                    self._left[each.place] = [left]
            if sound := [each for each in fetched if not each.problem]:
                parcels = [each.parcel for each in sound]
                self._intake.take(parcels, keep_ledger=partial(self._keep_ledger, sound))

    def _keep_ledger(self, fetched: Sequence[Fetched], db: Database, taken: Taken) -> None:
        this_laptop.note_received(db, taken.after)
        self._ledger.received_after(db, taken.after)
        for each in fetched:
            numbers = [_number(row, taken) for row in each.parcel.entries]
            held = [number for number in numbers if number]
            ids = each.parcel.about_trees
            published = [name for name in ids if is_id(name) and name in taken.about_trees]
            whole = len(held) == len(numbers) and len(published) == len(ids)
            self._ledger.holds(db, each.place, held, published, whole=whole)
            self._left.pop(each.place, None)
            if not whole:
                self._left[each.place] = _left_in(each, taken)
        for each in fetched:
            self._ledger.queue(db, _to_sum_up_again(each, taken))


def _may_go_later(aside: Sequence[SetAside]) -> bool:
    """Whether another parcel can have brought what these lack."""
    return any(each.kind != "parcel" for each in aside)


def _number(row: EntryRow, taken: Taken) -> int | None:
    if isinstance(row.session, str) and isinstance(row.id, str):
        return taken.numbers.get(row.session, {}).get(row.id)
    return None


def _left_in(fetched: Fetched, taken: Taken) -> list[SetAside]:
    """What was left out of this parcel; or the damage of our own that held it up."""
    parcel = fetched.parcel
    names = {shown(row.id) for row in parcel.entries}
    trees = {shown(row.name) for row in parcel.publications}
    trees.update(shown(row.id) for row in parcel.decisions)
    left = [each for each in taken.unfit if each.name in trees]
    for session in dict.fromkeys(map(session_of, parcel.entries)):
        aside = taken.aside[session]
        left += (each for each in aside if each.place or each.kind == "tree" or each.name in names)
    return [replace(each, place=each.place or fetched.where) for each in left]


def _to_sum_up_again(fetched: Fetched, taken: Taken) -> Iterator[int]:
    """After a session was continued in two places, neither author's summary covers it all. Sending
    any one of its entries again takes ours along.
    """
    for session, covered in fetched.summarised.items():
        if len(numbers := taken.numbers.get(session, {})) > covered:
            yield min(numbers.values())
