"""Where a front end last saw a running timer, so that a kill loses only seconds.

This is no part of the record: it is overwritten, and never merged.
"""

from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from assistant.logbook.connection import LogbookError
from assistant.logbook.record import utc_text
from assistant.logbook.store import Logbook
from assistant.session.session import Session
from assistant.session.timer import Timer


def keep_sighting(logbook: Logbook, session: Session, now: datetime) -> None:
    """It never waits and never fails: the next one is seconds away."""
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
