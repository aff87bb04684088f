"""What this laptop alone knows: where it last saw a running timer, what it received and published.

This is no part of the record, and is never merged.
"""

import os
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from sqlite_utils import Database

from assistant.logbook import record
from assistant.logbook.connection import LogbookError
from assistant.logbook.record import utc_text
from assistant.logbook.store import Logbook
from assistant.session.session import Session
from assistant.session.timer import Timer
from assistant.support.text import name_key


def keep_sighting(logbook: Logbook, session: Session, now: datetime) -> None:
    """So that a kill loses only seconds. It never waits or fails: the next is seconds away."""
    row = [session.id, session.timer.set_by, utc_text(now), session.on_timer(now).hours]
    with suppress(LogbookError), logbook.writing(patient=False) as db:
        db.execute("replace into timers values (?, ?, ?, ?)", row)


def last_sighting(logbook: Logbook, session: Session) -> Timer | None:
    """The session's timer as it was last seen, unless an entry has moved it since."""
    with logbook.querying() as db:
        row = db.execute(
            "select seen_at, hours from timers where session = ? and set_by = ?",
            [session.id, session.timer.set_by],
        ).fetchone()
    if row is None:
        return None
    seen_at, hours = row
    since = datetime.fromisoformat(seen_at).astimezone()
    return replace(session.timer, since=since, hours=hours, watched=True)


def note_published(db: Database, name: str, publication: str) -> None:
    row = f"published/{name_key(name)}", publication
    db.execute("replace into this_laptop values (?, ?)", row)


def last_published(db: Database, name: str) -> str:
    """The id of the tree's last version that was made here, if any."""
    query = "select value from this_laptop where key = ?"
    return "".join(each for (each,) in db.execute(query, [f"published/{name_key(name)}"]))


def note_tree_file(logbook: Logbook, name: str, file: Path) -> None:
    """Where an asset's tree is, if the library does not have it."""
    with logbook.writing() as db:
        row = f"tree-file/{name_key(name)}", os.fsencode(file.absolute())
        db.execute("replace into this_laptop values (?, ?)", row)


def tree_file(logbook: Logbook, name: str) -> str:
    query = "select value from this_laptop where key = ?"
    with logbook.querying() as db:
        return "".join(
            os.fsdecode(each) for (each,) in db.execute(query, [f"tree-file/{name_key(name)}"])
        )


def note_received(db: Database, after: int) -> None:
    """Every entry after this rowid has just come."""
    if (through := record.last_number(db)) > after:
        db.execute("insert into received values (?, ?)", [after + 1, through])


def was_last_written_elsewhere(logbook: Logbook, session: Session) -> bool:
    """Of the entry that says who has the job in hand."""
    query = """
        select number <= (select last from received where first <= number order by first desc)
        from (select rowid as number from entries where session = ? and id = ?)
    """
    with logbook.querying() as db:
        row = db.execute(query, [session.id, session.last_in_hand.id]).fetchone()
    return bool(row and row[0])
