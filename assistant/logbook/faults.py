"""Following a fault on one asset from session to session, until it is repaired or seen OK."""

from collections import defaultdict
from collections.abc import Iterable

from sqlite_utils import Database

from assistant.logbook.derived import FaultRow
from assistant.logbook.lineage import Lineages

_END_OF_TIME = "9999"


def still_there(db: Database, asset_key: str, besides: str) -> list[FaultRow]:
    """Each fault that was left on the asset, as it was last seen in any session `besides` one."""
    lineages = Lineages(db)
    found = _faults(db, "not repaired and asset_key = ? and session != ?", [asset_key, besides])
    latest = {
        (lineages.key(fault.tree, fault.tree_hash), fault.event): fault
        for fault in found
        if not _put_right(db, lineages, fault, before=None)
    }
    return list(latest.values())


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
