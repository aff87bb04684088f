"""Matching work orders' words to causes: unaided where that is safe, and else by a person."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

from assistant.assets.finding import Asset
from assistant.library.asset_trees import tree_named
from assistant.library.library import Library
from assistant.logbook import decisions, imported
from assistant.logbook.bulk import bulk, each_session
from assistant.logbook.connection import Transaction
from assistant.logbook.decisions import Meant
from assistant.logbook.mentions import cause_in
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.model.validation import no_tree
from assistant.search.causes import CauseFinder
from assistant.search.rewording import Likeness, likeness, wording_of
from assistant.session import amendments
from assistant.session.entries import Stamp
from assistant.session.facts import JobFacts
from assistant.session.imported import cause_for
from assistant.session.rules import cause_meant, require_no_other_thing
from assistant.support import clock
from assistant.support.errors import NotFoundError
from assistant.support.language import tr
from assistant.support.text import capitalised, name_key

if TYPE_CHECKING:
    from assistant.formats.table.plant.work_orders import WorkOrder

_MOST_OFFERED = 3


def _answers(db: Transaction) -> dict[tuple[str, str], str]:
    """By tree and wording, the cause that a person has said it is."""
    return {
        (name_key(each.tree), each.wording): each.cause for each in decisions.of_kind(db, Meant)
    }


class Match(NamedTuple):
    """These are as in `JobFacts`. With None for the `causes`, that is for a person to say."""

    causes: tuple[str, ...] | None = None
    by_wording: bool | None = None


class Matcher:
    """What a person has said of some words holds for every later work order with those."""

    def __init__(self, logbook: Logbook) -> None:
        with logbook.querying() as db:
            self._answers = _answers(db)
        self._finder, self._meant = cache(CauseFinder), cache(cause_meant)

    def match(self, asset: Asset, tree: Tree, order: "WorkOrder") -> Match:
        if self._answers:
            wording = wording_of(next(iter(order.causes), ""), order.work, order.complaint)
            for name in (tree.name,) if tree.name else (asset.chart, ""):
                if (words := self._answers.get((name_key(name), wording))) is not None:
                    return Match((self._meant(tree, words),) if words else (), by_wording=True)
        if tree.is_empty:
            return Match()
        return Match(
            self._finder(tree).causes_in(order.causes, order.work, order.complaint) or None
        )


@dataclass(frozen=True)
class Group:
    """The jobs on one tree that say the same, and have no cause yet. The texts are one's."""

    tree: str
    wording: str
    jobs: int
    words: str
    complaint: str
    # What it has been said to be, if it has been answered.
    cause: str = ""

    @property
    def id(self) -> str:
        return hashlib.sha256(f"{name_key(self.tree)}\n{self.wording}".encode()).hexdigest()[:6]

    @property
    def as_a_cause(self) -> str:
        return capitalised(cause_in(self.words))


def _group(row: imported.GroupRow) -> Group:
    words = row.stated_cause or row.work or row.complaint
    return Group(row.tree, row.wording, row.jobs, words, row.complaint)


class Review:
    def __init__(self, logbook: Logbook, library: Library, author: str) -> None:
        self._logbook, self._author = logbook, author
        self._tree_named = cache(partial(tree_named, logbook, library))
        self._finder = cache(CauseFinder)

    def groups(self) -> list[Group]:
        """The commonest first."""
        with self._logbook.querying() as db:
            rows = imported.unmatched(db)
        return list(map(_group, rows))

    def group(self, group_id: str) -> Group:
        """It may have been answered already, so that an answer can be changed."""
        wanted = group_id.strip().lower()
        with self._logbook.querying() as db:
            for (tree, wording), cause in _answers(db).items():
                if Group(tree, wording, 0, "", "").id == wanted:
                    rows = imported.in_group(db, tree, wording)
                    if rows:
                        return replace(_group(rows[0]), jobs=len(rows), cause=cause)
        for each in self.groups():
            if each.id == wanted:
                return each
        raise NotFoundError("group", group_id, (), tr("`nextcheck match` lists them."))

    def tree_of(self, group: Group) -> Tree:
        return (group.tree and self._tree_named(group.tree)) or no_tree()

    def causes_for(self, group: Group) -> list[str]:
        """In words: the tree's, and those that it lacks and that were named for other groups."""
        tree, key = self.tree_of(group), name_key(group.tree)
        with self._logbook.querying() as db:
            named = [cause for (own, _), cause in _answers(db).items() if own == key]
        return list(dict.fromkeys(filter(None, (*map(tree.label_of, tree.basic_events), *named))))

    def likeliest(self, group: Group) -> Sequence[str]:
        tree = self.tree_of(group)
        listed = map(tree.label_of, self._finder(tree).likeliest(group.words, group.complaint))
        labels = set(map(tree.label_of, tree.basic_events))
        named = (each for each in self.causes_for(group) if each not in labels)
        alike = [each for each in named if likeness(each, group.as_a_cause) >= Likeness.NEAR]
        return list(dict.fromkeys([*alike, *listed]))[:_MOST_OFFERED]

    def answer(self, group: Group, words: str) -> str:
        """With no `words`, its jobs name no cause. Returns the cause, as the tree words it."""
        tree = self.tree_of(group)
        cause = cause_meant(tree, words) if words else ""
        require_no_other_thing(tree, cause)
        with self._logbook.querying() as db:
            names = [row.session for row in imported.in_group(db, group.tree, group.wording)]
        stamp = Stamp(self._author, clock.now())
        with bulk(self._logbook) as changes:
            for session in each_session(self._logbook, names, tr("Matching the work orders")):
                causes = (cause_for(session, tree, cause),) if cause else ()
                facts = JobFacts(causes=causes, by_wording=True)
                changes.add(session, amendments.state_facts(session, stamp, facts))
            label = tree.label_of(cause)
            changes.save([Meant(tree=group.tree, wording=group.wording, cause=label)], self._author)
        return label
