"""What the failures came of, which of those the trees lack, and which come back."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from assistant.insights.overview.ranking import MOST_ROWS, commonest
from assistant.logbook.lineage import Copy, Thing
from assistant.logbook.record import NO_DAY
from assistant.logbook.selection import FaultGroup, Selection, Toll
from assistant.search.rewording import gist
from assistant.support.text import one_line

_Things = tuple[Thing, ...]


@dataclass(frozen=True)
class Cause:
    """Of its `count`, a check has `confirmed` so many, and so many were `imported`. The others were
    shown by their repair. A job's downtime and cost are shared evenly among its causes.
    """

    tree: str
    events: list[str]
    labels: list[str]
    count: int
    share: float
    cumulative: float
    confirmed: int
    imported: int
    downtime_hours: float | None
    cost: float | None
    # Whether some of the downtime is.
    is_estimate: bool


@dataclass(frozen=True)
class Lack:
    """Of a tree's `sessions` with a known cause, so many `lacked` it in the tree as it was then."""

    tree: str
    sessions: int
    lacked: int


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
    first: str | None
    last: str | None
    confirmed: int
    imported: int


class Causes:
    """Each is counted under its latest name, whatever it was called in its sessions."""

    def __init__(self, selection: Selection) -> None:
        self._selection, self._lineages = selection, selection.lineages
        self._tree = cache(selection.tree)
        self._homes: dict[Thing, Copy | None] = {}
        self._in_order: dict[frozenset[Thing], _Things] = {}
        self._counts: Counter[_Things] = Counter()
        self._confirmed: Counter[_Things] = Counter()
        self._imported: Counter[_Things] = Counter()
        self._downtime: dict[_Things, float] = defaultdict(float)
        self._cost: dict[_Things, float] = defaultdict(float)
        self._estimated: set[_Things] = set()
        self._solved: Counter[Copy] = Counter()
        self._missing: Counter[tuple[str, str]] = Counter()
        groups = sorted(selection.causes(), key=lambda group: group.last_day, reverse=True)
        self.sessions_with_one = sum(group.sessions for group in groups if group.credited)
        for group in groups:
            copy = Copy(group.tree, group.tree_hash)
            self._solved[copy] += group.sessions
            tallied = self._tally(copy, group.credited, group.confirmed_causes, group.sessions)
            self._charge(tallied, group.toll)
            self._imported.update(dict.fromkeys(tallied, group.imported))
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
                self._charge(self._tally(copy, [[group.target]], [], group.sessions), group.toll)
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
    ) -> list[_Things]:
        tallied: dict[_Things, bool] = {}
        for cause in causes:
            things = tuple(dict.fromkeys(self._thing(copy, event) for event in cause))
            things = self._in_order.setdefault(frozenset(things), things)
            tallied[things] = tallied.get(things, False) or cause in confirmed
        for things, is_confirmed in tallied.items():
            self._counts[things] += times
            self._confirmed[things] += times * is_confirmed
        return list(tallied)

    def _charge(self, causes: list[_Things], toll: Toll) -> None:
        self._estimated.update(causes if toll.is_estimate else ())
        for sums, amount in zip((self._downtime, self._cost), toll[:2], strict=True):
            for things in causes if amount is not None else ():
                sums[things] += (amount or 0.0) / len(causes)

    def commonest(self) -> list[Cause]:
        return self._rows(commonest(+self._counts))

    def by_downtime(self) -> list[Cause]:
        return self._largest(self._downtime)

    def by_cost(self) -> list[Cause]:
        return self._largest(self._cost)

    def _largest(self, sums: dict[_Things, float]) -> list[Cause]:
        ranked = sorted((things for things in sums if sums[things]), key=lambda t: (-sums[t], t))
        return self._rows([(things, self._counts[things]) for things in ranked[:MOST_ROWS]])

    def _rows(self, ranked: list[tuple[_Things, int]]) -> list[Cause]:
        total = max(self._counts.total(), 1)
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
                imported=self._imported[things],
                downtime_hours=self._downtime.get(things),
                cost=self._cost.get(things),
                is_estimate=things in self._estimated,
            )
            for (things, count), so_far in zip(ranked, running, strict=True)
        ]

    def missing(self) -> list[MissingCause]:
        return [MissingCause(*key, sessions) for key, sessions in commonest(self._missing)]

    def lacks(self) -> list[Lack]:
        """A job that had no tree says nothing of this."""
        solved: Counter[str] = Counter()
        lacked: Counter[str] = Counter()
        unlisted = self._selection.unlisted()
        for copy in (each for each in {*self._solved, *unlisted} if not each.is_empty):
            named, with_no_other = unlisted.get(copy, (0, 0))
            name = self._lineages.of(*copy).latest.name
            solved[name] += self._solved[copy] + with_no_other
            lacked[name] += named
        rows = (Lack(name, max(solved[name], lacked[name]), lacked[name]) for name in solved)
        return sorted(rows, key=lambda row: (-row.lacked, row.tree))[:MOST_ROWS]

    def repeats(self) -> list[Repeat]:
        """A group's size is the most that it can come to, so only the largest are looked into."""
        found: list[Repeat] = []
        for group in self._selection.faults_seen_again():
            if len(found) >= MOST_ROWS and (group.sessions, group.last_day) <= _rank(found[-1]):
                break
            found += self._repeats_in(group)
            if len(found) >= MOST_ROWS:
                found = sorted(found, key=_rank, reverse=True)[:MOST_ROWS]
        return sorted(found, key=_rank, reverse=True)

    def _repeats_in(self, group: FaultGroup) -> Iterator[Repeat]:
        counted_before, every = self._selection.counted_before, self._selection.sightings(group)
        new = [each for each in every if each.event not in counted_before.get(each.session, ())]
        for first in new[:1]:
            thing = self._thing(Copy(first.tree, first.tree_hash), first.event)
            counted = (each for each in new if each.confirmed is not None or self._is_cause(thing))
            if len(days := {each.session: each.day for each in counted}) > 1:
                dates = [day for day in days.values() if day != NO_DAY]
                yield Repeat(
                    asset=self._selection.asset_named(group.asset_key),
                    tree=thing.lineage.name,
                    event=thing.id,
                    label=self._label(thing),
                    sessions=len(days),
                    first=min(dates, default=None),
                    last=max(dates, default=None),
                    confirmed=len({each.session for each in new if each.confirmed}),
                    imported=self._selection.imported_among(days),
                )

    def _label(self, thing: Thing) -> str:
        """From the latest version of the tree that has it."""
        home = self._homes[thing]
        return self._tree(*home).label_of(thing.id) if home else one_line(thing.id)


def _rank(repeat: Repeat) -> tuple[int, str]:
    return repeat.sessions, repeat.last or NO_DAY
