"""One symptom of a chart, whose cause may not be listed, solved the plain way.

There is one fault. Where it is not listed, the job ends once every cause is ruled out or replaced.
Where it is, the job ends only when the equipment works. Parts count as the hours that cost as much.
"""

from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from scripts.plain_solver import Outcome, PlainSolver, Step, Vector


class Cause(NamedTuple):
    """`share` is of the listed cases, and `repair` has the part in it."""

    share: float
    check: float
    repair: float
    miss: float = 0.0
    false_alarm: float = 0.0
    success: float = 1.0


def least_hours(causes: dict[str, Cause], unlisted: float, verify: float) -> float:
    """The exact optimum where nothing errs, by recursion over the causes still open."""

    @cache
    def least(left: frozenset[str]) -> float:
        reach = unlisted + (1 - unlisted) * sum(causes[name].share for name in left)

        def beginning_with(name: str) -> float:
            cause = causes[name]
            mending = cause.repair + verify
            checked = reach * cause.check + (1 - unlisted) * cause.share * mending
            return min(checked, reach * mending) + least(left - {name})

        return min(map(beginning_with, left), default=0.0)

    return least(frozenset(causes))


class _Unlisted(NamedTuple):
    """A job with no listed cause: what it has yet to try, and whether a repair awaits its test."""

    untried: frozenset[str]
    untested: bool


class PlainChartSolver(PlainSolver):
    """A state is a listed cause, "" once that is mended, or how far an unlisted job has come."""

    def __init__(self, causes: dict[str, Cause], unlisted: float, verify: float, top: str) -> None:
        subsets = (c for size in range(len(causes) + 1) for c in combinations(causes, size))
        going = [_Unlisted(frozenset(c), untested) for c in subsets for untested in (False, True)]
        self._states: list[str | _Unlisted] = [*causes, "", *going[1:]]
        self._number = {state: place for place, state in enumerate(self._states)}
        self.start = np.zeros(len(self._states))
        self.start[: len(causes)] = [(1 - unlisted) * cause.share for cause in causes.values()]
        self.start[self._number[_Unlisted(frozenset(causes), False)]] = unlisted
        self.hours, self.outcomes = {}, {}
        for name, cause in causes.items():
            self._add_cause(name, cause)
        tested = [
            s._replace(untested=False) if isinstance(s, _Unlisted) else s for s in self._states
        ]
        fails = np.array([state != "" for state in self._states], dtype=float)
        self._add_step(
            ("verify", top), verify, self._outcome("still-failing", 0 * fails, fails, tested)
        )
        self.plans = self._repair_everything()[None]

    def has_untried(self, weights: Vector) -> bool:
        """Whether an unlisted job would still be going on."""
        return bool(weights[self._number[""] + 1 :].any())

    def _add_cause(self, name: str, cause: Cause) -> None:
        def tried(state: str | _Unlisted, *, repaired: bool) -> str | _Unlisted:
            if isinstance(state, _Unlisted):
                return _Unlisted(state.untried - {name}, state.untested or repaired)
            return "" if repaired and state == name else state

        is_it = np.array([state == name for state in self._states])
        faulty, nothing = np.where(is_it, 1 - cause.miss, cause.false_alarm), np.zeros(len(is_it))
        works = np.where(is_it, cause.success, 1.0)
        checked, repaired = ([tried(s, repaired=r) for s in self._states] for r in (False, True))
        self._add_step(
            ("check", name),
            cause.check,
            self._outcome("faulty", faulty, nothing, self._states),
            self._outcome("ok", nothing, 1 - faulty, checked),
        )
        self._add_step(
            ("repair", name), cause.repair, self._outcome("done", 1 - works, works, repaired)
        )

    def _add_step(self, step: Step, hours: float, *outcomes: Outcome) -> None:
        self.hours[step], self.outcomes[step] = hours, list(outcomes)

    def _outcome(
        self, name: str, stays: Vector, moves: Vector, lands: list[str | _Unlisted]
    ) -> Outcome:
        """A job that has ended lands nowhere."""
        goes_on = np.array([state in self._number for state in lands])
        return Outcome(
            name, stays, moves * goes_on, np.array([self._number.get(s, 0) for s in lands])
        )
