"""The logbook's tables as rows for other programs, a page of sessions at a time."""

import json
from collections.abc import Iterator
from typing import Any

from assistant.logbook.derived import INNER_COLUMNS, decoded
from assistant.logbook.history import Filter, count
from assistant.logbook.lineage import Lineages
from assistant.logbook.store import Logbook
from assistant.support import progress
from assistant.support.language import tr

# Each page is read in a transaction of its own, so that a long export holds up no writer.
_PAGE = 500

TABLES = {"sessions": "sessions", "checks": "checks", "repairs": "repairs", "parts": "parts_used"}


def columns(logbook: Logbook, table: str) -> list[str]:
    with logbook.querying() as db:
        described = db.execute(f"select * from {TABLES[table]} limit 0").description
    return [name for name, *_ in described if name not in INNER_COLUMNS]


def records(logbook: Logbook, table: str, chosen: Filter) -> Iterator[dict[str, Any]]:
    """The oldest session first. Each row is as it goes into JSON, by its columns' names."""
    total, done, last = count(logbook, chosen), 0, ("", "")
    page = (
        "select started_at, session from sessions indexed by sessions_by_start where {} "
        "and (started_at, session) > (?, ?) order by 1, 2 limit ?"
    )
    names = columns(logbook, table)
    selected = ", ".join(f't."{name}"' for name in names)
    order = "page.key, step" if "step" in names else "page.key"
    rows = (
        f"select {selected} from json_each(?) as page cross join {TABLES[table]} as t "
        f"on t.session = page.value order by {order}"
    )
    while True:
        with logbook.querying() as db:
            where, values = chosen.where(Lineages(db))
            keys = db.execute(page.format(where), [*values, *last, _PAGE]).fetchall()
            found = db.execute(rows, [json.dumps([session for _, session in keys])]).fetchall()
        if not keys:
            return
        progress.report(tr("Exporting {table}", table=table), done / max(total, 1))
        done, last = done + len(keys), keys[-1]
        yield from (decoded(dict(zip(names, row, strict=True))) for row in found)
