"""Following a fault on one asset from session to session, until it is repaired or seen OK."""

from collections import defaultdict
from collections.abc import Sequence

from sqlite_utils import Database

from assistant.logbook.derived import FaultRow
from assistant.logbook.lineage import Copy, Lineages
from assistant.logbook.record import compact

_END_OF_TIME = "9999"


def still_there(db: Database, asset_key: str, besides: str) -> list[FaultRow]:
    """Each fault that was left on the asset, as it was last seen in any session `besides` one."""
    lineages = Lineages(db).in_sql()
    found = _faults(db, "not repaired and asset_key = ? and session != ?", [asset_key, besides])
    latest = {
        _thing(lineages, fault): fault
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
            carried[sequel.session].add(sequel.event)
    return dict(carried)


def _thing(lineages: Lineages, fault: FaultRow) -> int:
    return lineages.number(lineages.thing(fault.tree, fault.tree_hash, fault.event))


def _faults(db: Database, where: str, values: Sequence[object]) -> list[FaultRow]:
    """In the order in which they were seen."""
    rows = db.conn.execute(f"select * from faults where {where} order by at", values)
    return list(map(FaultRow._make, rows))


def _next_sighting(
    db: Database, lineages: Lineages, fault: FaultRow, among: str
) -> FaultRow | None:
    lineage = lineages.of(fault.tree, fault.tree_hash)
    wordings = lineage.wordings(Copy(fault.tree, fault.tree_hash), fault.event)
    # The names that it may go by come first, since an index can find those.
    later = (
        "asset_key = ?1 and tree in (select value from json_each(?2)) and event in "
        "(select value from json_each(?3) union select target from mentions where asset_key = ?1) "
        f"and at >= ?4 and {among} and thing(tree, tree_hash, event) = ?5"
    )
    names = compact(lineage.names), compact(sorted(wordings))
    for other in _faults(db, later, [fault.asset_key, *names, fault.at, _thing(lineages, fault)]):
        if (other.at, other.repaired, other.session) > (fault.at, False, fault.session):
            return other
    return None


def _put_right(db: Database, lineages: Lineages, fault: FaultRow, before: FaultRow | None) -> bool:
    """Whether a later step repaired the fault or saw it OK."""
    is_it = "at >= :since and at < :until and thing(tree, tree_hash, event) = :thing"
    found = db.conn.execute(
        "select 1 from sessions indexed by sessions_by_asset join steps using (session) "
        "where asset_key = :asset and updated_at >= :since and started_at < :until "
        "and session != :besides and state = 'standing' "
        f"and (kind = 'repair' or result = 'ok') and {is_it} "
        # A unit's step does not name the events in it.
        "union all select 1 from faults where asset_key = :asset "
        f"and repaired and session != :besides and {is_it} limit 1",
        {
            "asset": fault.asset_key,
            "thing": _thing(lineages, fault),
            "since": fault.at,
            "until": before.at if before else _END_OF_TIME,
            "besides": before.session if before else "",
        },
    )
    return bool(found.fetchall())
