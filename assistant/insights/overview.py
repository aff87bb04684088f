"""Figures over many sessions. docs/review.md defines each."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from assistant.engine.nodes import Floats
from assistant.insights.causes import Cause, Causes, MissingCause, Repeat, commonest
from assistant.logbook.history import Filter
from assistant.logbook.selection import Selection, StateGroup, selected
from assistant.logbook.store import Logbook
from assistant.support.text import name_key


@dataclass(frozen=True)
class Spread:
    sessions: int
    median_hours: float | None
    p90_hours: float | None


@dataclass(frozen=True)
class Rate:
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
    first_time_fix: Rate
    no_fault_found: Rate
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


def _rate(those: Iterable[StateGroup], among: Iterable[StateGroup]) -> Rate:
    count, sessions = _total(those), _total(among)
    return Rate(count, sessions, count / sessions if sessions else None)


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
