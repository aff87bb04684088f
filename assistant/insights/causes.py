"""The causes of many sessions: the commonest, those that trees lack, and those that come back."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from typing import NamedTuple, TypeVar

from assistant.logbook.selection import FaultGroup, Selection, Sighting
from assistant.support.text import folded, one_line

# Each list keeps its first rows only; `export` has everything.
MOST_ROWS = 200


@dataclass(frozen=True)
class Cause:
    """Of its `count`, a check has `confirmed` so many. The others were shown by their repair."""

    tree: str
    events: list[str]
    labels: list[str]
    count: int
    share: float
    cumulative: float
    confirmed: int


@dataclass(frozen=True)
class MissingCause:
    tree: str
    cause: str
    sessions: int


@dataclass(frozen=True)
class Repeat:
    asset: str
    tree: str
    event: str
    label: str
    sessions: int
    first: str
    last: str
    confirmed: int


class _Lineage(NamedTuple):
    name: str
    key: str


Key = TypeVar("Key", str, tuple[_Lineage, str], tuple[_Lineage, tuple[str, ...]])


def commonest(counts: Counter[Key]) -> list[tuple[Key, int]]:
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))[:MOST_ROWS]


class Causes:
    def __init__(self, selection: Selection) -> None:
        self._selection = selection
        self._tree = cache(selection.tree)
        self._versions: dict[_Lineage, dict[str, None]] = defaultdict(dict)
        self._counts: Counter[tuple[_Lineage, tuple[str, ...]]] = Counter()
        self._confirmed: Counter[tuple[_Lineage, tuple[str, ...]]] = Counter()
        groups = sorted(selection.causes(), key=lambda group: group.last_day, reverse=True)
        self.sessions_with_one = sum(group.sessions for group in groups if group.credited)
        for group in groups:
            lineage = self._lineage(group.tree, group.tree_hash)
            self._versions[lineage].setdefault(group.tree_hash)
            self._tally(lineage, group.credited, group.confirmed_causes, group.sessions)
        for session, old in selection.counted_before.items():
            [headline] = selection.headlines(session)
            lineage = self._lineage(headline.tree, headline.tree_hash)
            twice = filter(old.issuperset, headline.credited)
            self._tally(lineage, twice, headline.confirmed_causes, -1)

    def _tally(
        self, lineage: _Lineage, causes: Iterable[list[str]], confirmed: list[list[str]], times: int
    ) -> None:
        for cause in causes:
            self._counts[lineage, tuple(cause)] += times
            self._confirmed[lineage, tuple(cause)] += times * (cause in confirmed)

    def commonest(self) -> list[Cause]:
        ranked, total = commonest(+self._counts), self._counts.total()
        running = accumulate(count for _, count in ranked)
        return [
            Cause(
                tree=lineage.name,
                events=list(events),
                labels=[self._label(lineage, event) for event in events],
                count=count,
                share=count / total,
                cumulative=so_far / total,
                confirmed=self._confirmed[lineage, events],
            )
            for ((lineage, events), count), so_far in zip(ranked, running, strict=True)
        ]

    def missing(self) -> list[MissingCause]:
        counts: Counter[tuple[_Lineage, str]] = Counter()
        wording: dict[str, str] = {}
        for group in self._selection.other_causes():
            text, lineage = one_line(group.other_cause), self._lineage(group.tree, group.tree_hash)
            counts[lineage, wording.setdefault(folded(text), text)] += group.sessions
        return [
            MissingCause(lineage.name, cause, sessions)
            for (lineage, cause), sessions in commonest(counts)
        ]

    def repeats(self) -> list[Repeat]:
        """A group's size is the most that it can come to, so only the largest are looked into."""
        found: list[Repeat] = []
        for group in self._selection.faults_seen_again():
            if len(found) >= MOST_ROWS and (group.sessions, group.last_day) <= _rank(found[-1]):
                break
            found += self._repeats_in(group)
            found = sorted(found, key=_rank, reverse=True)[:MOST_ROWS]
        return found

    def _repeats_in(self, group: FaultGroup) -> Iterator[Repeat]:
        by_lineage: dict[_Lineage, list[Sighting]] = defaultdict(list)
        for sighting in self._selection.sightings(group):
            if group.event not in self._selection.counted_before.get(sighting.session, ()):
                by_lineage[self._lineage(group.tree, sighting.tree_hash)].append(sighting)
        for lineage, sightings in by_lineage.items():
            if len(sightings) > 1:
                yield Repeat(
                    asset=self._selection.asset_of(min(sightings).session),
                    tree=group.tree,
                    event=group.event,
                    label=self._label(lineage, group.event),
                    sessions=len(sightings),
                    first=min(sightings).day,
                    last=max(sightings).day,
                    confirmed=sum(each.confirmed for each in sightings),
                )

    def _lineage(self, name: str, version: str) -> _Lineage:
        return _Lineage(name, self._selection.lineages.key(name, version))

    def _label(self, lineage: _Lineage, event: str) -> str:
        """From the latest version of the tree that has the event."""
        trees = (self._tree(lineage.name, version) for version in self._versions[lineage])
        return next(
            (tree.label_of(event) for tree in trees if event in (*tree.events, *tree.units)), event
        )


def _rank(repeat: Repeat) -> tuple[int, str]:
    return repeat.sessions, repeat.last
