"""Which stored trees are versions of one another.

A session names its tree by the file's name, and two trees may well have one name. So the trees
under a name are compared: an edit keeps most of the events, and another tree does not.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from sqlite_utils import Database

from assistant.logbook.record import tree_document
from assistant.support.text import name_key, translations


@dataclass(frozen=True)
class _Event:
    """`wordings` are its label in each language, and `place` its id and the gates over it."""

    wordings: frozenset[str]
    place: tuple[str, frozenset[str]]


@dataclass(frozen=True)
class _Likeness:
    """What an edit tends to keep of a tree."""

    titles: frozenset[str]
    events: list[_Event]

    @classmethod
    def of(cls, document: Mapping[str, Any]) -> "_Likeness":
        """From plain data, so that a newer version's tree will do too."""
        gates, events = document.get("gates", {}), document.get("events", {})
        over = defaultdict(set)
        for name, gate in gates.items():
            for child in gate.get("inputs", ()):
                over[child].add(name)
        top = gates.get(document.get("top"), {})
        return cls(
            _wordings(document) | _wordings(top),
            [_Event(_wordings(e), (name, frozenset(over[name]))) for name, e in events.items()],
        )

    def is_version_of(self, other: "_Likeness") -> bool:
        """Half of the smaller one's events are in both; under another title, more than half."""
        smaller, larger = sorted((self, other), key=lambda likeness: len(likeness.events))
        by_label, by_place = smaller._events_in(larger)
        if len(smaller.events) == len(larger.events):
            by_label, by_place = max((by_label, by_place), larger._events_in(smaller))
        if not smaller.events or (self.titles and other.titles and not self.titles & other.titles):
            return 2 * by_label > len(smaller.events)
        return 2 * (by_label + by_place) >= len(smaller.events)

    def _events_in(self, other: "_Likeness") -> tuple[int, int]:
        """How many have their label there; and how many, for want of a label, their place."""
        wordings = {wording for event in other.events for wording in event.wordings}
        places = {event.place: event for event in other.events}
        by_label = by_place = 0
        for event in self.events:
            twin = places.get(event.place)
            if event.wordings & wordings:
                by_label += 1
            elif twin and not (event.wordings and twin.wordings):
                by_place += 1
        return by_label, by_place


def _wordings(node: Mapping[str, Any]) -> frozenset[str]:
    return frozenset(map(name_key, translations(node.get("label"))))


class Lineages:
    """A lineage is a tree with all its edits, however far they have led. Its key is one of their
    hashes. It depends only on which trees the logbook holds, and not on the order of their coming.
    """

    def __init__(self, db: Database) -> None:
        self._db = db
        self._keys_under = cache(self._grouped)
        self._likeness = cache(self._read_likeness)

    def key(self, name: str, content_hash: str) -> str:
        return self._keys_under(name)[content_hash]

    def same(self, name: str, one: str, other: str) -> bool:
        return one == other or self.key(name, one) == self.key(name, other)

    def versions(self, name: str, document: Mapping[str, Any]) -> list[str]:
        """The hashes of the trees under this name of which the document is a version."""
        keys, likeness = self._keys_under(name), _Likeness.of(document)
        related = {keys[each] for each in keys if likeness.is_version_of(self._likeness(each))}
        return [each for each, key in keys.items() if key in related]

    def _hashes_under(self, name: str) -> Iterator[str]:
        """A seek for each, where `select distinct` would read through all the sessions."""
        query, last = "select min(tree_hash) from sessions where tree = ? and tree_hash > ?", ""
        while last := self._db.execute(query, [name, last]).fetchone()[0]:
            yield last

    def _grouped(self, name: str) -> dict[str, str]:
        groups: list[list[str]] = []
        for new in self._hashes_under(name):
            joined = [group for group in groups if any(self._related(new, old) for old in group)]
            groups = [group for group in groups if group not in joined]
            groups.append([*(old for group in joined for old in group), new])
        return {each: group[0] for group in groups for each in group}

    def _related(self, one: str, other: str) -> bool:
        return self._likeness(one).is_version_of(self._likeness(other))

    def _read_likeness(self, content_hash: str) -> _Likeness:
        try:
            return _Likeness.of(json.loads(tree_document(self._db, content_hash)))
        except (ValueError, TypeError, AttributeError):
            return _Likeness(frozenset(), [])  # Whoever needs it whole reports the damage.
