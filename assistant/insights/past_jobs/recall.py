"""The past jobs that bear on one tree, with their causes as that version of it has them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from assistant.logbook import complaints, register
from assistant.logbook.complaints import ComplaintRow, Scope
from assistant.logbook.connection import Transaction
from assistant.logbook.lineage import Copy, Lineages
from assistant.model.tree import Tree
from assistant.support.caching import cached_property

_LATEST, _ALIKE, _OF_THE_ASSET, _UNMATCHED = 1500, 500, 30, 200


class PastJob(NamedTuple):
    row: ComplaintRow
    # Events of the tree. There are none if its cause is not listed.
    causes: tuple[str, ...]


@dataclass(frozen=True)
class Recalled:
    """Those that found a cause. The first `typical` are the latest, whatever they say."""

    jobs: list[PastJob]
    typical: int
    is_sample: bool
    # Of the asset, if that is in the register.
    asset_key: str
    # The words of the latest jobs that have no cause, if there is a complaint to hold them against.
    unmatched: Sequence[frozenset[str]] = ()

    @cached_property
    def words(self) -> list[frozenset[str]]:
        return [frozenset(job.row.words.split()) for job in self.jobs]


def recalled(db: Transaction, tree: Tree, words: str, asset: str, *, simulated: bool) -> Recalled:
    if not complaints.exist(db):
        return Recalled([], 0, False, "")
    key = register.key_if_registered(db, asset)
    lineage = Lineages(db, tree).of(*(ours := Copy.of(tree)))
    copies = set(lineage.copies)

    @cache
    def events_for(copy: Copy, name: str) -> tuple[str, ...]:
        """A unit that was swapped stands for all that is in it."""
        return tree.contents.get(lineage.id_in(ours, copy, name) or "", ())

    def ours_among(rows: list[ComplaintRow]) -> list[PastJob]:
        return [
            PastJob(
                row, tuple(dict.fromkeys(e for n in row.cause_ids for e in events_for(copy, n)))
            )
            for row in rows
            if (copy := Copy(row.tree, row.tree_hash)) in copies
        ]

    scope = Scope(lineage.names, simulated=simulated, has_cause=(True,))
    found = complaints.sample(db, scope, words, latest=_LATEST, alike=_ALIKE * bool(words))
    typical, others = found.rows[: found.typical], found.rows[found.typical :]
    if key and found.total > len(found.rows):
        own = scope._replace(trees=(), assets=[key])
        taken = {row.session for row in found.rows}
        rows = complaints.sample(db, own, "", latest=_OF_THE_ASSET, alike=0).rows
        others += (row for row in rows if row.session not in taken)
    jobs = ours_among(typical)
    without = scope._replace(has_cause=(False,))
    unmatched = complaints.sample(db, without, "", latest=_UNMATCHED, alike=0).rows if words else []
    return Recalled(
        jobs=[*jobs, *ours_among(others)],
        typical=len(jobs),
        is_sample=found.total > len(found.rows),
        asset_key=key,
        unmatched=[frozenset(job.row.words.split()) for job in ours_among(unmatched)],
    )
