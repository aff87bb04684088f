"""The sessions that a filter lets through, and the queries that sum them up."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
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
from assistant.logbook.record import compact, read_tree
from assistant.logbook.register import AssetRow
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.support.caching import cached_property
from assistant.support.text import storable
from assistant.support.vocabulary import Outcome

_MICROSECONDS = 3_600_000_000
_COLUMNS = (
    "session, tree, tree_hash, day, outcome, credited, confirmed_causes, other_cause, parts, "
    "first_time_fix, diagnose_hours, repair_hours, simulated, needs_newer_version, technician, "
    "imported, elapsed_hours, asset_key, is_failure, failed_second, downtime_hours, "
    "downtime_is_estimate, cost, part_costs, waited_for, wording, is_unmatched, others_hours"
)
_SIGHTINGS = (
    "select asset_key, tree, tree_hash, event, day, session, confirmed from faults where in_cause",
    "select asset_key, tree, tree_hash, target as event, day, session, null as confirmed "
    "from mentions where kind = 'closing' and asset_key != ''",
)


class Toll(NamedTuple):
    """What some failures came to. Either is None if none of them says."""

    downtime_hours: float | None
    cost: float | None
    is_estimate: bool | None


_TOLL = "sum(downtime_hours), sum(cost), max(downtime_is_estimate)"


class StateGroup(NamedTuple):
    technician: str
    outcome: Outcome | None
    first_time_fix: int | None
    simulated: int
    needs_newer_version: int
    imported: int
    sessions: int
    timed: int
    hours: float


class MonthGroup(NamedTuple):
    """`diagnose` and `repair` are the hours of the sessions that have such a time."""

    month: str
    sessions: int
    failures: int
    toll: Toll
    diagnose: Floats
    repair: Floats


class AssetGroup(NamedTuple):
    """`failures_text` has two numbers for each dated failure: its moment and its downtime, in
    seconds.
    """

    asset_key: str
    jobs: int
    failures: int
    with_downtime: int
    estimated: int
    downtime_hours: float
    with_cost: int
    cost: float
    failures_text: str


class CauseGroup(NamedTuple):
    tree: str
    tree_hash: str
    credited: list[list[str]]
    confirmed_causes: list[list[str]]
    sessions: int
    last_day: str
    imported: int
    toll: Toll


class OtherCauseGroup(NamedTuple):
    """Of the causes that sessions named themselves. `target` is the `text` in a few words."""

    tree: str
    tree_hash: str
    target: str
    text: str
    is_closing: bool
    sessions: int
    toll: Toll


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
    imported: int
    is_unmatched: int
    credited: list[list[str]]
    confirmed_causes: list[list[str]]


class Selection:
    """With no filter, or only a period, the indexes of `sessions` answer the queries. With any
    other, a single pass over that wide table makes a narrow copy in memory.
    """

    def __init__(self, db: Database, path: Path, chosen: Filter, newest: Tree | None) -> None:
        self.lineages = Lineages(db, newest).in_sql()
        self._db, self._path, self._run = db, path, db.conn.execute
        self._table, self._period, self._among = "sessions", "1", "1"
        if replace(chosen, since="", until="") == Filter():
            chosen.check()
            if period := chosen.period:
                self._period = self._among = "+day between '{}' and '{}'".format(*period)
        else:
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

    def _from(self, index: str, condition: str = "1") -> str:
        table = f"sessions indexed by {index}" if self._table == "sessions" else self._table
        return f"from {table} where {self._period} and {condition}"

    def states(self) -> list[StateGroup]:
        columns = "technician, outcome, first_time_fix, simulated, needs_newer_version, imported"
        rows = self._run(
            f"select {columns}, count(*), sum(elapsed_hours > 0), total(elapsed_hours) "
            f"{self._from('sessions_by_state')} group by {columns}"
        )
        return list(map(StateGroup._make, rows))

    def unmatched(self) -> int:
        waiting = self._from("sessions_to_match", "wording is not null and is_unmatched")
        return int(self._run(f"select count(*) {waiting}").fetchone()[0])

    def by_month(self) -> list[MonthGroup]:
        """Times travel as text, in whole microseconds: a row for each takes three times as long."""
        lists = ", ".join(
            f"group_concat(cast({column} * {_MICROSECONDS} + 0.5 as integer), ' ')"
            for column in ("diagnose_hours", "repair_hours")
        )
        rows = self._run(
            "select day, count(*), sum(is_failure), sum(downtime_hours) filter (where is_failure), "
            f"sum(cost) filter (where is_failure), max(downtime_is_estimate), {lists} "
            f"{self._from('sessions_by_day')} group by day order by day"
        )
        months = []
        for month, group in groupby(rows, lambda row: row[0][:7]):
            _, sessions, failures, hours, costs, guesses, *lists_of_times = zip(*group, strict=True)
            toll, times = Toll(_sum(hours), _sum(costs), any(guesses)), map(_hours, lists_of_times)
            months.append(MonthGroup(month, sum(sessions), sum(failures), toll, *times))
        return months

    def by_asset(self) -> list[AssetGroup]:
        rows = self._run(
            "select asset_key, is_failure, count(*), count(downtime_hours), "
            "sum(downtime_is_estimate), total(downtime_hours), count(cost), total(cost), "
            "ifnull(group_concat(failed_second || ' ' || "
            "cast(ifnull(downtime_hours, 0) * 3600 + 0.5 as integer), ' '), '') "
            f"{self._from('sessions_by_failure')} group by 1, 2 order by 1, 2"
        )
        groups: dict[str, AssetGroup] = {}
        for key, is_failure, count, *sums in rows:
            jobs = count + (groups[key].jobs if key in groups else 0)
            own = (count, *sums) if is_failure else (0, 0, 0, 0.0, 0, 0.0, "")
            groups[key] = AssetGroup(key, jobs, *own)
        return list(groups.values())

    def register(self) -> dict[str, AssetRow]:
        return {row[0]: AssetRow._make(row) for row in self._run("select * from assets")}

    def parts(self) -> Iterator[tuple[dict[str, float], dict[str, float], int]]:
        """The quantities and the costs by part number, and how many sessions used just those."""
        used = self._from("sessions_by_parts", "parts != '{}'")
        rows = self._run(f"select parts, part_costs, count(*) {used} group by 1, 2")
        return ((json.loads(parts), json.loads(costs), count) for parts, costs, count in rows)

    def waits(self) -> Iterator[tuple[dict[str, float | None], int]]:
        waited = self._from("sessions_that_waited", "waited_for != '{}'")
        rows = self._run(f"select waited_for, count(*) {waited} group by 1")
        return ((json.loads(hours), sessions) for hours, sessions in rows)

    def shared_work(self) -> Iterator[tuple[str, dict[str, float]]]:
        """For each job with several hands: whom it counts for, and the hours of the others."""
        shared = self._from("sessions_shared", "others_hours != '{}'")
        rows = self._run(f"select technician, others_hours {shared}")
        return ((technician, json.loads(hours)) for technician, hours in rows)

    def causes(self) -> list[CauseGroup]:
        solved = self._from("sessions_by_causes", "credited != '[]'")
        rows = self._run(
            "select tree, tree_hash, credited, confirmed_causes, count(*), max(day), "
            f"sum(imported), {_TOLL} {solved} group by 1, 2, 3, 4"
        )
        return [
            CauseGroup._make([*row[:2], *map(json.loads, row[2:4]), *row[4:7], Toll(*row[7:])])
            for row in rows
        ]

    def _named_causes(self, columns: str) -> str:
        """Each with its session's columns, if that was closed with it and found no other."""
        return (
            f"select {columns} from "
            f"(select * from mentions where kind != 'text' and {self._among}) "
            "as named left join sessions on kind = 'closing' "
            "and sessions.session = named.session and credited = '[]'"
        )

    def other_causes(self) -> list[OtherCauseGroup]:
        columns = f"named.tree, named.tree_hash, target, text, kind = 'closing', count(*), {_TOLL}"
        rows = self._run(f"{self._named_causes(columns)} group by 1, 2, 3, 4, 5")
        return [OtherCauseGroup._make([*row[:6], Toll(*row[6:])]) for row in rows]

    def unlisted(self) -> dict[Copy, tuple[int, int]]:
        """How many sessions named a cause themselves, and how many of those have none credited."""
        columns = "named.tree, named.tree_hash, count(distinct named.session), count(credited)"
        rows = self._run(f"{self._named_causes(columns)} group by 1, 2")
        return {Copy(tree, version): (named, alone) for tree, version, named, alone in rows}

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
        rows = self._run(
            f"select {', '.join(Headline._fields)} from {self._table} "
            f"where {column} = ? and {self._period}",
            [storable(value)],
        )
        return [Headline._make([*row[:-2], *map(json.loads, row[-2:])]) for row in rows]

    def steps(self, session: str) -> list[StepRow]:
        query = "select * from steps where session = ? and kind != 'parts' order by step"
        return list(map(StepRow._make, self._run(query, [session])))

    def asset_named(self, asset_key: str) -> str:
        """As its first session has it."""
        query = "select asset from sessions where asset_key = ? order by updated_at limit 1"
        return str(self._run(query, [asset_key]).fetchone()[0])

    def imported_among(self, sessions: Iterable[str]) -> int:
        query = (
            "select total(imported) from job_keys where session in (select value from json_each(?))"
        )
        return int(self._run(query, [compact([*sessions])]).fetchone()[0])

    def tree(self, name: str, content_hash: str) -> Tree:
        return read_tree(self._db, self._path, content_hash, name).tree

    def is_in_real_use(self, copy: Copy) -> bool:
        """Whatever the filter, whether it has any session that is not simulated."""
        query = "select 1 from sessions where tree = ? and tree_hash = ? and not simulated limit 1"
        return bool(self._run(query, copy).fetchall())


def _sum(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None


def _hours(lists: Iterable[str | None]) -> Floats:
    return np.fromstring(" ".join(filter(None, lists)), dtype=np.int64, sep=" ") / _MICROSECONDS


@contextmanager
def selected(logbook: Logbook, chosen: Filter, newest: Tree | None = None) -> Iterator[Selection]:
    """`newest` is a tree in hand, which need not be in the logbook."""
    with logbook.querying() as db:
        yield Selection(db, logbook.path, chosen, newest)
