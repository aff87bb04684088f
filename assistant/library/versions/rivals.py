"""Versions that were published unaware of each other, and bringing them together.

Each laptop that has both comes to the very same publication, so it does not matter who does it.
"""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

from assistant.library.versions.layers import Layers, merged_layers
from assistant.library.versions.merging import WHOLE, Choices, Conflict, Settling
from assistant.logbook import publications, record, this_laptop
from assistant.logbook.connection import Transaction
from assistant.logbook.publications import PublicationRow, Version
from assistant.logbook.store import Logbook
from assistant.model.graph import walk
from assistant.model.validation import build_tree
from assistant.search.correspondence import Profile, are_versions
from assistant.support.text import aside, one_line


class Blend(NamedTuple):
    """Where there are `conflicts`, it has the side of the last head."""

    layers: Layers
    conflicts: list[Conflict]


def blended(
    db: Transaction, versions: Sequence[Version], heads: Sequence[Version], choices: Choices
) -> Blend:
    """These `heads` of a tree's `versions`, as one."""
    result, conflicts = Layers.stored(db, heads[0].row), []
    for place, head in enumerate(heads[1:], 1):
        mine, earlier = Layers.stored(db, head.row), heads[:place]
        settling = Settling(choices, (_signed(head), _signed(earlier[-1])))
        common = _last_in_common(versions, earlier, head)
        if common or are_versions(Profile(result.whole), Profile(mine.whole)):
            base = blended(db, versions, common, {}).layers if common else Layers({"top": ""})
            result = merged_layers(base, mine, result, settling)
        elif settling.keeps_mine(Conflict("other equipment", WHOLE, "", mine.whole, result.whole)):
            result = mine
        conflicts += settling.open
    return Blend(result, conflicts)


def _signed(version: Version) -> str:
    return aside(version.reference, one_line(version.row.author))


def own_last(db: Transaction, versions: list[Version]) -> list[Version]:
    """The heads, so ordered that "mine" is the one with what this laptop last published."""
    own = this_laptop.last_published(db, versions[-1].row.name)
    parents = {each.row.id: each.parents for each in versions}
    return sorted(publications.heads(versions), key=lambda v: own in walk(parents, [v.row.id]))


def _last_in_common(
    versions: Sequence[Version], some: Sequence[Version], other: Version
) -> list[Version]:
    """Two laptops with no team yet may each have begun by publishing the same file."""
    parents = {each.row.id: each.parents for each in versions}
    ours = set(walk(parents, [each.row.id for each in some]))
    theirs = set(walk(parents, [other.row.id]))
    if common := [each for each in versions if each.row.id in ours and each.row.id in theirs]:
        return publications.heads(common)
    hashes = {each.row.tree_hash for each in versions if each.row.id in theirs}
    return [each for each in versions if each.row.id in ours and each.row.tree_hash in hashes][:1]


def reconcile(logbook: Logbook) -> list[Conflict]:
    """Publish the blend of each tree's rivals. Returns what keeps others from being blended."""
    with logbook.querying() as db:
        histories = publications.histories(db).values()
    conflicts = []
    for versions in histories:
        heads = publications.heads(versions)
        if heads[1:] and all(publications.tree_of(logbook, each) for each in heads):
            conflicts += _reconciled(logbook, versions, heads)
    return conflicts


def _reconciled(logbook: Logbook, versions: list[Version], heads: list[Version]) -> list[Conflict]:
    with logbook.querying() as db:
        layers, conflicts = blended(db, versions, heads, {})
    if conflicts:
        return conflicts
    last, parents = versions[-1].row, record.compact(sorted(each.row.id for each in heads))
    tree = build_tree(layers.whole, last.name)
    row: PublicationRow = last._replace(
        id=hashlib.sha256(f"{parents}{tree.content_hash}".encode()).hexdigest()[:32],
        number=last.number + 1,
        parents=parents,
        tree_hash=tree.content_hash,
        details=record.compact(layers.details()),
    )
    with logbook.writing() as db:
        record.insert_tree(db, tree.content_hash, record.compact(tree.document()))
        publications.insert(db, [row])
    return []
