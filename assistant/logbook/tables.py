"""The logbook's tables as rows for other programs, a page of sessions at a time."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

from sqlite_utils import Database

from assistant.logbook.derived import INNER_COLUMNS, decoded, for_others
from assistant.logbook.history import Filter, Summary, count, summaries
from assistant.logbook.lineage import Lineages
from assistant.logbook.store import Logbook
from assistant.support import progress
from assistant.support.language import tr

# Each page is read in a transaction of its own, so that a long export holds up no writer.
_PAGE = 500
_ON_THE_PAGE = "session in (select value from json_each(?))"

TABLES = {"sessions": "sessions", "checks": "checks", "repairs": "repairs", "parts": "parts_used"}

_Row = TypeVar("_Row")


def columns(logbook: Logbook, table: str) -> list[str]:
    with logbook.querying() as db:
        described = db.execute(f"select * from {TABLES[table]} limit 0").description
    return [name for name, *_ in described if name not in INNER_COLUMNS]


def records(logbook: Logbook, table: str, chosen: Filter) -> Iterator[dict[str, Any]]:
    """The oldest session first. Each row is as it goes into JSON, by its columns' names."""
    names = columns(logbook, table)
    selected = ", ".join(f't."{name}"' for name in names)
    order = "page.key, step" if "step" in names else "page.key"
    query = (
        f"select {selected} from json_each(?) as page cross join {TABLES[table]} as t "
        f"on t.session = page.value order by {order}"
    )
    rows = _paged(logbook, chosen, table, lambda db, page: db.execute(query, [page]).fetchall())
    return (for_others(decoded(dict(zip(names, row, strict=True)))) for row in rows)


class WholeJob(NamedTuple):
    """`repairs` are each an action and its target."""

    summary: Summary
    model: str
    location: str
    repairs: list[tuple[str, str]]


def whole_jobs(logbook: Logbook, chosen: Filter) -> Iterator[WholeJob]:
    """The oldest first."""

    def read(db: Database, page: str) -> list[WholeJob]:
        repairs = defaultdict(list)
        for session, action, target in db.execute(
            f"select session, result, event from steps where {_ON_THE_PAGE} "
            "and kind = 'repair' and state = 'standing' order by session, step",
            [page],
        ):
            repairs[session].append((action, target))
        query = "select session, model, location from sessions join assets using (asset_key)"
        facts = {row[0]: row[1:] for row in db.execute(f"{query} where {_ON_THE_PAGE}", [page])}
        return [
            WholeJob._make(
                [each, *facts.get(each.row.session, ("", "")), repairs[each.row.session]]
            )
            for each in reversed(summaries(db, logbook.path, _ON_THE_PAGE, [page]))
        ]

    return _paged(logbook, chosen, "jobs", read)


def _paged(
    logbook: Logbook, chosen: Filter, table: str, read: Callable[[Database, str], list[_Row]]
) -> Iterator[_Row]:
    """`read` is given the ids of a page's sessions, as JSON."""
    total, done, last = count(logbook, chosen), 0, ("", "")
    page = (
        "select started_at, session from sessions indexed by sessions_by_start where {} "
        "and (started_at, session) > (?, ?) order by 1, 2 limit ?"
    )
    while True:
        with logbook.querying() as db:
            where, values = chosen.where(Lineages(db))
            keys = db.execute(page.format(where), [*values, *last, _PAGE]).fetchall()
            found = read(db, json.dumps([session for _, session in keys]))
        if not keys:
            return
        progress.report(tr("Exporting {table}", table=table), done / max(total, 1))
        done, last = done + len(keys), keys[-1]
        yield from found
