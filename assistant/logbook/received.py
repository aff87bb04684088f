"""Which entries came by a sync, and so were written on another laptop."""

from sqlite_utils import Database

from assistant.logbook import record
from assistant.logbook.store import Logbook
from assistant.session.session import Session


def note(db: Database, after: int) -> None:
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
