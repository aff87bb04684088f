"""What publishing a tree would come to, worked out before anything is changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from assistant.library.pictures import named_pictures
from assistant.library.versions.bases import Base, bases_of
from assistant.library.versions.layers import Layers, merged_layers
from assistant.library.versions.merging import WHOLE, Choices, Conflict, Settling, compared
from assistant.library.versions.rivals import blended, own_last
from assistant.logbook import learnings, publications, tree_files
from assistant.logbook.connection import Transaction
from assistant.logbook.lineage import Copy, Lineages
from assistant.logbook.publications import Version
from assistant.logbook.store import Logbook
from assistant.logbook.tree_names import LONGEST_NAME_BYTES, is_usable_name
from assistant.model.differences import value_at
from assistant.model.edits import Document, copy_of
from assistant.model.tree import Tree
from assistant.model.validation import build_tree
from assistant.search.correspondence import Correspondence, Profile, Verdicts, are_versions
from assistant.support.caching import cached_property
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.text import name_key, storable


@dataclass(frozen=True)
class Offer:
    """A tree to publish. One that was edited or learned here has the `origin` that it came from.

    `file` is where the origin, or else the tree, was read. `pictures` are in the logbook, by their
    hashes. An earlier version that is published again goes in `whole`, and is not merged.
    """

    tree: Tree
    name: str = ""
    origin: Tree | None = None
    file: Path | None = None
    pictures: Mapping[str, str] = field(default_factory=dict)
    whole: bool = False
    # The file's as it was read, if that was just now.
    stamp: str = ""


@dataclass(frozen=True)
class Proposal:
    """`base` is the version that the offer was made from. Where there are `conflicts`, `tree` is
    only what stands in until they are settled.
    """

    name: str
    versions: list[Version]
    before: Layers | None
    after: Layers
    conflicts: list[Conflict] = field(default_factory=list)
    base: Version | None = None
    # Between the base and the offer.
    wordings: Correspondence = field(default_factory=Correspondence)
    # What a first version was edited or learned from.
    origin: Tree | None = None

    @property
    def is_new(self) -> bool:
        if self.before is None or publications.heads(self.versions)[1:]:
            return True
        return (self.before.whole, self.before.pictures) != (self.after.whole, self.after.pictures)

    @cached_property
    def tree(self) -> Tree:
        return build_tree(self.after.whole, self.name)

    @property
    def without_pictures(self) -> list[str]:
        """The checks whose pictures are not there, or are no pictures."""
        return [name for name, each in named_pictures(self.tree) if each not in self.after.pictures]

    @property
    def mark(self) -> str:
        """It changes with what would be published, and with what that would replace."""
        last = self.versions[-1].row.id if self.versions else ""
        return f"{last[:12]}-{self.tree.content_hash[:12]}"


def propose(logbook: Logbook, offer: Offer, choices: Choices | None = None) -> Proposal:
    name = offer.name.strip() or name_for(logbook, offer.tree)
    require_usable(name)
    versions = publications.history(logbook, name)
    name = versions[-1].row.name if versions else name  # As the team spells it.
    for head in publications.heads(versions):
        if not publications.tree_of(logbook, head):
            said = tr(
                "{version} needs a newer nextcheck. Upgrade, and then publish.",
                version=head.reference,
            )
            raise RefusedError(said)
    learning = learnings.that_wrote(logbook, offer.tree) or learnings.behind(
        logbook, offer.origin or offer.tree, [name, offer.tree.name]
    )
    mine = Layers.of(offer.tree.document(), learning, offer.pictures)
    if not versions:
        return Proposal(name, [], None, mine, origin=offer.origin)
    with logbook.querying() as db:
        before = Layers.stored(db, versions[-1].row)
        if offer.whole:
            same = [each for each in versions if each.row.tree_hash == offer.tree.content_hash]
            after = Layers.stored(db, same[-1].row) if same else mine
            return Proposal(name, versions, before, after)
        proposal = Proposal(name, versions, before, mine)
        return _Proposer(db, offer, proposal, learning, choices or {}).proposal()


class _Proposer:
    def __init__(
        self,
        db: Transaction,
        offer: Offer,
        begun: Proposal,
        learning: learnings.Learning | None,
        choices: Choices,
    ) -> None:
        self._begun, self._choices, self._mine = begun, choices, begun.after
        versions, self._file_name = begun.versions, offer.tree.name
        self._theirs, self._rivalry = blended(db, versions, own_last(db, versions), choices)
        self._verdicts: Verdicts = dict(Lineages(db).verdicts_on([begun.name, offer.tree.name]))
        origin = Layers.of(offer.origin.document(), learning) if offer.origin else self._mine
        self._bases = bases_of(db, origin, versions, tree_files.at(db, offer.file))
        if offer.origin and not self._bases.likeliest.spots:  # Its file may have moved on.
            self._bases = self._bases._replace(other=None)
        is_old = self._bases.has_old_learning
        self._overridden = learning.edited_in(self._mine.whole) if learning and is_old else []
        # A picture that was published before is no change, whichever is in use now.
        old = {pair for version in versions for pair in version.row.pictures.items()}
        in_use = self._theirs.pictures
        new = {n: h for n, h in self._mine.pictures.items() if n not in in_use or (n, h) not in old}
        self._mine = replace(self._mine, pictures=new)

    def proposal(self) -> Proposal:
        likeliest, doubted, _ = self._bases
        mine, theirs, settling = self._mine.whole, self._theirs.whole, Settling(self._choices)
        if not are_versions(Profile(likeliest.layers.whole), Profile(mine), self._verdicts):
            is_replaced = settling.keeps_mine(Conflict("other equipment", WHOLE, "", mine, theirs))
            after = self._begun.after if is_replaced else self._theirs
            return replace(self._begun, after=after, conflicts=settling.open)
        found = self._from(likeliest)
        if doubted is None:
            return found
        other = self._from(doubted)
        is_older = likeliest.number < doubted.number
        if other.after.whole == found.after.whole:
            return found
        # One reading keeps what has been published since, and the other takes some of it back.
        undoing, keeping = (other, found) if is_older else (found, other)
        doubt = Conflict("going back", WHOLE, "", undoing.after.whole, keeping.after.whole)
        chosen = undoing if settling.keeps_mine(doubt) else keeping
        return replace(chosen, conflicts=settling.open or chosen.conflicts)

    def _from(self, base: Base) -> Proposal:
        settling, mine = Settling(self._choices), self._mine
        if self._bases.has_old_learning:
            mine = replace(mine, whole=mine.authored, learning=None)
        start = Layers(base.layers.authored)
        mine = _titled_as(start.whole, mine, self._file_name)
        after = merged_layers(start, mine, self._theirs, settling, self._verdicts, self._overridden)
        # Between rivals, a value that the offer changes again needs no settling.
        disputed = [
            each for each in self._rivalry if not _has_changed(start.whole, mine.authored, each)
        ]
        wordings = compared(start.whole, mine.authored, self._verdicts)
        conflicts = disputed or settling.open
        return replace(
            self._begun, after=after, conflicts=conflicts, base=base.version, wordings=wordings
        )


def _titled_as(base: Document, mine: Layers, file_name: str) -> Layers:
    """A chart with no title goes by its file's name, which is no edit when that changes."""
    ours, theirs = (each.get("gates", {}).get(each["top"], {}) for each in (mine.whole, base))
    if ours.get("label") != file_name or theirs.get("label") in (None, file_name):
        return mine
    whole = copy_of(mine.whole)
    whole["gates"][whole["top"]]["label"] = theirs["label"]
    return replace(mine, whole=whole)


def _has_changed(base: Document, mine: Document, conflict: Conflict) -> bool:
    spot = conflict.spot
    return conflict.kind == "value" and value_at(base, spot) != value_at(mine, spot)


def name_for(logbook: Logbook, tree: Tree) -> str:
    """A file that was renamed, or that `learn` wrote, is a version of the tree it came from."""
    with logbook.querying() as db:
        published = publications.histories(db)
        if name_key(tree.name) in published or not published:
            return tree.name
        names = Lineages(db, tree).of(*Copy.of(tree)).names
    learning = learnings.that_wrote(logbook, tree)
    known = [learning.name, *names] if learning else names
    return next((name for name in known if name_key(name) in published), tree.name)


def require_usable(name: str) -> None:
    if not is_usable_name(name):
        said = tr(
            "'{name}' cannot name a tree on every laptop. A name has at most {most} bytes, no "
            "dot at its start, none of {signs}, and is not one that Windows reserves.",
            name=storable(name),
            most=LONGEST_NAME_BYTES,
            signs='@ / \\ < > : " | ? *',
        )
        advice = tr("Give another with --as.")
        raise RefusedError(
            tr("{sentence} {following}", sentence=said, following=advice), plain=said
        )
