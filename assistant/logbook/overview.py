"""Figures over many sessions. docs/review.md defines each."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
from sqlite_utils import Database

from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook
from assistant.model.text import folded, one_line
from assistant.model.tree import Tree

# Each list keeps its first rows only; `export` has everything.
MOST_ROWS = 200


@dataclass(frozen=True)
class Spread:
    sessions: int
    median_hours: float | None
    p90_hours: float | None


@dataclass(frozen=True)
class Rate:
    count: int
    sessions: int
    rate: float | None


@dataclass(frozen=True)
class Month:
    month: str
    diagnose: Spread
    repair: Spread


@dataclass(frozen=True)
class Cause:
    tree: str
    events: list[str]
    labels: list[str]
    count: int
    share: float
    cumulative: float


@dataclass(frozen=True)
class PartUse:
    number: str
    quantity: int
    sessions: int


@dataclass(frozen=True)
class MissingCause:
    tree: str
    cause: str
    sessions: int


@dataclass(frozen=True)
class Repeat:
    asset: str
    tree: str
    event: str
    label: str
    sessions: int
    first: str
    last: str


@dataclass(frozen=True)
class Overview:
    sessions: int
    open: int
    simulated: int
    with_cause: int
    diagnose: Spread
    repair: Spread
    first_time_fix: Rate
    no_fault_found: Rate
    trend: list[Month]
    causes: list[Cause]
    parts: list[PartUse]
    missing_causes: list[MissingCause]
    repeats: list[Repeat]


def overview(logbook: Logbook, chosen: Filter) -> Overview:
    where, values = chosen.where()
    with logbook.reading() as db:
        # One pass over the wide table; the rest works on this narrow copy in memory.
        db.execute("pragma temp_store = memory")
        db.execute(
            "create temp table chosen as select tree, tree_hash, asset, day, outcome, causes, "
            "other_cause, parts, first_time_fix, diagnose_hours, repair_hours, simulated "
            f"from main.sessions where {where}",
            values,
        )
        total, still_open, simulated, with_cause, tested, fixed, ended, unfound = db.execute(
            "select count(*), total(outcome is null), total(simulated), total(causes != '[]'), "
            "count(first_time_fix), total(first_time_fix), total(outcome != 'deferred'), "
            "total(outcome = 'no-fault-found') from chosen"
        ).fetchone()
        diagnose, repair = _times(db, "diagnose_hours"), _times(db, "repair_hours")
        labels = _Labels(logbook, db)
        return Overview(
            total,
            int(still_open),
            int(simulated),
            int(with_cause),
            _spread(*diagnose.values()),
            _spread(*repair.values()),
            _rate(int(fixed), tested),
            _rate(int(unfound), int(ended)),
            [
                Month(m, _spread(diagnose[m]), _spread(repair[m]))
                for m in sorted({*diagnose, *repair})
            ],
            _causes(db, labels),
            _parts(db),
            _missing_causes(db),
            _repeats(db, labels),
        )


class _Labels:
    """Events' labels, from the latest version of their tree that has them."""

    def __init__(self, logbook: Logbook, db: Database) -> None:
        self._logbook, self._db = logbook, db
        self._trees: dict[tuple[str, str], Tree] = {}
        self._versions: dict[str, list[str]] = defaultdict(list)
        query = "select tree, tree_hash from chosen group by 1, 2 order by max(day) desc"
        for name, content_hash in db.execute(query):
            self._versions[name].append(content_hash)

    def of(self, name: str, event: str) -> str:
        for version in self._versions[name]:
            if (version, name) not in self._trees:
                self._trees[version, name] = self._logbook.read_tree(self._db, version, name)
            if event in (tree := self._trees[version, name]).events:
                return tree.label_of(event)
        return event


def _times(db: Database, column: str) -> dict[str, list[float]]:
    """The times that are known, by month."""
    by_month: dict[str, list[float]] = defaultdict(list)
    query = f"select substr(day, 1, 7), {column} from chosen where {column} is not null"
    for month, hours in db.execute(query):
        by_month[month].append(hours)
    return by_month


def _spread(*groups: list[float]) -> Spread:
    hours = np.concatenate([[], *groups])
    if not len(hours):
        return Spread(0, None, None)
    return Spread(len(hours), *np.quantile(hours, [0.5, 0.9]).tolist())


def _rate(count: int, sessions: int) -> Rate:
    return Rate(count, sessions, count / sessions if sessions else None)


def _commonest(counts: Counter[Any]) -> Sequence[tuple[Any, int]]:
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))[:MOST_ROWS]


def _grouped(db: Database, columns: str, where: str) -> Iterable[Any]:
    return db.execute(f"select {columns}, count(*) from chosen where {where} group by {columns}")


def _causes(db: Database, labels: _Labels) -> list[Cause]:
    counts: Counter[tuple[str, ...]] = Counter()
    for tree, causes, sessions in _grouped(db, "tree, causes", "causes != '[]'"):
        for cause in json.loads(causes):
            counts[(tree, *cause)] += sessions
    ranked, total = _commonest(counts), counts.total()
    running = accumulate(count for _, count in ranked)
    return [
        Cause(
            tree, events, [labels.of(tree, e) for e in events], count, count / total, upto / total
        )
        for ((tree, *events), count), upto in zip(ranked, running, strict=True)
    ]


def _parts(db: Database) -> list[PartUse]:
    quantities: Counter[str] = Counter()
    uses: Counter[str] = Counter()
    for parts, sessions in _grouped(db, "parts", "parts != '{}'"):
        for number, quantity in json.loads(parts).items():
            quantities[number] += quantity * sessions
            uses[number] += sessions
    return [PartUse(number, quantity, uses[number]) for number, quantity in _commonest(quantities)]


def _missing_causes(db: Database) -> list[MissingCause]:
    counts: Counter[tuple[str, str]] = Counter()
    wording: dict[str, str] = {}
    for tree, cause, sessions in _grouped(db, "tree, other_cause", "other_cause is not null"):
        text = one_line(cause)
        counts[tree, wording.setdefault(folded(text), text)] += sessions
    return [MissingCause(tree, cause, sessions) for (tree, cause), sessions in _commonest(counts)]


def _repeats(db: Database, labels: _Labels) -> list[Repeat]:
    # Sessions with the same causes are counted together first, so that few lists are unpacked.
    rows = db.execute(
        "with alike as (select asset, tree, causes, count(*) as n, min(day) as first, "
        "max(day) as last from chosen where asset != '' group by asset collate nocase, 2, 3), "
        "events as (select distinct asset, tree, causes, atom, n, first, last "
        "from alike, json_tree(causes) where atom is not null) "
        "select asset, tree, atom, sum(n) as sessions, min(first), max(last) from events "
        "group by asset collate nocase, 2, 3 having sessions > 1 order by 4 desc, 6 desc, 1, 2, 3 "
        "limit ?",
        [MOST_ROWS],
    )
    return [
        Repeat(asset, tree, event, labels.of(tree, event), *rest)
        for asset, tree, event, *rest in rows.fetchall()
    ]
