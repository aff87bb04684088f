"""What tells one job from another, so that a job which is logged twice counts once.

An import adds no job that its own logbook has. But another laptop may have imported the same one,
or logged it under its work order. Then the imported twin keeps its entries, but counts nowhere.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from sqlite_utils import Database

from assistant.logbook.record import compact, utc_text
from assistant.model.validation import no_tree
from assistant.search.words import code_key
from assistant.session.session import Session

_PREFIX = re.compile(r"^(?:wo|workorder|工单)(?=\d)")
_spelling_key = lru_cache(maxsize=20_000)(code_key)


class KeyRow(NamedTuple):
    """Twins have one `job_key`. `fingerprint` and `digest` are those of its export's row."""

    session: str
    job_key: str
    number: str
    fingerprint: str
    digest: str
    day: str
    logged_at: str
    imported: bool


def number_key(work_order: str) -> str:
    """What `WO-0500`, `wo 500` and `500` share."""
    return _PREFIX.sub("", code_key(work_order)) if any(map(str.isdigit, work_order)) else ""


def key_row(session: Session, day: str) -> KeyRow | None:
    number, origin = number_key(session.work_order), session.facts.origin
    if session.is_withdrawn or session.started.simulated or not (number or origin):
        return None
    fingerprint, digest = (origin.fingerprint, origin.digest) if origin else ("", "")
    return KeyRow(
        session=session.id,
        job_key=f"{number} {_spelling_key(session.asset)}" if number else fingerprint,
        number=number,
        fingerprint=fingerprint,
        digest=digest,
        day=day,
        logged_at=utc_text(session.start.at),
        imported=session.is_imported,
    )


def settle(db: Database, rows: Mapping[str, KeyRow | None]) -> dict[str, bool]:
    """Store these sessions' keys. Returns, for them and their twins, whether each is a double."""
    among = "in (select value from json_each(?))"
    names = [compact([*rows])]
    keys = {
        key for (key,) in db.execute(f"select job_key from job_keys where session {among}", names)
    }
    if keys:
        db.execute(f"delete from job_keys where session {among}", names)
    new = list(filter(None, rows.values()))
    db.conn.executemany("insert into job_keys values (?, ?, ?, ?, ?, ?, ?, ?)", new)
    keys.update(row.job_key for row in new)
    twins = defaultdict(list)
    for row in db.execute(f"select * from job_keys where job_key {among}", [compact([*keys])]):
        twins[row[1]].append(KeyRow._make(row))
    return {name: is_double for group in twins.values() for name, is_double in _doubles(group)}


def _doubles(twins: Sequence[KeyRow]) -> Iterable[tuple[str, bool]]:
    """A number may be used again, so two imported jobs are one only if their day is."""
    was_logged = not all(row.imported for row in twins)
    first: dict[str, str] = {}
    for row in sorted(twins, key=lambda row: (row.logged_at, row.session)):
        is_later = first.setdefault(row.day, row.session) != row.session
        yield row.session, bool(row.imported) and (was_logged or is_later)


class KnownJob(NamedTuple):
    """One in the history, which a row of an export may be."""

    session: str
    number: str
    fingerprint: str
    digest: str
    day: str
    imported: bool
    asset_key: str
    complaint: str
    # Empty, if it had none.
    tree: str
    is_unmatched: bool


def known_jobs(db: Database, numbers: Iterable[str], fingerprints: Iterable[str]) -> list[KnownJob]:
    """Those with any of these."""
    query = (
        "select session, number, fingerprint, digest, sessions.day, sessions.imported, asset_key, "
        "complaint, iif(tree_hash = ?, '', tree), is_unmatched from json_each(?) as wanted "
        "cross join job_keys on job_keys.{} = wanted.value cross join sessions using (session)"
    )
    empty = no_tree().content_hash
    found = (
        db.conn.execute(query.format(column), [empty, compact([*filter(None, set(values))])])
        for column, values in (("number", numbers), ("fingerprint", fingerprints))
    )
    return list(dict.fromkeys(KnownJob._make(row) for rows in found for row in rows))
