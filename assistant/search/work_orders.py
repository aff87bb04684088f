"""An export's counts of causes, by the tree's events that they name exactly."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import TYPE_CHECKING

from assistant.model.tree import Tree
from assistant.search.causes import ExactNames
from assistant.search.symptoms import Chooser
from assistant.support.errors import Problem
from assistant.support.text import letters_key

if TYPE_CHECKING:
    from assistant.formats.table.cause_counts import Export

_SUGGESTED_FOR = 50


@dataclass(frozen=True)
class Unmatched:
    """`nearest` is an event that may be meant."""

    cause: str
    count: int
    nearest: str | None


@dataclass(frozen=True)
class WorkOrders:
    """`causes` counts the jobs by the events that they name. `blank` jobs give no cause."""

    file: str
    causes: Counter[tuple[str, ...]]
    unmatched: list[Unmatched]
    blank: int
    notes: list[str]
    warnings: list[Problem]

    @property
    def matched(self) -> int:
        return self.causes.total()

    @property
    def total(self) -> int:
        return self.matched + self.blank + sum(each.count for each in self.unmatched)


def work_orders(
    tree: Tree,
    export: "Export",
    since: date | None = None,
    is_other_equipment: Callable[[str], bool] = lambda asset: False,
) -> WorkOrders:
    events_in = cache(ExactNames(tree).events_in)
    jobs = export.causes(lambda text: bool(events_in(text)), since, is_other_equipment)
    blank = jobs.pop("", 0)
    causes: Counter[tuple[str, ...]] = Counter()
    unknown: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for text, count in jobs.most_common():
        if events := events_in(text):
            causes[events] += count
        else:
            unknown[spellings.setdefault(letters_key(text), text)] += count
    chooser = Chooser(tree, tree.basic_events)
    unmatched = [
        Unmatched(text, count, chooser.nearest(text) if place < _SUGGESTED_FOR else None)
        for place, (text, count) in enumerate(unknown.most_common())
    ]
    source = export.source
    return WorkOrders(str(source.path), +causes, unmatched, blank, source.notes, source.warnings)
