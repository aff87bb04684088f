"""Shorthand for building sessions and looking into logbooks."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from assistant.session.entries import Stamp
from assistant.support import clock

FORMAT_1 = Path(__file__).parents[1] / "released" / "e481d61" / "logbook.db"


def now(author=None):
    return Stamp(author, clock.now())


def sql(path, query, *values):
    with closing(sqlite3.connect(getattr(path, "path", path))) as connection, connection:
        return connection.execute(query, values).fetchall()


def append(path, kind, details, parent=None):
    """An entry after a logbook's last, as another version would write it."""
    [(last, session, seq, at)] = sql(
        path, "select id, session, seq, at from entries order by rowid desc limit 1"
    )
    text = details if isinstance(details, str) else json.dumps(details)
    row = f"new{seq}", session, seq + 1, parent or last, kind, at, 0, "Wang", text
    sql(path, "insert into entries values (?, ?, ?, ?, ?, ?, ?, ?, ?)", *row)


def contents(path):
    tables = ("trees", "entries", "sessions", "steps", "faults", "checks", "repairs", "causes")
    with closing(sqlite3.connect(getattr(path, "path", path))) as db:
        return {table: sorted(db.execute(f"select * from {table}"), key=repr) for table in tables}
