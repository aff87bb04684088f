"""The sessions that a filter lets through, and the queries that sum them up."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sqlite_utils import Database

from assistant.engine.nodes import Floats
from assistant.logbook.derived import StepRow
from assistant.logbook.faults import counted_before
from assistant.logbook.history import Filter
from assistant.logbook.lineage import Copy, Lineages
from assistant.logbook.record import read_tree
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.support.caching import cached_property
from assistant.support.text import storable
from assistant.support.vocabulary import Outcome

_MICROSECONDS = 3_600_000_000
_COLUMNS = (
    "session, tree, tree_hash, day, outcome, credited, confirmed_causes, other_cause, parts, "
    "first_time_fix, diagnose_hours, repair_hours, simulated, needs_newer_version"
)
_SIGHTINGS = (
    "select asset_key, tree, tree_hash, event, day, session, confirmed from faults where in_cause",
    "select asset_key, tree, tree_hash, target as event, day, session, null as confirmed "
    "from mentions where kind = 'closing' and asset_key != ''",
)


class StateGroup(NamedTuple):
    outcome: Outcome | None
    first_time_fix: int | None
    simulated: int
    needs_newer_version: int
    sessions: int


class MonthTimes(NamedTuple):
    """The hours of the sessions that have such a time."""

    diagnose: Floats
    repair: Floats


class CauseGroup(NamedTuple):
    tree: str
    tree_hash: str
    credited: list[list[str]]
    confirmed_causes: list[list[str]]
    sessions: int
    last_day: str


class OtherCauseGroup(NamedTuple):
    """Of the causes that sessions named themselves. `target` is the `text` in a few words."""

    tree: str
    tree_hash: str
    target: str
    text: str
    is_closing: bool
    sessions: int


class FaultGroup(NamedTuple):
    """The sessions on one asset that have the same thing in a cause."""

    asset_key: str
    thing: int
    sessions: int
    last_day: str


class Sighting(NamedTuple):
    day: str
    session: str
    tree: str
    tree_hash: str
    event: str
    confirmed: int | None  # None for the cause that a session was closed with.


class Headline(NamedTuple):
    """What there is to say of a session without its steps."""

    session: str
    tree: str
    tree_hash: str
    outcome: Outcome | None
    simulated: int
    needs_newer_version: int
    credited: list[list[str]]
    confirmed_causes: list[list[str]]


class Selection:
    """With no filter the queries go to `sessions`, whose indexes answer them. With one, a single
    pass over that wide table makes a narrow copy in memory.
    """

    def __init__(self, db: Database, path: Path, chosen: Filter, newest: Tree | None) -> None:
        self.lineages = Lineages(db, newest).in_sql()
        self._db, self._path, self._run = db, path, db.conn.execute
        self._table, self._among = "sessions", "1"
        if chosen != Filter():
            where, values = chosen.where(self.lineages)
            # A connection that is kept open may still have the table of an earlier selection.
            if db.execute("pragma temp_store").fetchone() != (2,):
                self._run("pragma temp_store = memory")
            self._run("drop table if exists temp.chosen")
            self._run(
                f"create temp table chosen as select {_COLUMNS} from sessions where {where}", values
            )
            self._table, self._among = "chosen", "+session in (select session from chosen)"
            self._run("create unique index temp.chosen_by_session on chosen (session)")

    @cached_property
    def counted_before(self) -> dict[str, set[str]]:
        """By session, the faults that are the same as in an earlier one, and not new ones."""
        return counted_before(self._db, self.lineages, self._among)

    def states(self) -> list[StateGroup]:
        columns = "outcome, first_time_fix, simulated, needs_newer_version"
        rows = self._run(f"select {columns}, count(*) from {self._table} group by {columns}")
        return list(map(StateGroup._make, rows))

    def times_by_month(self) -> dict[str, MonthTimes]:
        """They travel as text, in whole microseconds: a row for each takes three times as long."""
        lists = ", ".join(
            f"group_concat(cast({column} * {_MICROSECONDS} + 0.5 as integer), ' ')"
            for column in ("diagnose_hours", "repair_hours")
        )
        rows = self._run(f"select day, {lists} from {self._table} group by day order by day")
        months = {}
        for month, group in groupby(rows, lambda row: row[0][:7]):
            _, diagnose, repair = zip(*group, strict=True)
            months[month] = MonthTimes(_hours(diagnose), _hours(repair))
        return months

    def parts(self) -> Iterator[tuple[dict[str, int], int]]:
        """The quantities by part number, and how many sessions used just those."""
        rows = self._run(f"select parts, count(*) from {self._table} group by parts")
        return ((json.loads(parts), sessions) for parts, sessions in rows)

    def causes(self) -> list[CauseGroup]:
        rows = self._run(
            "select tree, tree_hash, credited, confirmed_causes, count(*), max(day) "
            f"from {self._table} group by tree, tree_hash, credited, confirmed_causes"
        )
        return [
            CauseGroup(tree, version, json.loads(causes), json.loads(sure), sessions, last_day)
            for tree, version, causes, sure, sessions, last_day in rows
        ]

    def other_causes(self) -> list[OtherCauseGroup]:
        rows = self._run(
            "select tree, tree_hash, target, text, kind = 'closing', count(*) from mentions "
            f"where kind != 'text' and {self._among} group by 1, 2, 3, 4, 5"
        )
        return list(map(OtherCauseGroup._make, rows))

    def faults_seen_again(self) -> Iterator[FaultGroup]:
        """The largest group first, and then the latest.

        Each id is counted first, in the order of an index, so that `thing` is asked far less often.
        """
        by_id = " union all ".join(
            "select asset_key, tree, tree_hash, event, count(*) as times, max(day) as day "
            f"from ({rows}) where {self._among} group by 1, 2, 3, 4"
            for rows in _SIGHTINGS
        )
        rows = self._run(
            "select asset_key, thing(tree, tree_hash, event), sum(times) as size, max(day) as last "
            f"from ({by_id}) group by 1, 2 "
            "having size > 1 order by size desc, last desc, 1, min(tree), min(event)"
        )
        return map(FaultGroup._make, rows.fetchall())

    def sightings(self, group: FaultGroup) -> Iterator[Sighting]:
        rows = self._run(
            f"select {', '.join(Sighting._fields)} from ({' union all '.join(_SIGHTINGS)}) "
            f"where asset_key = ? and thing(tree, tree_hash, event) = ? and {self._among}",
            [group.asset_key, group.thing],
        )
        return map(Sighting._make, rows.fetchall())

    def closing_causes(self) -> dict[str, str]:
        """By session, the other cause that it was closed with, in a few words."""
        query = f"select session, target from mentions where kind = 'closing' and {self._among}"
        return dict(self._run(query).fetchall())

    def headline(self, session: str) -> Headline:
        return self._headlines("session", session)[0]

    def headlines_under(self, tree: str) -> list[Headline]:
        return self._headlines("tree", tree)

    def _headlines(self, column: str, value: str) -> list[Headline]:
        query = f"select {', '.join(Headline._fields)} from {self._table} where {column} = ?"
        rows = self._run(query, [storable(value)])
        return [Headline._make([*row[:-2], *map(json.loads, row[-2:])]) for row in rows]

    def steps(self, session: str) -> list[StepRow]:
        rows = self._run("select * from steps where session = ? order by step", [session])
        return list(map(StepRow._make, rows))

    def asset_of(self, session: str) -> str:
        [(asset,)] = self._run("select asset from sessions where session = ?", [session])
        return str(asset)

    def tree(self, name: str, content_hash: str) -> Tree:
        return read_tree(self._db, self._path, content_hash, name).tree

    def is_in_real_use(self, copy: Copy) -> bool:
        """Whatever the filter, whether it has any session that is not simulated."""
        query = "select 1 from sessions where tree = ? and tree_hash = ? and not simulated limit 1"
        return bool(self._run(query, copy).fetchall())


def _hours(lists: Iterable[str | None]) -> Floats:
    return np.fromstring(" ".join(filter(None, lists)), dtype=np.int64, sep=" ") / _MICROSECONDS


@contextmanager
def selected(logbook: Logbook, chosen: Filter, newest: Tree | None = None) -> Iterator[Selection]:
    """`newest` is a tree in hand, which need not be in the logbook."""
    with logbook.querying() as db:
        yield Selection(db, logbook.path, chosen, newest)
