"""One step of looking ahead, for when too much is open to list the states.

Each step that is tried is priced with the sweep that would follow each of its outcomes, on the
same sample of cases.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from assistant.diagnosis.believing.knowledge import Cases
from assistant.diagnosis.strategies.fastest_fix.step_table import StepTable
from assistant.diagnosis.strategies.fastest_fix.sweep import TINY, Sweep, Sweeper
from assistant.diagnosis.weighing.belief import chances_of_faulty
from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Bools, Floats, Ints
from assistant.support import progress
from assistant.support.language import tr

_NEVER = np.iinfo(np.int32).max


def needed_repairs(model: CompiledTree, states: Bools, costs: Floats) -> Bools:
    """A cheap set of faults whose repair ends each failure, as result[case, event].

    Gate by gate, it takes the cheapest inputs that are enough. A shared event is priced once for
    each use, so the set may not be the very cheapest.
    """
    tree = model.tree
    price: dict[str, Floats] = {}
    chosen: dict[str, Bools] = {}
    for name in tree.under_top:
        if name in model.index:
            event = model.index[name]
            price[name] = states[:, event] * costs[event]
        elif name in tree.events:
            price[name] = np.full(len(states), np.inf if tree.events[name].house else 0.0)
        else:
            inputs = np.array([price[child] for child in tree.inputs[name]])
            to_clear = len(inputs) - tree.gates[name].threshold + 1
            chosen[name] = inputs > 0
            if to_clear < len(inputs):
                ranks = inputs.argsort(axis=0, kind="stable").argsort(axis=0)
                chosen[name] &= ranks < to_clear
            price[name] = np.where(chosen[name], inputs, 0).sum(axis=0)
    wanted = {name: np.zeros(len(states), dtype=bool) for name in tree.under_top}
    wanted[tree.top] = price[tree.top] > 0
    for gate in reversed(chosen):
        for child, is_chosen in zip(tree.inputs[gate], chosen[gate], strict=True):
            wanted[child] |= wanted[gate] & is_chosen
    return np.column_stack([wanted[event] for event in model.events])


def last_needed(model: CompiledTree, states: Bools, places: NDArray[np.int32]) -> NDArray[np.int32]:
    """If faults are repaired in order of places[row, event], the place at which the top clears.

    It is result[row, case], and −1 where the top does not hold. A place of −1 is repaired already.
    """
    tree, shape = model.tree, (len(places), len(states))
    # A gate's array is let go after its last use.
    uses = Counter(child for name in tree.used_gates for child in tree.inputs[name])
    ends: dict[str, NDArray[np.int32]] = {}

    def end_of(name: str) -> NDArray[np.int32]:
        if name in model.index:
            event = model.index[name]
            return np.multiply.outer(places[:, event] + 1, states[:, event])
        if name in tree.events:
            return np.full(shape, _NEVER if tree.events[name].house else 0, dtype=np.int32)
        uses[name] -= 1
        return ends[name] if uses[name] > 0 else ends.pop(name)

    for name in tree.under_top:
        if gate := tree.gates.get(name):
            inputs = map(end_of, gate.inputs)
            if gate.threshold in (1, len(gate.inputs)):
                join, end = np.maximum if gate.threshold == 1 else np.minimum, next(inputs).copy()
                for other in inputs:
                    join(end, other, out=end)
                ends[name] = end
            else:
                ends[name] = np.sort(list(inputs), axis=0)[-gate.threshold]
    return end_of(tree.top) - 1


_LEAST_VARIANCE = 1e-6
_BEYOND_REPAIR = 1e30


class _Branch(NamedTuple):
    """What may follow a step: the cases' unscaled `weights`, with some events `cleared`.

    It begins with the verification if there `may_be_a_fix`.
    """

    step: int
    weights: Floats
    sweep: Sweep
    may_be_a_fix: bool
    cleared: Sequence[int] = ()


class OneStep:
    def __init__(self, table: StepTable, cases: Cases) -> None:
        self._table, self._states, self._weights = table, cases.states, cases.weights
        model, self._sweeper = table.model, Sweeper(table)
        self._failing = model.holds(model.tree.top, cases.states)
        # Every listed fault in the sample, as its case and its event.
        listed = cases.states[:, : self._sweeper.events]
        self._case, self._event = np.nonzero(listed)
        costs = self._sweeper.hours_per_chance(cases.weights @ listed)
        costs = np.pad(costs, (0, len(model.leaks)), constant_values=_BEYOND_REPAIR)
        self._is_needed = needed_repairs(model, cases.states, costs)[self._case, self._event]

    def by_rule(self) -> list[int]:
        """The steps in the order of the sweep itself."""
        opening = self._sweep(self._table.verify, self._weights).opening
        return opening if self._failing.all() else [self._table.verify, *opening]

    def hours(self, tried: int) -> Floats:
        """For each step, the expected hours; infinite unless it is among the few that are tried."""
        table = self._table
        hours = np.full(len(table.steps), np.inf)
        branches = [branch for step in self._candidates(tried) for branch in self._branches(step)]
        if not branches:
            return hours
        places = np.array([branch.sweep.first for branch in branches], dtype=np.int32)
        # A cause that is not listed keeps the sweep going until it has been through all the others.
        places = np.pad(places, ((0, 0), (0, len(table.model.leaks))), "maximum")
        for place, branch in zip(places, branches, strict=True):
            place[list(branch.cleared)] = -1
            hours[branch.step] = table.with_panels[branch.step]
        progress.report(tr("Planning the job"), 0.5)
        ends = last_needed(table.model, self._states, places)
        for branch, place, end in zip(branches, places, ends, strict=True):
            hours[branch.step] += branch.weights @ self._swept(branch.sweep, place, end)
            if branch.may_be_a_fix:
                hours[branch.step] += branch.weights.sum() * table.costs[table.verify]
        return hours

    def _candidates(self, tried: int) -> list[int]:
        """The rule's first steps, the other way to deal with the very first, and the best tests."""
        table, sweeper = self._table, self._sweeper
        steps = self.by_rule()[:tried]
        for step in steps[: tried // 2]:
            if step < table.first_repair:
                steps.append(int(sweeper.remedy[table.model.index[table.checks[step]]]))
            elif step < table.verify:
                checks = sweeper.check[table.clears[step - table.first_repair]]
                steps += checks[checks >= 0][:3].tolist()
        tests = [step for step, name in enumerate(table.checks) if name not in table.model.index]
        alarms = chances_of_faulty(
            table.model, [table.checks[step] for step in tests], self._states
        )
        variance = alarms**2 @ self._weights - (alarms @ self._weights) ** 2
        best = np.argsort(-variance / np.sqrt(table.with_panels[tests]), kind="stable")[:tried]
        steps += (tests[test] for test in best if variance[test] > _LEAST_VARIANCE)
        return list(dict.fromkeys(steps))

    def _branches(self, step: int) -> list[_Branch]:
        table, weights = self._table, self._weights
        if step == table.verify:
            weights = weights * self._failing
            return [_Branch(step, weights, self._sweep(step, weights), may_be_a_fix=False)]
        if step >= table.first_repair:
            # Nobody sees whether a repair worked, so the same sweep follows either way.
            cleared = table.clears[step - table.first_repair]
            failure = table.failure[step - table.first_repair]
            sweep = self._sweep(step, weights, cleared, failure)
            return [
                _Branch(step, weights * (1 - failure), sweep, may_be_a_fix=True, cleared=cleared),
                _Branch(step, weights * failure, sweep, may_be_a_fix=True),
            ]
        faulty = chances_of_faulty(table.model, [table.checks[step]], self._states)[0]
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
        return self._sweeper.sweep(chances, needs + TINY * chances, ~self._table.needs[step])

    def _swept(self, sweep: Sweep, place: Ints, end: Ints) -> Floats:
        """For each case, the hours up to its `end`: the repairs on the way, and any going back."""
        case, event = self._case, self._event
        hours = np.where(end < 0, 0, sweep.reached[end])
        is_met = (place[event] >= 0) & (place[event] <= end[case])
        further = np.maximum(sweep.reached[sweep.second[event]] - hours[case], 0)
        each = sweep.extra[event] + self._is_needed * sweep.slip[event] * further
        return hours + np.bincount(case, is_met * each, len(end))
