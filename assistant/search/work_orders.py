"""Which of a tree's events the causes in past work orders are. Nothing is matched by a guess."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import TYPE_CHECKING

from assistant.model.tree import Tree
from assistant.search.symptoms import Chooser
from assistant.search.words import code_key
from assistant.support.errors import Problem
from assistant.support.text import letters_key, one_line, translations

if TYPE_CHECKING:
    from assistant.formats.table.work_orders import Export

_BETWEEN_CAUSES = re.compile(r"[;；,，、|+:：]| [-–—/&] ")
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


def work_orders(tree: Tree, export: "Export", since: date | None = None) -> WorkOrders:
    events_in = cache(_Names(tree).events_in)
    jobs = export.causes(lambda text: bool(events_in(text)), since)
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


class _Names:
    def __init__(self, tree: Tree) -> None:
        events = {name: tree.events[name] for name in tree.basic_events}
        ids = [(name, name) for name in events]
        codes = [(code, name) for name, event in events.items() for code in event.codes]
        labels = [(text, name) for name, e in events.items() for text in translations(e.label)]
        # From the most exact. The first that knows a text decides.
        self._lookups = [
            _lookup(ids, one_line),
            _lookup(codes, one_line),
            _lookup([*ids, *codes, *labels], letters_key),
            _lookup(codes, code_key),
        ]

    def events_in(self, text: str) -> tuple[str, ...]:
        """One event; or several, where every part of the text names one; or none."""
        if whole := self._event(text):
            return (whole,)
        parts = [self._event(part) for part in _BETWEEN_CAUSES.split(text[:1000]) if part.strip()]
        return tuple(sorted(set(parts))) if all(parts) else ()

    def _event(self, text: str) -> str:
        """Nothing, if the text is that of several events."""
        found = next(filter(None, (lookup(text) for lookup in self._lookups)), set[str]())
        return next(iter(found)) if len(found) == 1 else ""


def _lookup(
    names: Iterable[tuple[str, str]], key: Callable[[str], str]
) -> Callable[[str], set[str] | None]:
    events: dict[str, set[str]] = {}
    for text, event in names:
        events.setdefault(key(text), set()).add(event)
    events.pop("", None)
    return lambda text: events.get(key(text))
