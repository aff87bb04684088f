"""Following a fault on one asset from session to session, until it is repaired or seen OK."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from sqlite_utils import Database

from assistant.logbook.connection import LogbookError
from assistant.logbook.derived import FaultRow
from assistant.logbook.history import Summary, summaries
from assistant.logbook.lineage import Lineages
from assistant.logbook.store import Logbook
from assistant.session.session import Session
from assistant.support.errors import TooLargeError
from assistant.support.text import name_key

_RECENT = 3
_END_OF_TIME = "9999"
_OTHERS = "asset_key = ? and session != ?"
_WAITING = "(ifnull(outcome, 'deferred') = 'deferred')"


@dataclass(frozen=True)
class LeftFault:
    found_in: Summary
    event: str


@dataclass(frozen=True)
class AssetRecord:
    """What a technician should know about an asset before starting on it.

    `waiting` are its open and deferred sessions, the newest first. `no_fault` is the last one
    that ended, if that found nothing and no cause has been found since. `left` ended without a
    fix, and have notes or open panels that nobody has acknowledged. `in_full` has all of those,
    by id, with their entries.
    """

    unrepaired: list[LeftFault] = field(default_factory=list)
    recent: list[Summary] = field(default_factory=list)
    waiting: list[Summary] = field(default_factory=list)
    no_fault: Summary | None = None
    in_full: dict[str, Session] = field(default_factory=dict)
    left: list[Summary] = field(default_factory=list)


def unfixed_jobs(logbook: Logbook, asset: str, besides: str = "") -> AssetRecord:
    """Only `waiting` and `left`, which is quick enough to ask for again and again."""
    if not (key := name_key(asset)):
        return AssetRecord()
    with logbook.querying() as db:
        return _unfixed(db, logbook, [key, besides])


def _unfixed(db: Database, logbook: Logbook, values: list[str]) -> AssetRecord:
    return AssetRecord(
        waiting=summaries(db, logbook.path, f"{_OTHERS} and {_WAITING}", values),
        left=summaries(db, logbook.path, f"{_OTHERS} and left_behind", values),
    )


def asset_record(
    logbook: Logbook, asset: str, besides: str = "", *, brief: bool = False
) -> AssetRecord:
    """From all of its sessions `besides` one. A `brief` one reads no session whole, which on a
    large tree is slow.
    """
    if not (key := name_key(asset)):
        return AssetRecord()
    with logbook.querying() as db:
        lineages = Lineages(db)
        faults = {
            (lineages.key(fault.tree, fault.tree_hash), fault.event): fault
            for fault in _faults(db, f"not repaired and {_OTHERS}", [key, besides])
            if not _put_right(db, lineages, fault, before=None)
        }
        unrepaired = [
            LeftFault(summaries(db, logbook.path, "session = ?", [fault.session])[0], fault.event)
            for fault in faults.values()
        ]
        with_cause = f"{_OTHERS} and (causes != '[]' or swapped != '[]' or other_cause is not null)"
        recent = summaries(db, logbook.path, with_cause, [key, besides], limit=_RECENT)
        unfixed = _unfixed(db, logbook, [key, besides])
        waiting, left = unfixed.waiting, unfixed.left
        last_ended = (
            f"select session from sessions where {_OTHERS} and not {_WAITING} "
            "and outcome != 'abandoned' order by ended_at desc, started_at desc limit 1"
        )
        found_since = (
            "select 1 from faults where faults.asset_key = sessions.asset_key and in_cause "
            "and at > ended_at"
        )
        found_nothing = (
            f"session = ({last_ended}) and outcome = 'no-fault-found' "
            f"and not exists ({found_since})"
        )
        no_fault = summaries(db, logbook.path, found_nothing, [key, besides])
    in_full = {} if brief else dict(_read_whole(logbook, [*no_fault, *waiting, *left]))
    return AssetRecord(unrepaired, recent, waiting, next(iter(no_fault), None), in_full, left)


def _read_whole(logbook: Logbook, sessions: Iterable[Summary]) -> Iterator[tuple[str, Session]]:
    """One that cannot be read must not keep anyone from starting another."""
    for summary in sessions:
        with suppress(LogbookError, TooLargeError):
            yield summary.row.session, logbook.session(summary.row.session)


def counted_before(db: Database, lineages: Lineages, among: str) -> dict[str, set[str]]:
    """By session, the faults that an earlier one had as a cause and left on the asset.

    `among` is an SQL condition on `session`, which both sessions must meet.
    """
    carried: dict[str, set[str]] = defaultdict(set)
    for fault in _faults(db, f"not repaired and {among}", []):
        if not fault.in_cause and fault.event not in carried.get(fault.session, ()):
            continue
        sequel = _next_sighting(db, lineages, fault, among)
        if sequel and not _put_right(db, lineages, fault, before=sequel):
            carried[sequel.session].add(fault.event)
    return dict(carried)


def _faults(db: Database, where: str, values: list[str]) -> Iterable[FaultRow]:
    """In the order in which they were seen."""
    rows = db.conn.execute(f"select * from faults where {where} order by at", values)
    return map(FaultRow._make, rows)


def _next_sighting(
    db: Database, lineages: Lineages, fault: FaultRow, among: str
) -> FaultRow | None:
    later = f"asset_key = ? and tree = ? and event = ? and at >= ? and {among}"
    for other in _faults(db, later, [fault.asset_key, fault.tree, fault.event, fault.at]):
        follows = (other.at, other.repaired, other.session) > (fault.at, False, fault.session)
        if follows and lineages.same(fault.tree, fault.tree_hash, other.tree_hash):
            return other
    return None


def _put_right(db: Database, lineages: Lineages, fault: FaultRow, before: FaultRow | None) -> bool:
    """Whether a later step repaired the fault or saw it OK."""
    hashes = db.conn.execute(
        "select tree_hash from sessions indexed by sessions_by_asset join steps using (session) "
        "where asset_key = :asset and updated_at >= :since and started_at < :until "
        "and session != :besides and tree = :tree and event = :event and state = 'standing' "
        "and (kind = 'repair' or result = 'ok') and at >= :since and at < :until "
        # A unit's step does not name the events in it.
        "union all select tree_hash from faults where asset_key = :asset and tree = :tree "
        "and event = :event and repaired and session != :besides and at >= :since and at < :until",
        {
            "asset": fault.asset_key,
            "tree": fault.tree,
            "event": fault.event,
            "since": fault.at,
            "until": before.at if before else _END_OF_TIME,
            "besides": before.session if before else "",
        },
    )
    return any(lineages.same(fault.tree, fault.tree_hash, other) for (other,) in hashes)
