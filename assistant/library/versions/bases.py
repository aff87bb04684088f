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
from assistant.model.differences import differences


class Base(NamedTuple):
    """A version, or a file that went into that version or was written from it."""

    version: Version
    tree_hash: str
    layers: Layers
    # In how many values the file differs from it, learned ones apart; and in how many of those.
    distance: tuple[int, int]


class Bases(NamedTuple):
    """`last_here` is what that very file last held, if it is now more like something else."""

    likeliest: Base
    last_here: Base | None
    # Whether the file's learned values have been published before.
    has_old_learning: bool


def bases_of(
    db: Transaction, origin: Layers, versions: Sequence[Version], known: TreeFileRow | None
) -> Bases:
    """Of equally near ones, one that this laptop published or wrote is taken. Failing that it is
    the oldest, since a conflict too many is asked about, and a change too few would be lost.
    """
    candidates = list(_candidates(db, origin, versions, known))
    nearest = min(each.distance for each in candidates)
    tied = [each for each in candidates if each.distance == nearest]
    last = candidates[-1]
    is_known = known and (last.version.row.id, last.tree_hash) == (
        known.publication,
        known.tree_hash,
    )
    last_here = last if is_known else None
    ours = tree_files.hashes(db)
    own = [each for each in tied if each.tree_hash in ours]
    likeliest = own[-1] if own else tied[0]
    if last_here and last_here.distance[0] <= nearest[0]:
        likeliest, last_here = last_here, None
    learned = [each.layers.learning for each in candidates if each.layers.learning]
    is_old = bool(origin.learning and any(map(origin.learning.is_from, learned)))
    return Bases(likeliest, last_here, is_old)


def _candidates(
    db: Transaction, origin: Layers, versions: Sequence[Version], known: TreeFileRow | None
) -> Iterator[Base]:
    """The oldest first; but last of all, the file's own."""
    holders = [(each, h) for each in versions for h in (*each.row.sources, each.row.tree_hash)]
    if known and (theirs := [each for each in versions if each.row.id == known.publication]):
        holders.append((theirs[0], known.tree_hash))
    for version, tree_hash in holders:
        with suppress(ValueError):  # A file's copy does not pass through an older nextcheck.
            whole = json.loads(record.tree_document(db, tree_hash))
            layers = Layers.of(whole, learnings.published_with(version.row), version.row.pictures)
            found = differences(layers.authored, origin.authored)
            distance = sum(each.spot.key != "formerly" for each in found)
            yield Base(version, tree_hash, layers, (distance, whole != origin.whole))
