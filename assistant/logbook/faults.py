"""Following a fault on one asset from session to session, until it is repaired or seen OK."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import islice, product

from sqlite_utils import Database

from assistant.logbook.derived import FaultRow
from assistant.logbook.lineage import Copy, Lineages
from assistant.support.caching import cached_property

_END_OF_TIME = "9999"


def still_there(db: Database, asset_key: str, besides: str) -> list[FaultRow]:
    """Each fault that was left on the asset, as it was last seen in any session `besides` one."""
    lineages = Lineages(db).in_sql()
    found = _faults(db, "not repaired and asset_key = ? and session != ?", [asset_key, besides])
    latest = {
        _thing_of(lineages, fault): fault
        for fault in found
        if not _put_right(db, lineages, fault, before=None)
    }
    return list(latest.values())


def counted_before(db: Database, lineages: Lineages, among: str) -> dict[str, set[str]]:
    """By session, the faults that an earlier one had as a cause and left on the asset.

    `among` is an SQL condition on `session`, which both sessions must meet.
    """
    carried: dict[str, set[str]] = defaultdict(set)
    sightings = _Sightings(db, lineages, among)
    for fault in _faults(db, f"not repaired and {among}", []):
        if not fault.in_cause and fault.event not in carried.get(fault.session, ()):
            continue
        sequel = sightings.after(fault)
        if sequel and not _put_right(db, lineages, fault, before=sequel):
            carried[sequel.session].add(sequel.event)
    return dict(carried)


def _thing(lineages: Lineages, tree: str, tree_hash: str, event: str) -> int:
    return lineages.number(lineages.thing(tree, tree_hash, event))


def _thing_of(lineages: Lineages, fault: FaultRow) -> int:
    return _thing(lineages, fault.tree, fault.tree_hash, fault.event)


def _faults(db: Database, where: str, values: Sequence[object]) -> list[FaultRow]:
    """In the order in which they were seen."""
    rows = db.conn.execute(f"select * from faults where {where} order by at", values)
    return list(map(FaultRow._make, rows))


class _Sightings:
    """Those of the sessions that meet the condition `among`."""

    def __init__(self, db: Database, lineages: Lineages, among: str) -> None:
        self._run, self._lineages = db.conn.execute, lineages
        self._later = (
            "select * from faults where asset_key = ? and tree = ? and event = ? and at >= ? "
            f"and (at, repaired, session) > (?4, 0, ?5) and {among} order by at"
        )
        self._names_of = cache(self._find_names)

    @cached_property
    def _added(self) -> dict[int, set[tuple[str, str]]]:
        """By thing, the trees and the words under which jobs have added it."""
        found = defaultdict(set)
        query = "select distinct tree, tree_hash, target from mentions where kind = 'added'"
        for tree, version, words in self._run(query).fetchall():
            found[_thing(self._lineages, tree, version, words)].add((tree, words))
        return found

    def _find_names(self, copy: Copy, event: str) -> tuple[int, list[tuple[str, str]]]:
        """Its thing, and the names that it may go by, which an index can find."""
        lineage, thing = self._lineages.of(*copy), _thing(self._lineages, *copy, event)
        listed = product(lineage.names, lineage.wordings(copy, event))
        return thing, sorted({*listed, *self._added.get(thing, ())})

    def after(self, fault: FaultRow) -> FaultRow | None:
        thing, names = self._names_of(Copy(fault.tree, fault.tree_hash), fault.event)
        firsts: list[FaultRow] = []
        for name in names:
            rows = self._run(self._later, [fault.asset_key, *name, fault.at, fault.session])
            same = (o for o in map(FaultRow._make, rows) if _thing_of(self._lineages, o) == thing)
            firsts += islice(same, 1)
        return min(firsts, key=lambda other: other.at, default=None)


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
            "thing": _thing_of(lineages, fault),
            "since": fault.at,
            "until": before.at if before else _END_OF_TIME,
            "besides": before.session if before else "",
        },
    )
    return bool(found.fetchall())
