"""Giving the team a tree, or a new version of one."""

from dataclasses import dataclass, replace
from uuid import uuid4

from assistant.library.syncing import Synced, sync
from assistant.logbook import learnings, publications, record
from assistant.logbook.exchange.address import Address
from assistant.logbook.publications import PublicationRow, Version
from assistant.logbook.store import Logbook
from assistant.model.differences import differences, value_at
from assistant.model.tree import Tree
from assistant.support import clock
from assistant.support.errors import NextcheckError, RefusedError
from assistant.support.language import tr
from assistant.support.text import storable


@dataclass(frozen=True)
class Published:
    version: Version
    is_new: bool  # If not, the team had this tree in use already.
    earlier: list[Version]
    previous: Tree | None  # The tree of the last of the earlier versions.
    synced: Synced  # What else was exchanged.


def publish(
    logbook: Logbook, address: Address, tree: Tree, author: str, name: str | None = None
) -> Published:
    """It syncs first, so that a target that is down changes nothing; and again, to send it."""
    name = name.strip() if name else _name_for(logbook, tree)
    _require_usable(name)
    seen = publications.history(logbook, name)
    before = sync(logbook, address)
    earlier = publications.history(logbook, name)
    in_use = [head.row.tree_hash for head in publications.heads(earlier)]
    if in_use == [tree.content_hash]:
        return Published(earlier[-1], False, earlier[:-1], None, before)
    name = earlier[-1].row.name if earlier else name  # As the team spells it.
    now, learning = clock.now(), learnings.behind(logbook, tree, [name])
    row = PublicationRow(
        id=uuid4().hex,
        name=name,
        number=earlier[-1].row.number + 1 if earlier else 1,
        parents=record.compact([parent.row.id for parent in _made_from(logbook, tree, seen)]),
        tree_hash=tree.content_hash,
        at=record.utc_text(now),
        utc_offset_minutes=record.offset_minutes(now),
        author=storable(author),
        details=record.compact({"learning": learning.model_dump(mode="json")} if learning else {}),
    )
    with logbook.writing() as db:
        record.insert_tree(db, row.tree_hash, record.compact(tree.document()))
        publications.insert(db, [row])
    try:
        after = sync(logbook, address)
    except NextcheckError as error:
        advice = tr("The new version is in this logbook, and will go with the next sync.")
        raise NextcheckError(
            tr("{sentence} {following}", sentence=error, following=advice)
        ) from None
    version = next(v for v in publications.history(logbook, name) if v.row.id == row.id)
    previous = publications.tree_of(logbook, earlier[-1]) if earlier else None
    return Published(version, True, earlier, previous, _both(before, after))


def _name_for(logbook: Logbook, tree: Tree) -> str:
    """What `learn` wrote from a team's tree is a version of that, whatever the file was called."""
    learning = learnings.that_wrote(logbook, tree)
    if learning and not publications.history(logbook, tree.name):
        return learning.name if publications.history(logbook, learning.name) else tree.name
    return tree.name


def _require_usable(name: str) -> None:
    if not publications.is_usable_name(name):
        raise RefusedError(
            tr(
                "'{name}' cannot name a tree on every laptop. A name has at most {most} bytes, no "
                "dot at its start, none of {signs}, and is not one that Windows reserves. Give "
                "another with --as.",
                name=storable(name),
                most=publications.LONGEST_NAME_BYTES,
                signs='@ / \\ < > : " | ? *',
            )
        )


def _made_from(logbook: Logbook, tree: Tree, seen: list[Version]) -> list[Version]:
    """The versions that it replaces, of those that the laptop had before this command.

    To publish beside known rivals settles them, and to publish an earlier version again is meant.
    Otherwise the file may be older than the version in use, which a sync in the background brought.
    """
    heads = publications.heads(seen)
    if len(heads) != 1 or any(each.row.tree_hash == tree.content_hash for each in seen):
        return heads
    if learning := learnings.that_wrote(logbook, tree):
        sources = [each for each in seen if each.row.tree_hash == learning.source]
        if sources:
            return sources[-1:]
    parents = [each for each in seen if each.row.id in heads[0].parents]
    is_older = any(_lacks_changes(logbook, tree, heads[0], parent) for parent in parents)
    return parents if is_older else heads


def _lacks_changes(logbook: Logbook, tree: Tree, version: Version, parent: Version) -> bool:
    """Whether most of what the version changed is, in this tree, as it was before."""
    old, new = publications.tree_of(logbook, parent), publications.tree_of(logbook, version)
    if not (old and new):
        return True  # A tree that this nextcheck cannot read is not what was edited here.
    changes, document = differences(old, new), tree.document()
    undone = sum(value_at(document, change.spot) == change.old for change in changes)
    return 2 * undone > len(changes)


def _both(before: Synced, after: Synced) -> Synced:
    """The first sync did the day's exchange. The second knows how things stand."""
    kept = [*before.kept, *after.kept]
    return replace(before, aside=after.aside, rivals=after.rivals, too_new=after.too_new, kept=kept)
