"""One step of looking ahead, for when too much is open to list the states.

Each step that is tried is priced with the sweep that would follow each of its outcomes, on the
same sample of cases.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from assistant.diagnosis.cases import Cases
from assistant.diagnosis.strategies.fastest_fix.cures import last_needed, needed_repairs
from assistant.diagnosis.strategies.fastest_fix.moves import Moves, chances_of_faulty
from assistant.diagnosis.strategies.fastest_fix.sweep import TINY, Sweep, Sweeper
from assistant.engine.nodes import Floats, Ints
from assistant.support import progress
from assistant.support.language import tr

_LEAST_VARIANCE = 1e-6
_BEYOND_REPAIR = 1e30


class _Branch(NamedTuple):
    """What may follow a step: the cases' unscaled `weights`, with some events `cleared`.

    It begins with the functional test if there `may_be_a_fix`.
    """

    step: int
    weights: Floats
    sweep: Sweep
    may_be_a_fix: bool
    cleared: Sequence[int] = ()


class OneStep:
    def __init__(self, moves: Moves, cases: Cases) -> None:
        self._moves, self._states, self._weights = moves, cases.states, cases.weights
        model, self._sweeper = moves.model, Sweeper(moves)
        self._failing = model.holds(model.tree.top, cases.states)
        # Every listed fault in the sample, as its case and its event.
        listed = cases.states[:, : self._sweeper.events]
        self._case, self._event = np.nonzero(listed)
        costs = self._sweeper.hours_per_chance(cases.weights @ listed)
        costs = np.pad(costs, (0, len(model.leaks)), constant_values=_BEYOND_REPAIR)
        self._is_needed = needed_repairs(model, cases.states, costs)[self._case, self._event]

    def by_rule(self) -> list[int]:
        """The steps in the order of the sweep itself."""
        opening = self._sweep(self._moves.verify, self._weights).opening
        return opening if self._failing.all() else [self._moves.verify, *opening]

    def hours(self, tried: int) -> Floats:
        """For each step, the expected hours; infinite unless it is among the few that are tried."""
        moves = self._moves
        hours = np.full(len(moves.steps), np.inf)
        branches = [branch for step in self._candidates(tried) for branch in self._branches(step)]
        if not branches:
            return hours
        places = np.array([branch.sweep.first for branch in branches], dtype=np.int32)
        # A cause that is not listed keeps the sweep going until it has been through all the others.
        places = np.pad(places, ((0, 0), (0, len(moves.model.leaks))), "maximum")
        for place, branch in zip(places, branches, strict=True):
            place[list(branch.cleared)] = -1
            hours[branch.step] = moves.with_access[branch.step]
        progress.report(tr("Planning the job"), 0.5)
        ends = last_needed(moves.model, self._states, places)
        for branch, place, end in zip(branches, places, ends, strict=True):
            hours[branch.step] += branch.weights @ self._swept(branch.sweep, place, end)
            if branch.may_be_a_fix:
                hours[branch.step] += branch.weights.sum() * moves.costs[moves.verify]
        return hours

    def _candidates(self, tried: int) -> list[int]:
        """The rule's first steps, the other way to deal with the very first, and the best tests."""
        moves, sweeper = self._moves, self._sweeper
        steps = self.by_rule()[:tried]
        for step in steps[: tried // 2]:
            if step < moves.first_repair:
                steps.append(int(sweeper.remedy[moves.model.index[moves.checks[step]]]))
            elif step < moves.verify:
                checks = sweeper.check[moves.clears[step - moves.first_repair]]
                steps += checks[checks >= 0][:3].tolist()
        tests = [step for step, name in enumerate(moves.checks) if name not in moves.model.index]
        alarms = chances_of_faulty(
            moves.model, [moves.checks[step] for step in tests], self._states
        )
        variance = alarms**2 @ self._weights - (alarms @ self._weights) ** 2
        best = np.argsort(-variance / np.sqrt(moves.with_access[tests]), kind="stable")[:tried]
        steps += (tests[test] for test in best if variance[test] > _LEAST_VARIANCE)
        return list(dict.fromkeys(steps))

    def _branches(self, step: int) -> list[_Branch]:
        moves, weights = self._moves, self._weights
        if step == moves.verify:
            weights = weights * self._failing
            return [_Branch(step, weights, self._sweep(step, weights), may_be_a_fix=False)]
        if step >= moves.first_repair:
            # Nobody sees whether a repair worked, so the same sweep follows either way.
            cleared = moves.clears[step - moves.first_repair]
            failure = moves.failure[step - moves.first_repair]
            sweep = self._sweep(step, weights, cleared, failure)
            return [
                _Branch(step, weights * (1 - failure), sweep, may_be_a_fix=True, cleared=cleared),
                _Branch(step, weights * failure, sweep, may_be_a_fix=True),
            ]
        faulty = chances_of_faulty(moves.model, [moves.checks[step]], self._states)[0]
        if np.ptp(faulty) < TINY:
            return []
        return [
            _Branch(step, part, self._sweep(step, part), bool(part[~self._failing].any()))
            for part in (weights * faulty, weights * (1 - faulty))
        ]

    def _sweep(
        self, step: int, weights: Floats, cleared: Sequence[int] = (), failure: float = 1.0
    ) -> Sweep:
        weights = weights * self._failing
        by_fault = (weights / (weights.sum() or 1))[self._case]
        events = self._sweeper.events
        chances = np.bincount(self._event, by_fault, events).astype(float)
        chances[list(cleared)] *= failure
        needs = np.bincount(self._event, by_fault * self._is_needed, events).astype(float)
        needs[list(cleared)] *= failure
        return self._sweeper.sweep(chances, needs + TINY * chances, ~self._moves.needs[step])

    def _swept(self, sweep: Sweep, place: Ints, end: Ints) -> Floats:
        """For each case, the hours up to its `end`: the repairs on the way, and any going back."""
        case, event = self._case, self._event
        hours = np.where(end < 0, 0, sweep.reached[end])
        is_met = (place[event] >= 0) & (place[event] <= end[case])
        further = np.maximum(sweep.reached[sweep.second[event]] - hours[case], 0)
        each = sweep.extra[event] + self._is_needed * sweep.slip[event] * further
        return hours + np.bincount(case, is_met * each, len(end))
