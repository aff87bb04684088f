"""Figures over many sessions. docs/reference/history.md defines each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from typing import NamedTuple, TypeVar

import numpy as np

from assistant.engine.nodes import Floats
from assistant.logbook.history import Filter
from assistant.logbook.selection import FaultGroup, Selection, Sighting, StateGroup, selected
from assistant.logbook.store import Logbook
from assistant.support.text import folded, name_key, one_line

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


@dataclass(frozen=True)
class Spread:
    sessions: int
    median_hours: float | None
    p90_hours: float | None


@dataclass(frozen=True)
class Proportion:
    count: int
    sessions: int
    rate: float | None


@dataclass(frozen=True)
class Month:
    month: str
    diagnose: Spread
    repair: Spread


@dataclass(frozen=True)
class PartUse:
    number: str
    quantity: int
    sessions: int


@dataclass(frozen=True)
class Overview:
    sessions: int
    open: int
    simulated: int
    with_cause: int
    diagnose: Spread
    repair: Spread
    first_time_fix: Proportion
    no_fault_found: Proportion
    trend: list[Month]
    causes: list[Cause]
    parts: list[PartUse]
    missing_causes: list[MissingCause]
    repeats: list[Repeat]
    needs_newer_version: int
    deferred: int


def overview(logbook: Logbook, chosen: Filter) -> Overview:
    with selected(logbook, chosen) as selection:
        states = selection.states()
        verified = [state for state in states if state.first_time_fix is not None]
        ended = [state for state in states if state.outcome not in (None, "deferred")]
        diagnose, repair, trend = _times(selection)
        causes = Causes(selection)
        return Overview(
            sessions=_total(states),
            open=_total(state for state in states if state.outcome is None),
            deferred=_total(state for state in states if state.outcome == "deferred"),
            simulated=_total(state for state in states if state.simulated),
            with_cause=causes.sessions_with_one,
            diagnose=diagnose,
            repair=repair,
            first_time_fix=_rate((state for state in verified if state.first_time_fix), verified),
            no_fault_found=_rate((s for s in ended if s.outcome == "no-fault-found"), ended),
            trend=trend,
            causes=causes.commonest(),
            parts=_parts(selection),
            missing_causes=causes.missing(),
            repeats=causes.repeats(),
            needs_newer_version=_total(state for state in states if state.needs_newer_version),
        )


def _total(states: Iterable[StateGroup]) -> int:
    return sum(state.sessions for state in states)


def _rate(those: Iterable[StateGroup], among: Iterable[StateGroup]) -> Proportion:
    count, sessions = _total(those), _total(among)
    return Proportion(count, sessions, count / sessions if sessions else None)


def _times(selection: Selection) -> tuple[Spread, Spread, list[Month]]:
    """The times to diagnose and to repair: in all, and by month."""
    months = selection.times_by_month()
    trend = [
        Month(month, _spread(times.diagnose), _spread(times.repair))
        for month, times in months.items()
        if len(times.diagnose) or len(times.repair)
    ]
    diagnose = np.concatenate([[], *(times.diagnose for times in months.values())])
    repair = np.concatenate([[], *(times.repair for times in months.values())])
    return _spread(diagnose), _spread(repair), trend


def _spread(hours: Floats) -> Spread:
    if not len(hours):
        return Spread(0, None, None)
    median, p90 = np.quantile(hours, [0.5, 0.9]).tolist()
    return Spread(len(hours), median, p90)


def _parts(selection: Selection) -> list[PartUse]:
    """A number is one part in any case, and is shown as it was most often typed."""
    quantities: Counter[str] = Counter()
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for parts, sessions in selection.parts():
        for number, quantity in parts.items():
            quantities[key := name_key(number)] += quantity * sessions
            uses[key][number] += sessions
    return [
        PartUse(commonest(uses[key])[0][0], quantity, uses[key].total())
        for key, quantity in commonest(quantities)
    ]
