"""Finding past sessions."""

import json
import re
import sys
from dataclasses import dataclass
from datetime import date
from typing import Any

from sqlite_utils import Database

from assistant.errors import NotFoundError, RefusedError
from assistant.logbook.entries import storable
from assistant.logbook.store import Logbook
from assistant.model.numbers import normalised
from assistant.model.text import folded
from assistant.model.tree import Tree
from assistant.vocabulary import OUTCOMES

STATES = (*OUTCOMES, "open", "flagged")

_JSON_COLUMNS = ("technicians", "cause", "causes", "unrepaired", "parts")
_FLAG_COLUMNS = ("first_time_fix", "flagged", "simulated", "known")
_MOST_WORDS = 50


@dataclass(frozen=True)
class Filter:
    """Which sessions to look at. An empty field lets all through; the days are inclusive."""

    tree: str = ""
    asset: str = ""
    technician: str = ""
    outcome: str = ""
    cause: str = ""
    since: str = ""
    until: str = ""
    search: str = ""

    @property
    def first_day(self) -> date | None:
        return date.fromisoformat(_day(self.since)) if self.since.strip() else None

    def where(self) -> tuple[str, list[str]]:
        """An SQL condition on `sessions`, and its parameters."""
        if self.outcome and self.outcome not in STATES:
            raise NotFoundError("outcome", self.outcome, STATES, f"Use one of {', '.join(STATES)}.")
        since, until = _day(self.since), _day(self.until)
        if since and until and since > until:
            raise RefusedError(f"The first day, {since}, is after the last, {until}.")
        words = folded(storable(self.search)).split()
        if len(words) > _MOST_WORDS:
            raise RefusedError(f"A search takes at most {_MOST_WORDS} words.")
        terms = [
            ("tree = ?", self.tree),
            ("asset = ?", self.asset),
            (
                "exists (select 1 from json_each(technicians) where value = ? collate nocase)",
                self.technician,
            ),
            ("outcome = ?", self.outcome if self.outcome in OUTCOMES else ""),
            ("exists (select 1 from json_tree(causes) where atom = ? collate nocase)", self.cause),
            ("day >= ?", since),
            ("day <= ?", until),
            *(("instr(search, ?)", word) for word in words),
        ]
        used = [(term, storable(value)) for term, value in terms if value]
        state = {"open": "outcome is null", "flagged": "flagged"}.get(self.outcome, "1")
        return " and ".join([state, *(term for term, _ in used)]), [value for _, value in used]


def _day(text: str) -> str:
    if not text.strip():
        return ""
    if found := re.fullmatch(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?", normalised(text)):
        try:
            return date(*map(int, found.groups())).isoformat()
        except ValueError:
            pass
    raise RefusedError(f"'{text}' is not a date. Write year, month and day, like 2026-03-31.")


@dataclass(frozen=True)
class Summary:
    """A row of `sessions`, with the tree as it was for its labels."""

    row: dict[str, Any]
    tree: Tree

    def __getitem__(self, column: str) -> Any:
        return self.row[column]


def decoded(row: dict[str, Any]) -> dict[str, Any]:
    """A stored row as users get it: lists as lists, flags as booleans, no search text."""
    row.pop("search", None)
    for columns, decode in ((_JSON_COLUMNS, json.loads), (_FLAG_COLUMNS, bool)):
        for column in columns:
            if row.get(column) is not None:
                row[column] = decode(row[column])
    return row


def sessions(logbook: Logbook, chosen: Filter, limit: int = -1, offset: int = 0) -> list[Summary]:
    """The newest first."""
    where, values = chosen.where()
    query = (
        f"select * from sessions where {where} order by started_at desc, session desc limit ? "
        "offset ?"
    )
    with logbook.reading() as db:
        return _summaries(
            logbook,
            db,
            list(db.query(query, [*values, min(limit, sys.maxsize), min(offset, sys.maxsize)])),
        )


def _summaries(logbook: Logbook, db: Database, rows: list[dict[str, Any]]) -> list[Summary]:
    keys = {(row["tree_hash"], row["tree"]) for row in rows}
    trees = {key: logbook.read_tree(db, *key) for key in keys}
    return [Summary(decoded(row), trees[row["tree_hash"], row["tree"]]) for row in rows]


def count(logbook: Logbook, chosen: Filter) -> int:
    where, values = chosen.where()
    with logbook.reading() as db:
        return int(db.execute(f"select count(*) from sessions where {where}", values).fetchone()[0])


def tree_names(logbook: Logbook) -> list[str]:
    with logbook.reading() as db:
        return [name for (name,) in db.execute("select distinct tree from sessions order by 1")]


@dataclass(frozen=True)
class AssetRecord:
    """What a technician should know about an asset before starting on it."""

    unrepaired: list[tuple[Summary, str]]
    recent: list[Summary]


def asset_record(logbook: Logbook, asset: str, besides: str = "", recent: int = 3) -> AssetRecord:
    """The faults found on an asset and not since repaired or seen OK, and its latest causes."""
    if not asset.strip():
        return AssetRecord([], [])
    others = "from sessions where asset = ? and session != ?"
    values = [storable(asset), besides]
    with logbook.reading() as db:
        leaving = list(
            db.query(f"select * {others} and unrepaired != '[]' order by started_at", values)
        )
        latest = db.query(
            f"select * {others} and (causes != '[]' or other_cause is not null) "
            "order by started_at desc limit ?",
            [*values, recent],
        )
        last_seen = {
            (tree, event): result
            for tree, event, result, _ in db.execute(
                "select tree, event, result, max(at) from sessions join steps using (session) "
                "where asset = ? and state = 'standing' and result != 'skip' group by tree, event",
                values[:1] if leaving else [None],
            )
        }
        unrepaired = {
            (summary["tree"], event): (summary, event)
            for summary in _summaries(logbook, db, leaving)
            for event in summary["unrepaired"]
            if last_seen.get((summary["tree"], event)) == "faulty"
        }
        return AssetRecord(list(unrepaired.values()), _summaries(logbook, db, list(latest)))
