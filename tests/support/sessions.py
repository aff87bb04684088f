"""Shorthand for building sessions and looking into logbooks."""

import sqlite3
from contextlib import closing
from pathlib import Path

from assistant import clock
from assistant.session.entries import Stamp

FORMAT_1 = Path(__file__).parents[1] / "released" / "e481d61" / "logbook.db"


def now(author=None):
    return Stamp(author, clock.now())


def sql(path, query, *values):
    with closing(sqlite3.connect(getattr(path, "path", path))) as connection, connection:
        return connection.execute(query, values).fetchall()


def contents(path):
    tables = ("trees", "entries", "sessions", "steps", "faults", "checks", "repairs", "causes")
    return {table: sorted(sql(path, f"select * from {table}"), key=repr) for table in tables}
