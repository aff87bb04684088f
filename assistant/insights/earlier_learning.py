"""Learning again on a tree that has learned before, with nothing counted twice."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from assistant.logbook import learnings
from assistant.logbook.history import Filter
from assistant.logbook.learnings import CountedExport, Learning
from assistant.logbook.store import Logbook
from assistant.model.learned_values import learned_values, without
from assistant.model.tree import Tree
from assistant.model.validation import build_tree
from assistant.search.work_orders import WorkOrders
from assistant.support import clock
from assistant.support.text import storable

JobCounts = Counter[tuple[str, ...]]


@dataclass(frozen=True)
class Basis:
    """What a learning starts from, and what it counts.

    `authored` is the tree without its learned values. The `prior` is that too, unless a first day
    was given: then the learned values stand for what came before it, and nothing is counted again.
    If that day is too early, `learned_on` is the last day whose sessions may count twice.

    Of an earlier learning's exports, the `recounted` count again, and the `replaced` have given way
    to a file of the same name with other jobs.
    """

    tree: Tree
    authored: Tree
    prior: Tree
    sessions_of: list[str]
    exports: list[CountedExport]
    recounted: Sequence[CountedExport] = ()
    replaced: Sequence[CountedExport] = ()
    learned_on: date | None = None

    @property
    def starts_afresh(self) -> bool:
        return self.prior != self.tree

    @property
    def recounted_jobs(self) -> JobCounts:
        """Those whose causes the tree still has."""
        jobs: JobCounts = Counter()
        for export in self.recounted:
            for events, count in export.jobs:
                if events and all(event in self.tree.basic_events for event in events):
                    jobs[events] += count
        return jobs

    def leading_to(self, updated: Tree) -> Learning:
        return Learning(
            name=storable(self.tree.name),
            source=self.tree.content_hash,
            day=clock.now().date(),
            sessions_of=list(map(storable, self.sessions_of)),
            exports=self.exports,
            values=learned_values(self.authored.document(), updated.document()),
            id=updated.content_hash[:16],
        )


def basis(logbook: Logbook, tree: Tree, chosen: Filter, orders: WorkOrders | None) -> Basis:
    """An export replaces an earlier one that had its file's name, or just its jobs."""
    name = chosen.tree or tree.name
    given = [_counted(orders)] if orders else []
    earlier = learnings.behind(logbook, tree, [tree.name, name])
    if earlier is None:
        return Basis(tree, tree, tree, [name], given)
    authored = build_tree(without(tree.document(), earlier.values), tree.name)
    names = list(dict.fromkeys([name, *earlier.sessions_of]))
    if first_day := chosen.first_day:
        overlap = earlier.day if first_day <= earlier.day else None
        return Basis(tree, authored, tree, names, [*earlier.exports, *given], learned_on=overlap)
    others = [
        old
        for old in earlier.exports
        if not any(old.file == new.file or old.jobs == new.jobs for new in given)
    ]
    replaced = [
        old
        for old in earlier.exports
        if any(old.file == new.file and old.jobs != new.jobs for new in given)
    ]
    return Basis(tree, authored, authored, names, [*others, *given], others, replaced)


def _counted(orders: WorkOrders) -> CountedExport:
    return CountedExport(file=storable(Path(orders.file).name), jobs=sorted(orders.causes.items()))
