"""Figures over many sessions. docs/reference/history.md defines each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from typing import TypeVar

import numpy as np

from assistant.engine.nodes import Floats
from assistant.logbook.history import Filter
from assistant.logbook.lineage import Copy, Thing
from assistant.logbook.selection import FaultGroup, Selection, StateGroup, selected
from assistant.logbook.store import Logbook
from assistant.search.rewording import gist
from assistant.support.text import name_key, one_line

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


Key = TypeVar("Key", str, tuple[str, str], tuple[Thing, ...])


def commonest(counts: Counter[Key]) -> list[tuple[Key, int]]:
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))[:MOST_ROWS]


class Causes:
    """Each is counted under its latest name, whatever it was called in its sessions."""

    def __init__(self, selection: Selection) -> None:
        self._selection, self._lineages = selection, selection.lineages
        self._tree = cache(selection.tree)
        self._homes: dict[Thing, Copy | None] = {}
        self._in_order: dict[frozenset[Thing], tuple[Thing, ...]] = {}
        self._counts: Counter[tuple[Thing, ...]] = Counter()
        self._confirmed: Counter[tuple[Thing, ...]] = Counter()
        self._missing: Counter[tuple[str, str]] = Counter()
        groups = sorted(selection.causes(), key=lambda group: group.last_day, reverse=True)
        self.sessions_with_one = sum(group.sessions for group in groups if group.credited)
        for group in groups:
            copy = Copy(group.tree, group.tree_hash)
            self._tally(copy, group.credited, group.confirmed_causes, group.sessions)
        for session, old in selection.counted_before.items():
            headline = selection.headline(session)
            copy = Copy(headline.tree, headline.tree_hash)
            twice = filter(old.issuperset, headline.credited)
            self._tally(copy, twice, headline.confirmed_causes, -1)
        self._take_other_causes()

    def _take_other_causes(self) -> None:
        """One that the tree has come to list counts as that, and is missing no longer."""
        shortest: dict[str, str] = {}
        for group in sorted(self._selection.other_causes(), key=lambda group: len(group.text)):
            copy = Copy(group.tree, group.tree_hash)
            thing = self._thing(copy, group.target)
            if not self._is_cause(thing):
                cause = shortest.setdefault(gist(group.target), one_line(group.text))
                self._missing[thing.lineage.name, cause] += group.sessions
            elif group.is_closing:
                self._tally(copy, [[group.target]], [], group.sessions)
                self.sessions_with_one += group.sessions

    def _is_cause(self, thing: Thing) -> bool:
        home = self._homes[thing]
        return home is not None and thing.id in self._lineages.profile(home).events

    def _thing(self, copy: Copy, event: str) -> Thing:
        thing = self._lineages.thing(*copy, event)
        if thing not in self._homes:
            self._homes[thing] = self._lineages.of(*copy).last_home(copy, event)
        return thing

    def _tally(
        self, copy: Copy, causes: Iterable[list[str]], confirmed: list[list[str]], times: int
    ) -> None:
        tallied: dict[tuple[Thing, ...], bool] = {}
        for cause in causes:
            things = tuple(dict.fromkeys(self._thing(copy, event) for event in cause))
            things = self._in_order.setdefault(frozenset(things), things)
            tallied[things] = tallied.get(things, False) or cause in confirmed
        for things, is_confirmed in tallied.items():
            self._counts[things] += times
            self._confirmed[things] += times * is_confirmed

    def commonest(self) -> list[Cause]:
        ranked, total = commonest(+self._counts), self._counts.total()
        running = accumulate(count for _, count in ranked)
        return [
            Cause(
                tree=things[0].lineage.name,
                events=[thing.id for thing in things],
                labels=list(map(self._label, things)),
                count=count,
                share=count / total,
                cumulative=so_far / total,
                confirmed=self._confirmed[things],
            )
            for (things, count), so_far in zip(ranked, running, strict=True)
        ]

    def missing(self) -> list[MissingCause]:
        return [MissingCause(*key, sessions) for key, sessions in commonest(self._missing)]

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
        counted_before, every = self._selection.counted_before, self._selection.sightings(group)
        new = [each for each in every if each.event not in counted_before.get(each.session, ())]
        for first in new[:1]:
            thing = self._thing(Copy(first.tree, first.tree_hash), first.event)
            counted = (each for each in new if each.confirmed is not None or self._is_cause(thing))
            if len(days := {each.session: each.day for each in counted}) > 1:
                yield Repeat(
                    asset=self._selection.asset_of(min(days, key=lambda s: (days[s], s))),
                    tree=thing.lineage.name,
                    event=thing.id,
                    label=self._label(thing),
                    sessions=len(days),
                    first=min(days.values()),
                    last=max(days.values()),
                    confirmed=len({each.session for each in new if each.confirmed}),
                )

    def _label(self, thing: Thing) -> str:
        """From the latest version of the tree that has it."""
        home = self._homes[thing]
        return self._tree(*home).label_of(thing.id) if home else one_line(thing.id)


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
