"""Which version a file was made from. A spreadsheet does not say, so its contents have to."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from assistant.library.versions.layers import Layers
from assistant.logbook import learnings, record, tree_files
from assistant.logbook.connection import Transaction
from assistant.logbook.publications import Version
from assistant.logbook.tree_files import TreeFileRow
from assistant.model.differences import Spot, differences

# Two people may well make the same edit. A row that is reworded counts as three values.
_MOST_COINCIDENCES = 6


class Base(NamedTuple):
    """A version, or a file that went into that version or was written from it."""

    version: Version
    tree_hash: str
    layers: Layers
    # Where the file differs from it, learned values apart; and whether it differs at all.
    spots: frozenset[Spot]
    differs: bool

    @property
    def number(self) -> int:
        return self.version.row.number


class Bases(NamedTuple):
    """The file may also have been made from the `other`, and then a person may have to say."""

    likeliest: Base
    other: Base | None
    # Whether the file's learned values have been published before.
    has_old_learning: bool


def bases_of(
    db: Transaction, origin: Layers, versions: Sequence[Version], known: TreeFileRow | None
) -> Bases:
    candidates = list(_candidates(db, origin, versions, known))
    learned = [each.layers.learning for each in candidates if each.layers.learning]
    is_old = bool(origin.learning and any(map(origin.learning.is_from, learned)))
    nearest, last = _nearest(candidates, tree_files.hashes(db)), candidates[-1]
    if not (
        known and (known.publication, known.tree_hash) == (last.version.row.id, last.tree_hash)
    ):
        return Bases(nearest, _older_but_near(candidates, nearest), is_old)
    # What that very file last held is believed, unless another copy has taken its place.
    margin = _MOST_COINCIDENCES if last.number < nearest.number and nearest.spots else 0
    if len(last.spots) <= len(nearest.spots) + margin:
        return Bases(last, None, is_old)
    return Bases(nearest, last, is_old)


def _nearest(candidates: Sequence[Base], ours: set[str]) -> Base:
    """Of equals, one that this laptop published or wrote. Failing that it is the oldest, since a
    conflict too many is asked about, and a change too few would be lost.
    """
    least = min((len(each.spots), each.differs) for each in candidates)
    tied = [each for each in candidates if (len(each.spots), each.differs) == least]
    return next((each for each in reversed(tied) if each.tree_hash in ours), tied[0])


def _older_but_near(candidates: Sequence[Base], nearest: Base) -> Base | None:
    """One whose value the file still has, where the nearest has changed it."""
    older = (each for each in candidates if each.number < nearest.number)
    near = (each for each in older if len(each.spots) <= len(nearest.spots) + _MOST_COINCIDENCES)
    agreeing = (each for each in near if nearest.spots - each.spots)
    return min(agreeing, key=lambda each: len(each.spots), default=None)


def _candidates(
    db: Transaction, origin: Layers, versions: Sequence[Version], known: TreeFileRow | None
) -> Iterator[Base]:
    """The oldest first; but last of all, the file's own."""
    holders = [(each, h) for each in versions for h in (*each.row.sources, each.row.tree_hash)]
    if known and (theirs := [each for each in versions if each.row.id == known.publication]):
        holders.append((theirs[0], known.tree_hash))
    title = Spot("gates", origin.whole["top"], "label")  # It may be only the file's name.
    for version, tree_hash in holders:
        with suppress(ValueError):  # A file's copy does not pass through an older nextcheck.
            whole = json.loads(record.tree_document(db, tree_hash))
            layers = Layers.of(whole, learnings.published_with(version.row), version.row.pictures)
            found = differences(layers.authored, origin.authored)
            spots = frozenset(each.spot for each in found if each.spot.key != "formerly") - {title}
            yield Base(version, tree_hash, layers, spots, whole != origin.whole)
