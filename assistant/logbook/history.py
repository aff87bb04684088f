"""Finding past sessions."""

import re
import sys
from calendar import monthrange
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime
from pathlib import Path
from typing import Any

from sqlite_utils import Database

from assistant.logbook.derived import INNER_COLUMNS, SessionRow, decoded
from assistant.logbook.record import compact, moment_from, read_tree
from assistant.logbook.store import Logbook
from assistant.model.numbers import normalised
from assistant.model.tree import Tree
from assistant.support.errors import RefusedError, one_of
from assistant.support.language import tr
from assistant.support.text import folded, name_key, storable
from assistant.support.vocabulary import OUTCOMES

STATES = (*OUTCOMES, "open", "flagged")

_MOST_WORDS = 50


@dataclass(frozen=True)
class Filter:
    """Which sessions to look at. An empty field lets all through; the days are inclusive.

    `cause` is one event of a cause, and `whole_cause` all of one. `other_cause` is a cause outside
    the tree, in a technician's words.
    """

    tree: str = ""
    asset: str = ""
    technician: str = ""
    outcome: str = ""
    cause: str = ""
    since: str = ""
    until: str = ""
    search: str = ""
    whole_cause: tuple[str, ...] = ()
    other_cause: str = ""
    part: str = ""
    session: str = ""

    @property
    def first_day(self) -> date | None:
        return date.fromisoformat(_day(self.since)) if self.since.strip() else None

    def in_month(self, month: str) -> "Filter":
        """Of these sessions, those of a month that is written like 2026-03."""
        year, number = map(int, month.split("-"))
        first, last = f"{month}-01", f"{month}-{monthrange(year, number)[1]}"
        since, until = max(first, _day(self.since)), min(last, _day(self.until) or last)
        return replace(self, since=since, until=until)

    def where(self) -> tuple[str, list[str]]:
        """An SQL condition on `sessions`, and its parameters."""
        if self.outcome:
            one_of("outcome", self.outcome, STATES)
        since, until = _day(self.since), _day(self.until)
        if since and until and since > until:
            raise RefusedError(
                tr("The first day, {since}, is after the last, {until}.", since=since, until=until)
            )
        words = folded(storable(self.search)).split()
        if len(words) > _MOST_WORDS:
            raise RefusedError(tr("A search takes at most {most} words.", most=_MOST_WORDS))
        whole_cause = compact(self.whole_cause) if self.whole_cause else ""
        # The + keeps SQLite off the index of days, from which it would have to sort every match.
        terms = [
            ("session = ?", self.session),
            ("tree = ?", self.tree),
            ("asset_key = ?", name_key(self.asset)),
            _names("json_each(technicians)", "value", self.technician),
            ("outcome = ?", self.outcome if self.outcome in OUTCOMES else ""),
            _names("json_tree(credited)", "ifnull(atom, '')", self.cause),
            ("exists (select 1 from json_each(credited) where value = json(?))", whole_cause),
            ("name_key(ifnull(other_cause, '')) = ?", name_key(self.other_cause)),
            _names("json_each(parts)", "key", self.part),
            ("+day >= ?", since),
            ("+day <= ?", until),
            *(("instr(search, ?)", word) for word in words),
        ]
        used = [(term, storable(value)) for term, value in terms if value]
        state = {"open": "outcome is null", "flagged": "flagged"}.get(self.outcome, "1")
        return " and ".join([state, *(term for term, _ in used)]), [value for _, value in used]


def _names(rows: str, column: str, name: str) -> tuple[str, str]:
    """The condition that one of these rows holds the name, and its parameter."""
    return f"exists (select 1 from {rows} where name_key({column}) = ?)", name_key(name)


def _day(text: str) -> str:
    if not text.strip():
        return ""
    if found := re.fullmatch(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?", normalised(text)):
        with suppress(ValueError):
            return date(*map(int, found.groups())).isoformat()
    raise RefusedError(
        tr("'{text}' is not a date. Write year, month and day, like 2026-03-31.", text=text)
    )


@dataclass(frozen=True)
class Summary:
    """A row of `sessions`, with the tree as it was for its labels."""

    row: SessionRow
    tree: Tree

    @property
    def started(self) -> datetime:
        """In the time zone in which it was started, like `updated`."""
        return moment_from(self.row.started_at, self.row.utc_offset_minutes)

    @property
    def updated(self) -> datetime:
        return moment_from(self.row.updated_at, self.row.utc_offset_minutes)

    def as_json(self) -> dict[str, Any]:
        return {key: value for key, value in self.row._asdict().items() if key not in INNER_COLUMNS}


def sessions(logbook: Logbook, chosen: Filter, limit: int = -1, offset: int = 0) -> list[Summary]:
    """The newest first."""
    where, values = chosen.where()
    with logbook.querying() as db:
        return summaries(db, logbook.path, where, values, limit=limit, offset=offset)


def summaries(
    db: Database, path: Path, where: str, values: list[str], *, limit: int = -1, offset: int = 0
) -> list[Summary]:
    found = db.query(
        f"select * from sessions where {where} order by started_at desc, session desc "
        "limit ? offset ?",
        [*values, min(limit, sys.maxsize), min(offset, sys.maxsize)],
    )
    rows = [SessionRow(**decoded(row)) for row in found]
    keys = {(row.tree_hash, row.tree) for row in rows}
    trees = {(version, name): read_tree(db, path, version, name).tree for version, name in keys}
    return [Summary(row, trees[row.tree_hash, row.tree]) for row in rows]


def count(logbook: Logbook, chosen: Filter) -> int:
    where, values = chosen.where()
    with logbook.querying() as db:
        return int(db.execute(f"select count(*) from sessions where {where}", values).fetchone()[0])


def asset_names(logbook: Logbook) -> list[str]:
    """Each asset once, the most recently worked on first."""
    latest = (
        "select asset, max(updated_at) as last from sessions where asset_key != '' "
        "group by asset_key order by last desc"
    )
    with logbook.querying() as db:
        return [name for name, _ in db.execute(latest)]


def tree_names(logbook: Logbook) -> list[str]:
    with logbook.querying() as db:
        return [name for (name,) in db.execute("select distinct tree from sessions order by 1")]
