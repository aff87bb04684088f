"""What tells one job from another, so that a job which is logged twice counts once.

An import adds no job that its own logbook has. But another laptop may have imported the same one,
or logged it under its work order. Then the imported twin keeps its entries, but counts nowhere.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from sqlite_utils import Database

from assistant.logbook.record import NO_DAY, compact, utc_text
from assistant.model.validation import no_tree
from assistant.search.words import code_key
from assistant.session.session import Session

# Less than a year, after which many plants number their work orders from 1 again.
_MOST_DAYS_OPEN = 300
_PREFIX = re.compile(r"^(?:wo|workorder|工单)(?=\d)")
spelling_key = lru_cache(maxsize=20_000)(code_key)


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
    # By a person. Its key is kept, so that the next import does not bring it back.
    withdrawn: bool


def number_key(work_order: str) -> str:
    """What `WO-0500`, `wo 500` and `500` share."""
    return _PREFIX.sub("", code_key(work_order)) if any(map(str.isdigit, work_order)) else ""


def key_row(session: Session, day: str) -> KeyRow | None:
    number, origin = number_key(session.work_order), session.facts.origin
    if session.started.simulated or not (number or origin):
        return None
    if session.is_withdrawn and not (session.is_imported and _was_withdrawn_by_a_person(session)):
        return None
    fingerprint, digest = (origin.fingerprint, origin.digest) if origin else ("", "")
    return KeyRow(
        session=session.id,
        job_key=f"{number} {spelling_key(session.asset)}" if number else fingerprint,
        number=number,
        fingerprint=fingerprint,
        digest=digest,
        day=day,
        logged_at=utc_text(session.start.at),
        imported=session.is_imported,
        withdrawn=session.is_withdrawn,
    )


def _was_withdrawn_by_a_person(session: Session) -> bool:
    """Whatever an import withdraws, or its taking back, has facts that say which import."""
    withdrawal = next(e for e in reversed(session.entries) if e.target == session.start.id)
    return withdrawal.details.facts is None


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
    db.conn.executemany("insert into job_keys values (?, ?, ?, ?, ?, ?, ?, ?, ?)", new)
    keys.update(row.job_key for row in new)
    twins = defaultdict(list)
    for row in db.execute(f"select * from job_keys where job_key {among}", [compact([*keys])]):
        twins[row[1]].append(KeyRow._make(row))
    return {name: is_double for group in twins.values() for name, is_double in _doubles(group)}


def imported_twins(db: Database, session: str) -> list[str]:
    """One that has been taken back has lost its key, but its start still has its fingerprint."""
    rows = db.conn.execute(
        "select session from job_keys where imported and session != ?1 and ("
        "job_key = (select job_key from job_keys where session = ?1) or fingerprint = ("
        "select json_extract(details, '$.facts.origin.fingerprint') from entries "
        "where session = ?1 and id = ?1 and json_valid(details)))",
        [session],
    )
    return [name for (name,) in rows]


def _doubles(twins: Sequence[KeyRow]) -> Iterable[tuple[str, bool]]:
    """A number may be used again, so two imported jobs are one only if their day is."""
    logged = [row.day for row in twins if not row.imported]
    first: dict[str, str] = {}
    for row in sorted(twins, key=lambda row: (row.logged_at, row.session)):
        is_later = first.setdefault(row.day, row.session) != row.session
        was_logged = any(are_near(row.day, day) for day in logged)
        yield row.session, bool(row.imported) and (was_logged or is_later)


def are_near(one: str | None, other: str, most_days: int | None = None) -> bool:
    """Whether two days may be those of one work order, as when it was raised and when worked on."""
    if one is None or NO_DAY in (one, other):
        return True
    apart = date.fromisoformat(one) - date.fromisoformat(other)
    return abs(apart.days) <= (most_days or _MOST_DAYS_OPEN)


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
    work: str
    stated_cause: str
    # Empty, if it had none.
    tree: str
    is_unmatched: bool


def _known(db: Database, matching: str, values: Iterable[str]) -> list[KnownJob]:
    rows = db.conn.execute(
        "select session, number, fingerprint, digest, job_keys.day, job_keys.imported, "
        "ifnull(asset_key, ''), ifnull(complaint, ''), ifnull(work, ''), ifnull(stated_cause, ''), "
        "iif(tree_hash != ?, tree, ''), is_unmatched is true "
        f"from json_each(?) as wanted cross join job_keys on {matching} "
        "left join sessions using (session) where withdrawn or sessions.day is not null",
        [no_tree().content_hash, compact([*filter(None, set(values))])],
    )
    return list(map(KnownJob._make, rows))


def with_numbers(db: Database, numbers: Iterable[str]) -> list[KnownJob]:
    return _known(db, "number = wanted.value", numbers)


def of_occasions(db: Database, occasions: Iterable[str]) -> dict[str, list[KnownJob]]:
    """By the first part of their fingerprints."""
    found = defaultdict(list)
    for each in _known(db, "fingerprint between wanted.value and wanted.value || '.'", occasions):
        found[each.fingerprint.partition("-")[0]].append(each)
    return found
