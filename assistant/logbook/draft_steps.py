"""Each draft's states, one for each change. This is no part of the record, and is never merged."""

import zlib
from typing import NamedTuple

from sqlite_utils import Database

from assistant.support.text import storable

MOST_UNDONE = 100


class Steps(NamedTuple):
    """The state in hand, and in words what an undo and a redo would do, if anything."""

    number: int
    checksum: int
    to_undo: str
    to_redo: str


def names(db: Database) -> list[str]:
    query = "select name from drafts group by name order by max(rowid) desc"
    return [name for (name,) in db.execute(query)]


def standing(db: Database, name: str) -> Steps | None:
    query = "select step, checksum, said, undone from drafts where name = ? order by step"
    rows = db.execute(query, [storable(name)]).fetchall()
    done, undone = ([row for row in rows if row[3] == state] for state in (0, 1))
    if not done:
        return None
    number, checksum, said, _ = done[-1]
    return Steps(number, checksum, said if done[1:] else "", undone[0][2] if undone else "")


def state(db: Database, name: str, number: int) -> bytes:
    [(found,)] = db.execute("select state from drafts where name = ? and step = ?", [name, number])
    return bytes(found)


def add(db: Database, name: str, said: str, packed: bytes) -> Steps:
    """What had been undone is then gone, and so is the oldest of too many."""
    number = steps.number + 1 if (steps := standing(db, name)) else 0
    stale = "delete from drafts where name = ? and (step >= ? or step < ?)"
    db.execute(stale, [name, number, number - MOST_UNDONE])
    row = name, number, 0, zlib.crc32(packed), storable(said), packed
    db.execute("insert into drafts values (?, ?, ?, ?, ?, ?)", row)
    return Steps(number, row[3], row[4] if steps else "", "")


def undo(db: Database, name: str) -> None:
    if (steps := standing(db, name)) and steps.to_undo:
        _mark(db, name, steps.number, undone=True)


def redo(db: Database, name: str) -> None:
    if steps := standing(db, name):
        _mark(db, name, steps.number + 1, undone=False)


def _mark(db: Database, name: str, number: int, *, undone: bool) -> None:
    db.execute("update drafts set undone = ? where name = ? and step = ?", [undone, name, number])


def discard(db: Database, name: str) -> None:
    db.execute("delete from drafts where name = ?", [storable(name)])
