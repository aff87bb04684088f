"""Learning again on a tree that has learned before, with nothing counted twice."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from assistant.logbook import learnings
from assistant.logbook.history import Filter
from assistant.logbook.learnings import CountedExport, Learning
from assistant.logbook.store import Logbook
from assistant.model.learned_values import learned_values, without
from assistant.model.text import storable
from assistant.model.tree import Tree
from assistant.search.causes import WorkOrders

Jobs = Counter[tuple[str, ...]]


@dataclass(frozen=True)
class Basis:
    """What a learning starts from, and what it counts.

    `authored` is the tree without its learned values. The `prior` is that too, unless a first day
    was given: then the learned values stand for what came before it, and nothing is counted again.
    `recounted` are the exports of an earlier learning.
    """

    tree: Tree
    authored: Tree
    prior: Tree
    sessions_of: list[str]
    exports: list[CountedExport]
    recounted: list[CountedExport]

    @property
    def starts_afresh(self) -> bool:
        return self.prior != self.tree

    @property
    def recounted_jobs(self) -> Jobs:
        """Those whose causes the tree still has."""
        jobs: Jobs = Counter()
        for export in self.recounted:
            for events, count in export.jobs:
                if events and all(event in self.tree.basic_events for event in events):
                    jobs[events] += count
        return jobs

    def leading_to(self, updated: Tree) -> Learning:
        return Learning(
            name=storable(self.tree.name),
            source=self.tree.content_hash,
            sessions_of=list(map(storable, self.sessions_of)),
            exports=self.exports,
            values=learned_values(self.authored, updated),
        )


def basis(logbook: Logbook, tree: Tree, chosen: Filter, orders: WorkOrders | None) -> Basis:
    """An export replaces an earlier one that had its file's name, or just its jobs."""
    name = chosen.tree or tree.name
    given = [_counted(orders)] if orders else []
    earlier = learnings.behind(logbook, tree, [tree.name, name])
    if earlier is None:
        return Basis(tree, tree, tree, [name], given, [])
    authored = without(tree, earlier.values)
    names = list(dict.fromkeys([name, *earlier.sessions_of]))
    if chosen.since:
        return Basis(tree, authored, tree, names, [*earlier.exports, *given], [])
    others = [
        old
        for old in earlier.exports
        if not any(old.file == new.file or old.jobs == new.jobs for new in given)
    ]
    return Basis(tree, authored, authored, names, [*others, *given], others)


def _counted(orders: WorkOrders) -> CountedExport:
    return CountedExport(file=storable(Path(orders.file).name), jobs=sorted(orders.causes.items()))
