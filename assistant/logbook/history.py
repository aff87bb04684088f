"""Finding past sessions."""

import json
import re
import sys
from calendar import monthrange
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

from sqlite_utils import Database

from assistant.logbook.derived import SessionRow, decoded, for_others
from assistant.logbook.lineage import Copy, Lineages
from assistant.logbook.record import NO_DAY, compact, moment_from, read_tree
from assistant.logbook.store import Logbook
from assistant.model.numbers import normalised
from assistant.model.tree import Tree
from assistant.search.rewording import gist
from assistant.search.words import code_marks
from assistant.support.errors import RefusedError, one_of
from assistant.support.language import tr
from assistant.support.text import folded, name_key, storable
from assistant.support.vocabulary import OUTCOMES

# Besides by its outcome, a session may be chosen by these.
_CONDITIONS = {
    "open": "outcome is null",
    "flagged": "flagged",
    "imported": "imported",
    "unmatched": "is_unmatched",
    "unlisted": "session in (select session from mentions where kind != 'text')",
}
STATES = (*OUTCOMES, *_CONDITIONS)

_MOST_WORDS = 50
_OF_ASSET = "asset_key = ifnull((select asset_key from asset_names where name_key = ?), ?)"
_OF_ASSETS_WITH = "asset_key in (select asset_key from assets where name_key({}) = ?)"
_ASSET_HAS_WORD = (
    "asset_key in (select asset_key from asset_names where instr(name_key, ?) union "
    "select asset_key from assets where instr(name_key(model || ' ' || location), ?))"
)
# Given each id that the events of a cause have had, and what was asked for.
_CauseTest = Callable[[list[set[str]], str], bool]


@dataclass(frozen=True)
class Filter:
    """Which sessions to look at. An empty field lets all through; the days are inclusive.

    `cause` is one event of a cause, and `whole_cause` all of one. `other_cause` is a cause outside
    the tree, in a technician's words. `credited_to` is the one technician that a job counts for.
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
    model: str = ""
    location: str = ""
    waited_for: str = ""
    credited_to: str = ""

    @property
    def period(self) -> tuple[str, str] | None:
        """Its first and last day, if it has either. A job with no date is in no period."""
        if not (self.since.strip() or self.until.strip()):
            return None
        return _day(self.since) or f"{NO_DAY}+", _day(self.until) or "9999-12-31"

    @property
    def first_day(self) -> date | None:
        return date.fromisoformat(_day(self.since)) if self.since.strip() else None

    def in_month(self, month: str) -> "Filter":
        """Of these sessions, those of a month that is written like 2026-03."""
        year, number = map(int, month.split("-"))
        first, last = f"{month}-01", f"{month}-{monthrange(year, number)[1]}"
        since, until = max(first, _day(self.since)), min(last, _day(self.until) or last)
        return replace(self, since=since, until=until)

    def check(self) -> None:
        """Raise if it can let nothing through."""
        if self.outcome:
            one_of("outcome", self.outcome, STATES)
        since, until = _day(self.since), _day(self.until)
        if since and until and since > until:
            raise RefusedError(
                tr("The first day, {since}, is after the last, {until}.", since=since, until=until)
            )
        if len(self._words) > _MOST_WORDS:
            raise RefusedError(tr("A search takes at most {most} words.", most=_MOST_WORDS))

    @property
    def _words(self) -> list[str]:
        return folded(storable(self.search)).split()

    def where(self, lineages: Lineages) -> tuple[str, list[str]]:
        """An SQL condition on `sessions`, and its parameters. A tree or a cause is found under
        each name that it has had. The condition holds only in the transaction of `lineages`.
        """
        self.check()
        whole_cause = compact(self.whole_cause) if self.whole_cause else ""
        # The + keeps SQLite off the index of days, from which it would have to sort every match.
        terms = [
            ("session = ?", self.session),
            _of_tree(lineages, self.tree),
            (_OF_ASSET, name_key(self.asset)),
            (_OF_ASSETS_WITH.format("model"), name_key(self.model)),
            (_OF_ASSETS_WITH.format("location"), name_key(self.location)),
            ("name_key(technician) = ?", name_key(self.credited_to)),
            _names("json_each(waited_for)", "key", self.waited_for),
            _names("json_each(technicians)", "value", self.technician),
            ("outcome = ?", self.outcome if self.outcome in OUTCOMES else ""),
            (_has_cause(lineages, "has_event", _has_event), self.cause),
            (_has_cause(lineages, "is_cause", _is_cause), whole_cause),
            (_names_other_cause(lineages), name_key(self.other_cause)),
            _names("json_each(parts)", "key", self.part),
            *zip(("+day >= ?", "+day <= ?"), self.period or (), strict=False),
        ]
        used = [(term, storable(value)) for term, value in terms if value]
        conditions = [_CONDITIONS.get(self.outcome, "1"), *(term for term, _ in used)]
        values = [value for term, value in used for _ in range(term.count("?"))]
        for word in self._words:
            spellings = [word, *code_marks(word)]
            found = (f"instr({_searched(lineages)}, ?)" for _ in spellings)
            conditions.append(f"({' or '.join(found)} or {_ASSET_HAS_WORD})")
            values += (*spellings, word, word)
        return " and ".join(conditions), values


def _of_tree(lineages: Lineages, name: str) -> tuple[str, str]:
    found = lineages.named(storable(name)) if name else []
    if all(each.names == [name] for each in found):
        return "tree = ?", name
    copies = ["".join(copy) for each in found for copy in each.copies]
    return "tree || tree_hash in (select value from json_each(?))", compact(copies)


def _searched(lineages: Lineages) -> str:
    """A session's own words, and every other wording that its causes have had."""

    @cache
    def wordings(tree: str, tree_hash: str, causes: str) -> str:
        copy = Copy(tree, tree_hash)
        found = (lineages.of(*copy).wordings(copy, e) for e in chain(*json.loads(causes)))
        return folded("".join(f"\n{words}" for ids in found if len(ids) > 1 for words in ids))

    if not lineages.has_versions:
        return "search"
    lineages.define("wordings", wordings)
    return "search || wordings(tree, tree_hash, credited)"


def _has_cause(lineages: Lineages, name: str, test: _CauseTest) -> str:
    """The condition that a session's cause passes the test, be it one that it was closed with."""

    @cache
    def passes(tree: str, tree_hash: str, causes: str, wanted: str) -> bool:
        copy = Copy(tree, tree_hash)
        wordings = lineages.of(*copy).wordings
        return any(test([wordings(copy, e) for e in cause], wanted) for cause in json.loads(causes))

    lineages.define(name, passes)
    closing = "select json_array(json_array(target)) from mentions where kind = 'closing' and"
    causes = (
        "case when outcome = 'other-cause' and credited = '[]' "
        f"then ifnull(({closing} mentions.session = sessions.session), '[]') else credited end"
    )
    return f"{name}(tree, tree_hash, {causes}, ?)"


def _names_other_cause(lineages: Lineages) -> str:
    """The condition that a session named that cause, in these words or in others like them."""
    lineages.define("gist", cache(gist))
    named = "from mentions where kind != 'text' and"
    return (
        f"session in (select session {named} gist(target) in "
        f"(select gist(target) {named} name_key(text) = ?))"
    )


def _has_event(cause: list[set[str]], wanted: str) -> bool:
    return any(name_key(wanted) in map(name_key, ids) for ids in cause)


def _is_cause(cause: list[set[str]], wanted: str) -> bool:
    events = set(json.loads(wanted))
    return all(ids & events for ids in cause) and events <= set().union(*cause)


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
    """A row of `sessions`, with the tree as it was for its labels.

    `reworded` has today's label for each of its faults that has another id now.
    """

    row: SessionRow
    tree: Tree
    reworded: Mapping[str, str] = field(default_factory=dict)

    @property
    def started(self) -> datetime:
        """In the time zone in which it was started, like `updated`."""
        return moment_from(self.row.started_at, self.row.utc_offset_minutes)

    @property
    def is_dated(self) -> bool:
        return self.row.day != NO_DAY

    @property
    def updated(self) -> datetime:
        return moment_from(self.row.updated_at, self.row.utc_offset_minutes)

    def as_json(self) -> dict[str, Any]:
        return for_others(self.row._asdict())


def sessions(logbook: Logbook, chosen: Filter, limit: int = -1, offset: int = 0) -> list[Summary]:
    """The newest first."""
    with logbook.querying() as db:
        where, values = chosen.where(Lineages(db))
        return summaries(db, logbook.path, where, values, limit=limit, offset=offset)


def summaries(
    db: Database,
    path: Path,
    where: str,
    values: list[str],
    *,
    limit: int = -1,
    offset: int = 0,
    newest: Tree | None = None,
) -> list[Summary]:
    """`newest` is a tree in hand, whose words are then today's."""
    found = db.query(
        f"select * from sessions where {where} order by started_at desc, session desc "
        "limit ? offset ?",
        [*values, min(limit, sys.maxsize), min(offset, sys.maxsize)],
    )
    rows = [SessionRow(**decoded(row)) for row in found]
    keys = {(row.tree_hash, row.tree) for row in rows}
    trees = {(version, name): read_tree(db, path, version, name).tree for version, name in keys}
    if newest:
        trees.setdefault((newest.content_hash, storable(newest.name)), newest)
    lineages = Lineages(db, newest)

    @cache
    def now(copy: Copy, name: str) -> str:
        if not lineages.of(*copy).copies[1:]:
            return ""
        thing, home = lineages.thing(*copy, name), lineages.of(*copy).last_home(copy, name)
        if home is None or thing.id == name:
            return ""
        key = home.tree_hash, home.name
        return (trees.get(key) or read_tree(db, path, *key).tree).label_of(thing.id)

    def reworded(row: SessionRow) -> dict[str, str]:
        names = (*chain(*row.causes), *row.swapped, *row.unrepaired)
        return {n: words for n in names if (words := now(Copy(row.tree, row.tree_hash), n))}

    return [Summary(row, trees[row.tree_hash, row.tree], reworded(row)) for row in rows]


def count(logbook: Logbook, chosen: Filter) -> int:
    with logbook.querying() as db:
        where, values = chosen.where(Lineages(db))
        return int(db.execute(f"select count(*) from sessions where {where}", values).fetchone()[0])


def tree_names(logbook: Logbook) -> list[str]:
    with logbook.querying() as db:
        query = "select distinct tree from sessions where tree != '' order by 1"
        return [name for (name,) in db.execute(query)]
