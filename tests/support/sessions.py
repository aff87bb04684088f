"""Shorthand for building sessions and looking into logbooks."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from assistant.session import amendments, rules
from assistant.session.entries import Stamp
from assistant.session.fields import NO_TIME
from assistant.support import clock

FORMAT_1 = Path(__file__).parents[1] / "released" / "e481d61" / "logbook.db"


def now(author=None):
    return Stamp(author, clock.now())


def worked(session, lines):
    """After lines such as `faulty X1, repair X1, still-failing, close deferred, reopen, undo`."""
    for line in filter(None, lines.split(", ")):
        match line.split(" ", 1):
            case ["ok" | "faulty" | "skip" as result, check]:
                session = rules.record(session, now(), check, result, NO_TIME)
            case ["repair", target]:
                session = rules.repair(session, now(), target, NO_TIME)
            case ["put-off", target]:
                session = rules.put_off(session, now(), target, NO_TIME)
            case ["fixed" | "still-failing" as verdict]:
                session = rules.verify(session, now(), verdict, NO_TIME)
            case ["look-again", target]:
                session = rules.look_again(session, now(), target)
            case ["use", strategy]:
                session = rules.use_strategy(session, now(), strategy)
            case ["close", outcome]:
                session = rules.close(session, now(), outcome, note="why")
            case ["reopen"]:
                session = rules.reopen(session, now())
            case ["note", text]:
                session = amendments.add_note(session, now(), text)
            case ["undo"]:
                session = amendments.undo(session, now())
            case _:
                raise ValueError(line)
    return session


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
