"""Figures over many sessions. docs/reference/history.md defines each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from assistant.engine.nodes import Floats
from assistant.insights.overview.breakdowns import Breakdowns, ByAsset, OfAsset, OfLocation, OfModel
from assistant.insights.overview.causes import Cause, Causes, Lack, MissingCause, Repeat
from assistant.insights.overview.ranking import MOST_ROWS, commonest
from assistant.logbook.history import Filter
from assistant.logbook.record import NO_DAY
from assistant.logbook.selection import MonthGroup, Selection, StateGroup, selected
from assistant.logbook.store import Logbook
from assistant.support.text import name_key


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
class OfMonth:
    month: str
    failures: int
    downtime_hours: float | None
    cost: float | None
    is_estimate: bool


@dataclass(frozen=True)
class PartUse:
    number: str
    quantity: float
    sessions: int


@dataclass(frozen=True)
class Waiting:
    """The `hours` are of those waits that are over, or whose length was given."""

    waited_for: str
    sessions: int
    hours: float | None


@dataclass(frozen=True)
class Technician:
    technician: str
    sessions: int
    working_hours: float
    # The sessions in which they have any working time, whoever those count for.
    timed: int
    first_time_fix: Proportion
    no_fault_found: Proportion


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
    imported: int
    planned: int
    undated: int
    # The imported breakdowns whose words nobody has matched to a cause yet.
    unmatched: int
    breakdowns: Breakdowns
    assets: list[OfAsset]
    models: list[OfModel]
    locations: list[OfLocation]
    months: list[OfMonth]
    causes_by_downtime: list[Cause]
    causes_by_cost: list[Cause]
    lacks: list[Lack]
    # By number, of those `parts` that were given a price.
    part_costs: dict[str, float]
    waits: list[Waiting]
    technicians: list[Technician]


def overview(logbook: Logbook, chosen: Filter, *, every_asset: bool = False) -> Overview:
    with selected(logbook, chosen) as selection:
        states, months = selection.states(), selection.by_month()
        diagnose, repair, trend = _times(months)
        causes, by_asset = Causes(selection), ByAsset(selection)
        parts, part_costs = _parts(selection)
        return Overview(
            sessions=_total(states),
            open=_total(state for state in states if state.outcome is None),
            deferred=_total(state for state in states if state.outcome == "deferred"),
            simulated=_total(state for state in states if state.simulated),
            with_cause=causes.sessions_with_one,
            diagnose=diagnose,
            repair=repair,
            first_time_fix=_first_time_fix(states),
            no_fault_found=_no_fault_found(states),
            trend=trend,
            causes=causes.commonest(),
            parts=parts,
            part_costs=part_costs,
            missing_causes=causes.missing(),
            repeats=causes.repeats(),
            needs_newer_version=_total(state for state in states if state.needs_newer_version),
            imported=_total(state for state in states if state.imported),
            planned=_total(state for state in states if state.outcome == "planned"),
            undated=sum(month.sessions for month in months if not _is_dated(month)),
            unmatched=selection.unmatched(),
            breakdowns=by_asset.in_all(),
            assets=by_asset.assets(None if every_asset else MOST_ROWS),
            models=by_asset.models(),
            locations=by_asset.locations(),
            months=[
                OfMonth(each.month, each.failures, *each.toll[:2], bool(each.toll.is_estimate))
                for each in filter(_is_dated, months)
                if each.failures
            ],
            causes_by_downtime=causes.by_downtime(),
            causes_by_cost=causes.by_cost(),
            lacks=causes.lacks(),
            waits=_waits(selection),
            technicians=_technicians(states, selection.shared_work()),
        )


def _total(states: Iterable[StateGroup]) -> int:
    return sum(state.sessions for state in states)


def _rate(those: Iterable[StateGroup], among: Iterable[StateGroup]) -> Proportion:
    count, sessions = _total(those), _total(among)
    return Proportion(count, sessions, count / sessions if sessions else None)


def _first_time_fix(states: Sequence[StateGroup]) -> Proportion:
    verified = [state for state in states if state.first_time_fix is not None]
    return _rate((state for state in verified if state.first_time_fix), verified)


def _no_fault_found(states: Sequence[StateGroup]) -> Proportion:
    ended = [state for state in states if state.outcome not in (None, "deferred", "planned")]
    return _rate((state for state in ended if state.outcome == "no-fault-found"), ended)


def _technicians(
    states: Iterable[StateGroup], shared: Iterable[tuple[str, dict[str, float]]]
) -> list[Technician]:
    """Planned work is left out, as everywhere. Each hour is theirs who worked it."""
    own: dict[str, list[StateGroup]] = defaultdict(list)
    for state in states:
        if state.technician and state.outcome != "planned":
            own[name_key(state.technician)].append(state)
    moved: dict[str, float] = defaultdict(float)
    helped: Counter[str] = Counter()
    for technician, others in shared:
        for name, hours in others.items():
            moved[name_key(technician)] -= hours
            moved[key := name_key(name)] += hours
            helped[key] += 1
            own[key] = own[key] or [StateGroup(name, None, None, 0, 0, 0, 0, 0, 0.0)]
    rows = (
        Technician(
            technician=max(theirs, key=lambda state: state.sessions).technician,
            sessions=_total(theirs),
            working_hours=sum(state.hours for state in theirs) + moved[key],
            timed=sum(state.timed for state in theirs) + helped[key],
            first_time_fix=_first_time_fix(theirs),
            no_fault_found=_no_fault_found(theirs),
        )
        for key, theirs in own.items()
    )
    return sorted(rows, key=lambda row: (-row.sessions, row.technician))[:MOST_ROWS]


def _is_dated(month: MonthGroup) -> bool:
    return not NO_DAY.startswith(month.month)


def _times(months: Sequence[MonthGroup]) -> tuple[Spread, Spread, list[Month]]:
    """The times to diagnose and to repair: in all, and by month."""
    trend = [
        Month(each.month, _spread(each.diagnose), _spread(each.repair))
        for each in filter(_is_dated, months)
        if len(each.diagnose) or len(each.repair)
    ]
    diagnose = np.concatenate([[], *(each.diagnose for each in months)])
    repair = np.concatenate([[], *(each.repair for each in months)])
    return _spread(diagnose), _spread(repair), trend


def _spread(hours: Floats) -> Spread:
    if not len(hours):
        return Spread(0, None, None)
    median, p90 = np.quantile(hours, [0.5, 0.9]).tolist()
    return Spread(len(hours), median, p90)


def _parts(selection: Selection) -> tuple[list[PartUse], dict[str, float]]:
    """A number is one part in any case, and is shown as it was most often typed."""
    quantities: dict[str, float] = defaultdict(int)
    costs: dict[str, float] = defaultdict(int)
    uses: dict[str, Counter[str]] = defaultdict(Counter)
    for parts, priced, sessions in selection.parts():
        for number, quantity in parts.items():
            quantities[key := name_key(number)] += quantity * sessions
            uses[key][number] += sessions
            if number in priced:
                costs[key] += priced[number] * sessions
    used = {
        key: PartUse(commonest(uses[key])[0][0], quantities[key], uses[key].total())
        for key in sorted(quantities, key=lambda key: (-quantities[key], key))[:MOST_ROWS]
    }
    return [*used.values()], {used[key].number: costs[key] for key in used if key in costs}


def _waits(selection: Selection) -> list[Waiting]:
    hours: dict[str, float] = defaultdict(float)
    waits: dict[str, Counter[str]] = defaultdict(Counter)
    for waited, sessions in selection.waits():
        for what, length in waited.items():
            waits[key := name_key(what)][what] += sessions
            if length is not None:
                hours[key] += length * sessions
    longest = sorted(waits, key=lambda key: (-hours.get(key, 0), -waits[key].total(), key))
    return [
        Waiting(commonest(waits[key])[0][0], waits[key].total(), hours.get(key))
        for key in longest[:MOST_ROWS]
    ]
