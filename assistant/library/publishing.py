"""Making a tree, or its changes, the version in use: on this laptop, and for the team if any."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from uuid import uuid4

from assistant.formats.files import read_tree
from assistant.library.library import Library
from assistant.library.pictures import MOST_NEW_BYTES, pictures_beside
from assistant.library.syncing import Synced, sync, write_team_trees
from assistant.library.versions.merging import Choices
from assistant.library.versions.proposing import Offer, Proposal, propose
from assistant.logbook import decisions, publications, record, this_laptop, tree_files
from assistant.logbook.decisions import Decision
from assistant.logbook.exchange.address import Address
from assistant.logbook.exchange.target import TargetError
from assistant.logbook.publications import PublicationRow, Version
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.support import clock
from assistant.support.errors import NextcheckError, RefusedError, TooLargeError
from assistant.support.language import tr
from assistant.support.text import storable
from assistant.support.writing import stamp


class UnsettledError(RefusedError):
    """The proposal has conflicts, or is no longer the one that a person agreed to."""

    def __init__(self, proposal: Proposal) -> None:
        super().__init__(tr("Nothing was published."))
        self.proposal = proposal


class UnsentError(NextcheckError):
    """The version is published here, and waits for the next sync."""


@dataclass(frozen=True)
class Published:
    version: Version  # The one in use now.
    proposal: Proposal
    synced: Synced | None  # What else was exchanged, if there is a team.


def offer_of(
    logbook: Logbook, library: Library, tree: Tree, file: Path | None, name: str = ""
) -> Offer:
    """A tree as it was read from a file, with the pictures that lie beside that."""
    if file is None or library.team.holds_version(file):
        return Offer(tree, name, whole=file is not None)
    own = None if library.team.folder in file.parents else file
    pictures = pictures_beside(logbook, tree, file)
    return Offer(tree, name, file=own, stamp=stamp(file), pictures=pictures)


def publish(
    logbook: Logbook,
    address: Address | None,
    offer: Offer,
    author: str,
    choices: Choices | None = None,
    *,
    agreed: str = "",
    decided: Sequence[Decision] = (),
) -> Published:
    """With a team it syncs first, so that a target that is down changes nothing; and again after.

    `agreed` is the `mark` of the proposal that a person was shown. `decided` goes in with it.
    """
    before = _synced(logbook, address) if address else None
    proposal = propose(logbook, offer, choices)
    if proposal.conflicts or agreed not in ("", proposal.mark):
        raise UnsettledError(proposal)
    kept = _store(logbook, offer, proposal, author, decided)
    try:
        after = sync(logbook, address) if address and (proposal.is_new or decided) else None
    except NextcheckError as error:
        advice = tr("The new version is in this logbook, and will go with the next sync.")
        raise UnsentError(tr("{sentence} {following}", sentence=error, following=advice)) from None
    if after is None:
        write_team_trees(logbook)
    version = next(v for v in publications.history(logbook, proposal.name) if v.row.id == kept)
    return Published(version, proposal, _both(before, after) if before and after else before)


def _synced(logbook: Logbook, address: Address) -> Synced:
    try:
        return sync(logbook, address)
    except TargetError as error:
        advice = tr("Nothing was published.")
        raise NextcheckError(
            tr("{sentence} {following}", sentence=error, following=advice)
        ) from None


def _store(
    logbook: Logbook, offer: Offer, proposal: Proposal, author: str, decided: Sequence[Decision]
) -> str:
    """Returns the id of the publication that is in use."""
    read = offer.origin or offer.tree
    row = _row(offer, proposal, author) if proposal.is_new else None
    with logbook.writing() as db:
        earlier = {each for v in proposal.versions for each in v.row.attachments}
        new = set(proposal.after.pictures.values()) - earlier
        if sum(len(record.tree_document(db, each)) for each in new) > MOST_NEW_BYTES:
            said = tr(
                "A version brings at most {size} MB of new pictures. Publish them in parts.",
                size=MOST_NEW_BYTES // 1_000_000,
            )
            raise TooLargeError(said)
        if row:
            for tree in (proposal.tree, read):
                record.insert_tree(db, tree.content_hash, record.compact(tree.document()))
            publications.insert(db, [row])
            this_laptop.note_published(db, row.name, row.id)
        in_use = row.id if row else proposal.versions[-1].row.id
        known = tree_files.at(db, offer.file)
        if offer.file and (offer.stamp or not (known and known.publication)):
            base = proposal.base.row.id if proposal.base else in_use
            tree_files.keep(db, offer.file, read, row.id if row else base, offer.stamp)
        decisions.add(db, decided, author)
    return in_use


def _row(offer: Offer, proposal: Proposal, author: str) -> PublicationRow:
    """It keeps the file as it was read, so that any laptop can tell what a later edit changed."""
    versions, now, tree_hash = proposal.versions, clock.now(), proposal.tree.content_hash
    source = (offer.origin or offer.tree).content_hash
    known = {tree_hash, *(each.row.tree_hash for each in versions)}
    details = proposal.after.details() | ({} if source in known else {"sources": [source]})
    return PublicationRow(
        id=uuid4().hex,
        name=proposal.name,
        number=versions[-1].row.number + 1 if versions else 1,
        parents=record.compact([head.row.id for head in publications.heads(versions)]),
        tree_hash=tree_hash,
        at=record.utc_text(now),
        utc_offset_minutes=record.offset_minutes(now),
        author=storable(author),
        details=record.compact(details),
    )


def note_copy(logbook: Logbook, tree: Tree, file: Path) -> None:
    """A version has been written to a file. What that file's format lost is then no edit."""
    versions = publications.history(logbook, tree.name)
    if same := [each for each in versions if each.row.tree_hash == tree.content_hash]:
        as_read = read_tree(file)
        with logbook.writing() as db:
            tree_files.keep(db, file, as_read, same[-1].row.id, stamp(file))


def _both(before: Synced, after: Synced) -> Synced:
    """The first sync did the day's exchange. The second knows how things stand."""
    now = {name: getattr(after, name) for name in ("aside", "rivals", "disputes", "too_new")}
    return replace(before, **now, kept=[*before.kept, *after.kept])
