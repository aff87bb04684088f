"""A PostgreSQL database as a team's target. A group is a thousand parcel numbers.

Numbers are drawn before their rows commit, so a low one may appear after a high one. That only
changes its group's tally, which is all that a laptop goes by.
"""

import math
import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict

from assistant.logbook import schema
from assistant.logbook.decisions import DecisionRow
from assistant.logbook.exchange import patience
from assistant.logbook.exchange.parcel import Parcel
from assistant.logbook.exchange.postgres_schema import Connection, bring_up_to_date
from assistant.logbook.exchange.target import (
    FORMAT,
    Added,
    DerivedRows,
    Fetched,
    Place,
    Tally,
    TargetError,
    mark,
)
from assistant.logbook.publications import PublicationRow
from assistant.logbook.record import EntryRow, compact
from assistant.support.language import tr

GROUP_SIZE = 1000

_MAY_BE_REFUSED = re.compile(r"\\u0000|Infinity|NaN|[\ud800-\udfff]")
_TABLES = (
    "trees",
    "entries",
    "publications",
    "decisions",
    "session_summaries",
    "step_summaries",
    "fault_summaries",
)
# One statement, so that a parcel is whole, and a laptop that stalls or vanishes holds no lock.
_ADD = (
    "with parcel as (insert into nextcheck.parcels (name, mark, format, entries, trees) values "
    "(%(name)s, %(mark)s, %(format)s, %(count)s, %(hashes)s) returning number), "
    + ", ".join(
        f"new_{table} as (insert into nextcheck.{table} select rows.* from parcel, "
        f"json_populate_recordset(json_populate_record(null::nextcheck.{table}, "
        f"json_build_object('parcel', parcel.number)), %({table})s::json) as rows "
        "on conflict do nothing returning 1)"
        for table in _TABLES
    )
    + " select number, (select count(*) from new_entries) from parcel"
)
_ENTRIES = f"""
    select parcel, session, json_agg(json_build_array({", ".join(EntryRow._fields)}) order by seq),
        (select coalesce(max(entries), 0) from nextcheck.session_summaries as summary
            where summary.session = entry.session)
    from nextcheck.entries as entry where parcel = any(%s) group by parcel, session
"""
_PUBLICATIONS = f"""
    select parcel, {", ".join(PublicationRow._fields)}
    from nextcheck.publications where parcel = any(%s)
"""
_DECISIONS = f"""
    select parcel, {", ".join(DecisionRow._fields)} from nextcheck.decisions where parcel = any(%s)
"""


class Server:
    keeps_summaries = True

    def __init__(self, url: str, shown: str) -> None:
        self._url, self._shown = url, shown
        self._connection: Connection | None = None
        try:
            settings = conninfo_to_dict(url)
            timeout = settings.get("connect_timeout") or os.environ.get("PGCONNECT_TIMEOUT")
            self._timeout = max(int(timeout or 0), 0) or math.ceil(patience.SECONDS)
        except (psycopg.Error, ValueError):
            # libpq's own message quotes the URL, or the piece of a password that it stopped at.
            cause = tr("its URL has a setting that is unknown or wrong, or a % that should be %25")
            raise TargetError(shown, cause) from None
        self.patience = max(patience.SECONDS, self._timeout if timeout else 0)

    def open(self) -> bool:
        with self._plain_errors():
            self._connection = psycopg.connect(
                self._url,
                autocommit=True,
                prepare_threshold=None,  # A pooler may give each statement another connection.
                connect_timeout=self._timeout,
                client_encoding="utf8",
                fallback_application_name="nextcheck",
            )
            patience.sign_of_life()
            return bring_up_to_date(self._connection, self._shown)

    def tallies(self) -> dict[str, Tally]:
        query = "select number / %s, count(*), sum(mark) from nextcheck.parcels group by 1"
        rows = self._rows(query, GROUP_SIZE)
        return {str(group): Tally(count, int(marks)) for group, count, marks in rows}

    def names(self, group: str) -> list[str]:
        first = int(group) * GROUP_SIZE
        query = "select name from nextcheck.parcels where number >= %s and number < %s"
        return [name for (name,) in self._rows(query, first, first + GROUP_SIZE)]

    def fetch(
        self, places: Sequence[Place], entries: int, known_trees: Collection[str]
    ) -> list[Fetched]:
        query = "select name, number, format, entries, trees from nextcheck.parcels "
        listed = self._rows(query + "where name = any(%s)", [place.name for place in places])
        labels = {name: rest for name, *rest in listed}
        fetched: list[Fetched] = []
        parcels: dict[int, Parcel] = {}
        summarised: dict[int, dict[str, int]] = defaultdict(dict)
        wanted: set[str] = set()
        for place in places:
            where = tr("parcel {name}", name=place.name)
            if place.name not in labels:  # It was deleted a moment ago.
                fetched.append(Fetched(place, where, Parcel(), "unreadable"))
                continue
            number, written_in, count, hashes = labels[place.name]
            if written_in > FORMAT:
                fetched.append(Fetched(place, where, Parcel(), "newer"))
                continue
            parcels[number] = Parcel()
            fetched.append(Fetched(place, where, parcels[number], None, summarised[number]))
            wanted.update(each for each in hashes if each not in known_trees)
            if (entries := entries - max(count, 1)) <= 0:
                break
        for number, session, rows, covered in self._rows(_ENTRIES, list(parcels)):
            parcels[number].entries += map(EntryRow._make, rows)
            summarised[number][session] = covered
        for number, *row in self._rows(_PUBLICATIONS, list(parcels)):
            parcels[number].publications.append(PublicationRow._make(row))
        for number, *row in self._rows(_DECISIONS, list(parcels)):
            parcels[number].decisions.append(DecisionRow._make(row))
        query = "select hash, document from nextcheck.trees where hash = any(%s)"
        trees = dict(self._rows(query, list(wanted))) if wanted else {}
        for parcel in parcels.values():
            parcel.trees = trees
        return fetched

    def add(self, name: str, parcel: Parcel, summaries: Sequence[DerivedRows]) -> Added:
        hashes = sorted(parcel.trees)
        query = "select hash from nextcheck.trees where hash = any(%s)"
        there = {each for (each,) in self._rows(query, hashes)} if hashes else set()
        # In one order on every laptop, so that two who send the same rows cannot deadlock.
        entries = sorted(parcel.entries, key=lambda row: (row.session, row.id))
        rows = {
            "trees": [{"hash": h, "document": parcel.trees[h]} for h in hashes if h not in there],
            "entries": [row._asdict() for row in entries],
            "publications": [row._asdict() for row in parcel.publications],
            "decisions": [row._asdict() for row in parcel.decisions],
        }
        values = {table: compact(each) for table, each in rows.items()} | _summary_rows(summaries)
        label = {"name": name, "mark": mark(name), "format": FORMAT, "count": parcel.weight}
        with self._plain_errors():
            [(number, new)] = self._open.execute(_ADD.encode(), values | label | {"hashes": hashes})
        return Added(Place(name, str(number // GROUP_SIZE)), new)

    def close(self) -> None:
        if self._connection:
            self._connection.close()

    @property
    def _open(self) -> Connection:
        assert self._connection, "it has not been opened"
        return self._connection

    def _rows(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        """One at a time, so that a slow connection is not taken for a silent one."""
        rows = []
        with self._plain_errors(), self._open.cursor() as cursor:
            for row in cursor.stream(query.encode(), values):
                patience.sign_of_life()
                rows.append(row)
        return rows

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except psycopg.errors.ConnectionTimeout:
            raise patience.silence(self._shown, self._timeout) from None
        except psycopg.Error as error:
            raise TargetError(self._shown, _cause(error)) from None


def _cause(error: psycopg.Error) -> str:
    """The gist of libpq's or the server's words, which repeat the address and give advice."""
    line = error.diag.message_primary or (str(error).strip().splitlines() or [""])[0]
    words = re.split(r"failed: (?=\S)|FATAL: +", line)[-1].strip().rstrip(".")
    if "no password supplied" in words:
        return tr("it needs a password; put that in libpq's password file, or in PGPASSWORD")
    if isinstance(error, psycopg.errors.InsufficientPrivilege):
        return tr("{cause}; its owner has to grant select and insert", cause=words)
    return words or type(error).__name__


def _summary_rows(summaries: Sequence[DerivedRows]) -> dict[str, str]:
    sessions = [
        each.session | {"entries": each.entries, "format": schema.VERSION} for each in summaries
    ]
    rows = {
        "session_summaries": sessions,
        "step_summaries": [step for each in summaries for step in each.steps],
        "fault_summaries": [fault for each in summaries for fault in each.faults],
    }
    texts = {table: compact(each) for table, each in rows.items()}
    if any(_MAY_BE_REFUSED.search(text) for text in texts.values()):
        return {table: compact(_storable(each)) for table, each in rows.items()}
    return texts


def _storable(value: Any) -> Any:
    """A label may hold a NUL, and a sum may overflow. PostgreSQL would refuse the whole parcel."""
    if isinstance(value, str):
        return value.encode(errors="replace").decode().replace("\0", "")
    if isinstance(value, dict):
        return {_storable(key): _storable(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_storable, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
