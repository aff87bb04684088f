"""A tree that is being edited. Every change is kept at once, and can be undone."""

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from assistant.library import suggestions
from assistant.library.library import Library
from assistant.library.publishing import Published, UnsentError, offer_of, publish
from assistant.library.suggestions import Suggestion
from assistant.library.versions.merging import Choices
from assistant.library.versions.proposing import Offer, name_for, require_usable
from assistant.logbook import draft_steps, publications, record, register
from assistant.logbook.decisions import Answered, SameTree
from assistant.logbook.draft_steps import Steps
from assistant.logbook.exchange.address import target_of
from assistant.logbook.lineage import Lineages
from assistant.logbook.store import Logbook
from assistant.logbook.tree_names import name_for_title
from assistant.model import edits
from assistant.model.differences import differences
from assistant.model.edits import Document
from assistant.model.tables import SECTIONS
from assistant.model.tree import FORMAT, Tree
from assistant.model.validation import build_tree
from assistant.search.correspondence import Profile, are_versions
from assistant.support.caching import cached_property
from assistant.support.errors import NotFoundError, Problem, RefusedError, TreeError
from assistant.support.language import tr
from assistant.support.text import localised, name_key, one_line

# A chart that has only just begun is as likely to lack a fault as to have it.
_UNLISTED_AT_FIRST = 0.5


class Flaw(NamedTuple):
    """Of a table; with no section, of the whole tree. A mere warning does not `block`."""

    section: str
    node: str
    message: str
    blocks: bool


def _flaw(problem: Problem, *, blocks: bool) -> Flaw:
    """Its place is a path of keys, as JSON."""
    path: list[str] = json.loads(problem.place or "[]")
    section, node = [*path, "", ""][:2]
    message = problem.without_flags().message
    if section not in SECTIONS:
        section = node = ""
    return Flaw(section, node, message, blocks)


@dataclass(frozen=True, eq=False)
class Draft:
    """`origin` is the tree that it began as, and `file` where that was read, if it is a user's."""

    name: str
    document: Document
    origin: Tree | None = None
    file: str = ""
    pictures: Mapping[str, str] = field(default_factory=dict)
    # These take effect when it is published.
    accepted: Sequence[Answered] = ()
    # Those that its texts are to be given in, besides any that it has.
    languages: Sequence[str] = ()
    # None until it is first changed.
    steps: Steps | None = None

    @property
    def title(self) -> str:
        own = one_line(localised(self.document.get("label")))
        return own or edits.label_of(self.document, self.document["top"])

    @property
    def began_as(self) -> Tree | None:
        """The origin, under the draft's name."""
        return self.origin and self.origin.model_copy(update={"name": self.name})

    @cached_property
    def _checked(self) -> tuple[Tree | None, list[Flaw]]:
        try:
            tree = build_tree(self.document, self.name, locate=json.dumps)
        except TreeError as error:
            return None, [_flaw(each, blocks=True) for each in error.problems]
        flaws = [_flaw(each, blocks=False) for each in tree.warnings]
        return tree.model_copy(update={"warnings": ()}), flaws

    @property
    def flaws(self) -> list[Flaw]:
        return self._checked[1]

    @property
    def tree(self) -> Tree | None:
        """None while a flaw blocks it."""
        return self._checked[0]

    @property
    def drawable(self) -> Tree | None:
        """With a question mark for the causes of each gate that has none yet."""
        empty = [gate for gate, inputs in edits.inputs_of(self.document).items() if not inputs]
        if not empty:
            return self.tree
        document = edits.copy_of(self.document)
        for gate in empty:
            document["events"][unknown := edits.free_id(document, "?")] = {"label": "?"}
            document["gates"][gate] |= {"type": "or", "inputs": [unknown]}
            document["gates"][gate].pop("min", None)
        return Draft(self.name, document).tree

    def valid_tree(self) -> Tree:
        if self.tree is None:
            raise RefusedError(tr("The draft has problems. Put those right first."))
        return self.tree

    def offer(self) -> Offer:
        file = Path(self.file) if self.file else None
        origin = None if self.origin and self.origin.is_empty else self.origin
        return Offer(self.valid_tree(), self.name, origin, file, self.pictures)

    def editable(self) -> "Draft":
        """A copy whose data can be changed in place."""
        return replace(self, document=edits.copy_of(self.document))


class Drafts:
    """One for each name, in this logbook. It is this laptop's alone until it is published."""

    def __init__(self, logbook: Logbook, library: Library) -> None:
        self.logbook, self.library = logbook, library
        self._last: Draft | None = None

    def names(self) -> list[str]:
        with self.logbook.querying() as db:
            return draft_steps.names(db)

    def open(self, name: str) -> Draft:
        """The draft of this name; or else the tree, as a draft that nothing has changed yet."""
        with self.logbook.querying() as db:
            steps = draft_steps.standing(db, name)
            if steps and (last := self._last) and (last.name, last.steps) == (name, steps):
                return last
            state = draft_steps.state(db, name, steps.number) if steps else b""
        if not steps:
            return self._unchanged(name)
        stored = json.loads(zlib.decompress(state))
        stored["accepted"] = list(map(Answered.model_validate, stored["accepted"]))
        if origin := stored["origin"]:
            with self.logbook.querying() as db:
                stored["origin"] = record.read_tree(db, self.logbook.path, *origin).tree
        self._last = draft = Draft(name, **stored, steps=steps)
        return draft

    def _unchanged(self, name: str) -> Draft:
        """A tree whose file was only ever opened by its path is known from its sessions."""
        if path := self.library.paths().get(name):
            tree = self.library.named(name)
        else:
            with self.logbook.querying() as db:
                if not (found := Lineages(db).named(name)):
                    raise NotFoundError("tree", name, self.library.paths())
                copy = suggestions.in_use(db, found[0])
                tree = record.read_tree(db, self.logbook.path, copy.tree_hash, name).tree
                if tree.is_empty:
                    return _first_draft(name, register.title_for(db, name), tree)
        last = self._last
        if last and last.name == name and last.origin is tree and not last.steps:
            return last
        self._last = draft = self._of(name, tree, path)
        return draft

    def _of(self, name: str, tree: Tree, path: Path | None) -> Draft:
        offer = offer_of(self.logbook, self.library, tree, path)
        published = self.library.team.pictures_of(tree.name, tree.content_hash)
        pictures = {**published, **offer.pictures}
        return Draft(name, tree.document(), tree, str(offer.file or ""), pictures)

    def for_tree(self, tree: Tree, path: Path) -> Draft:
        """One that was read from the library, or from some other file."""
        if self.library.paths().get(tree.name) == path:
            return self.open(tree.name)
        return self.from_file(tree, path)

    def from_file(self, tree: Tree, path: Path | None, pages: Mapping[str, str] = {}) -> Draft:
        """A changed file is for its tree's next version. Other equipment gets a free name.

        `pages` are the pictures of a manual that has no `path` to be found at again.
        """
        require_usable(name := name_for(self.logbook, tree))
        is_known = name in self.names() or publications.history(self.logbook, name)
        known = self.open(name) if is_known else None
        if known and _is_other_equipment(known, tree):
            name, known = next(filter(self._is_free, (f"{name}-{n}" for n in count(2)))), None
        if known and known.steps:
            return self._with_file(known, tree, pages)
        opened = self._of(name, tree, path)
        pictures = {**(known.pictures if known else {}), **opened.pictures, **pages}
        return self._begun(replace(opened, pictures=pictures))

    def _with_file(self, draft: Draft, tree: Tree, pages: Mapping[str, str]) -> Draft:
        """One that was downloaded from the draft goes on from it. Another would undo its edits."""
        document, origin = tree.document(), draft.origin.document() if draft.origin else None
        if document == origin:
            return draft
        from_draft = len(differences(draft.document, document))
        if origin and len(differences(origin, document)) < from_draft:
            said = tr(
                "'{name}' has a draft, whose changes this file lacks. Publish or discard that "
                "first.",
                name=draft.name,
            )
            raise RefusedError(said)
        changed = replace(draft, document=document, pictures={**draft.pictures, **pages})
        return self.save(draft, changed, tr("Took in a changed file"))

    def from_tree(self, source: Draft, title: str) -> Draft:
        """A new tree, for other equipment: it has none of the source's history."""
        document: Document = edits.copy_of(source.document) | {"label": title}
        for _, _, table in edits.tables(document):
            table.pop("formerly", None)
        if document.get("chart") and document["top"] in document.get("gates", ()):
            document["gates"][document["top"]]["label"] = title
        draft = Draft(self._name_for(title), document, pictures=source.pictures)
        self.logbook.decide([SameTree(tree=draft.name, old=source.name, same=False)], "")
        return self._begun(draft)

    def from_nothing(self, title: str, *, chart: bool) -> Draft:
        top = {"label": title, "type": "or", "inputs": []}
        document: Document = {"format": FORMAT, "top": "TOP", "gates": {"TOP": top}, "events": {}}
        if chart:
            document["chart"] = True
        return self._begun(Draft(self._name_for(title), document))

    def _name_for(self, title: str) -> str:
        name = name_for_title(title)
        if not self._is_free(name):
            raise RefusedError(tr("There is a tree named '{name}' already.", name=name))
        return name

    def _is_free(self, name: str) -> bool:
        taken = map(name_key, (*self.names(), *self.library.paths()))
        return name_key(name) not in taken and not publications.history(self.logbook, name)

    def _begun(self, draft: Draft) -> Draft:
        return self._stored(draft, None, [(draft, "")])

    def save(self, before: Draft, after: Draft, said: str) -> Draft:
        """`said` is the change in words, for the undo. If nothing has changed, nothing is kept."""
        if _state(before) == _state(after):
            return before
        first = [] if before.steps else [(before, "")]
        return self._stored(after, before.steps, [*first, (after, said)])

    def _stored(self, draft: Draft, steps: Steps | None, states: list[tuple[Draft, str]]) -> Draft:
        with self.logbook.writing() as db:
            if draft_steps.standing(db, draft.name) != steps:
                raise RefusedError(tr("The draft has just been changed somewhere else. Try again."))
            if (origin := draft.origin) and not steps:
                record.insert_tree(db, origin.content_hash, record.compact(origin.document()))
            for state, said in states:
                packed = zlib.compress(json.dumps(_state(state)).encode(), 1)
                steps = draft_steps.add(db, draft.name, said, packed)
        self._last = saved = replace(draft, steps=steps)
        return saved

    def undo(self, name: str) -> None:
        with self.logbook.writing() as db:
            draft_steps.undo(db, name)

    def redo(self, name: str) -> None:
        with self.logbook.writing() as db:
            draft_steps.redo(db, name)

    def discard(self, name: str) -> None:
        with self.logbook.writing() as db:
            draft_steps.discard(db, name)

    def publish(self, draft: Draft, author: str, choices: Choices, agreed: str) -> Published:
        """The draft ends once its version is in the logbook."""
        address, offer = target_of(self.logbook), draft.offer()
        try:
            published = publish(
                self.logbook, address, offer, author, choices, agreed=agreed, decided=draft.accepted
            )
        except UnsentError:
            self.discard(draft.name)
            raise
        self.discard(draft.name)
        return published

    def accepting(self, suggestion: Suggestion, words: str, symptom: str) -> Offer:
        """The version in use with just this taken in, whatever any draft or file has changed."""
        name, versions = suggestion.tree, publications.history(self.logbook, suggestion.tree)
        tree = publications.tree_of(self.logbook, versions[-1]) if versions else None
        draft = (self._of(name, tree, None) if tree else self._unchanged(name)).editable()
        under = edits.named_by(draft.document, symptom) if symptom else ""
        if under is None or (under and under not in draft.document["gates"]):
            raise NotFoundError("gate", symptom, draft.document.get("gates", ()))
        suggestions.take_in(draft.document, suggestion, words, under)
        return draft.offer()

    def waiting_for(self, draft: Draft) -> list[Suggestion]:
        """Those that it has not taken in yet."""
        taken = {entry for each in draft.accepted for entry in each.entries}
        found = suggestions.pending(self.logbook, tree) if (tree := draft.began_as) else []
        return [each for each in found if not taken.issuperset(m.entry for m in each.mentions)]


def _first_draft(name: str, title: str, empty: Tree) -> Draft:
    """For a model whose jobs have had no tree."""
    document: Document = empty.document() | {"label": title, "source": suggestions.FROM_THE_FIELD}
    document["gates"][empty.top]["label"] = title
    young = {"events": {}, "unlisted": _UNLISTED_AT_FIRST, "estimated": ["unlisted"]}
    return Draft(name, document | young, empty)


def _is_other_equipment(known: Draft, tree: Tree) -> bool:
    ours, theirs = Profile(known.document, known.name), Profile(tree.document(), tree.name)
    return bool(ours.events) and not are_versions(ours, theirs)


def _state(draft: Draft) -> dict[str, Any]:
    return {
        "document": draft.document,
        "origin": draft.origin and [draft.origin.content_hash, draft.origin.name],
        "file": draft.file,
        "pictures": draft.pictures,
        "accepted": [each.model_dump() for each in draft.accepted],
        "languages": draft.languages,
    }
