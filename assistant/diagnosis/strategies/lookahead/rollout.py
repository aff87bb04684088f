"""Troubleshooting importance played out on many cases at once, after some forced opening checks.

It works on a list of the likeliest live cut sets. Cases that have given the same results so far
share one row of state, so the work grows with the decisions made and not with the cases.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.strategies.lookahead.problem import SearchProblem, with_faults_found
from assistant.engine.nodes import Bools, Floats, Ints
from assistant.support import progress
from assistant.support.language import tr


class _States(NamedTuple):
    """A row for each run of results that some case has given so far."""

    opening: Ints
    rank: Floats  # [state, set]; minus infinity once the set is ruled out
    missing: Ints  # [state, set]: how many of its members are still to be found
    weight: Floats  # [state, set]: the probability of those
    unchecked: Bools  # [state, check]
    closed: Floats  # [state, panel]: the hours to open it, or 0 once it is open
    faults: Floats

    def copies_of(self, rows: Ints) -> "_States":
        return _States._make(values[rows] for values in self)


class _Runs(NamedTuple):
    """The pairs of an opening and a case that have not reached a cause: where each one's time
    goes in the result, its case, and its row of state.
    """

    place: Ints
    case: Ints
    state: Ints


class Rollouts:
    """`coverage` is the share of cases that its sets can explain, or that no set at all could.
    The rest are dropped.
    """

    def __init__(self, knowledge: Knowledge, problem: SearchProblem, most_sets: int) -> None:
        model, scope = knowledge.model, problem.scope
        levels = knowledge.levels if knowledge.live.count > most_sets else knowledge.levels[:1]
        share = most_sets // len(levels)
        sets = list(
            dict.fromkeys(s for level in levels for s in level.sets.likeliest(knowledge.p, share))
        )
        whole = np.zeros((len(sets), len(model.events)), dtype=bool)
        for row, members in zip(whole, sets, strict=True):
            row[list(members)] = True
        columns = model.indices(scope.events)
        self.members = whole[:, columns]
        self._p = knowledge.p[columns]
        self._counts = self.members.astype(np.float32)
        # bears[check, set]: the set holds the event, or makes the test true.
        self._bears = np.vstack(
            [self.members.T, *(model.holds(test, whole) for test in scope.tests)]
        )
        completed = with_faults_found(knowledge, scope.events, self.members)
        self._ends = np.vstack(
            [self.members.T, *(model.holds(test, completed) for test in scope.tests)]
        )
        # The focus is the live sets of highest rank. Each fault adds half as much as the last.
        self._rank = np.zeros(len(sets))
        for fault in knowledge.narrowing:
            self._rank = 2 * self._rank + model.holds(fault, whole)
            self._rank = np.unique(self._rank, return_inverse=True)[1].astype(float)
        lacking = ~problem.results[:, : problem.events] @ self._counts.T
        covered = (lacking == 0).any(axis=1) | ~problem.listed
        self.coverage = float(problem.weights[covered].sum())
        weights = problem.weights[covered] / (self.coverage or 1)
        self.problem = replace(
            problem,
            results=problem.results[covered],
            weights=weights,
            listed=problem.listed[covered],
        )
        self.work = 0

    def hours(self, openings: Ints) -> Floats:
        """The time to a cause as result[opening, case]; openings[opening, step] is a check."""
        problem, cases = self.problem, len(self.problem.weights)
        spent = np.zeros(len(openings) * cases)
        places = np.arange(len(spent))
        runs = _Runs(places, case=places % cases, state=places // cases)
        states = self._at_the_start(len(openings))
        for step in range(len(problem.hours)):
            if not len(runs.place):
                break
            progress.report(tr("Looking ahead"), 1 - len(runs.place) / len(spent))
            self.work += states.rank.size + 4 * states.unchecked.size + 4 * len(runs.place)
            cost = problem.hours + states.closed @ problem.needs.T
            forced = step < openings.shape[1]
            check = openings[states.opening, step] if forced else self._by_importance(states, cost)
            spent[runs.place] += cost[np.arange(len(check)), check][runs.state]
            runs, parent, faulty = self._branched(runs, states, check)
            states = self._after(states.copies_of(parent), check[parent], faulty)
        return spent.reshape(len(openings), cases)

    def _at_the_start(self, openings: int) -> _States:
        def each(values: Floats | Ints) -> Any:
            return np.tile(values, (openings, 1))

        return _States(
            opening=np.arange(openings),
            rank=each(self._rank),
            missing=each(self.members.sum(axis=1).astype(np.int16)),
            weight=each(np.where(self.members, self._p, 1).prod(axis=1)),
            unchecked=np.ones((openings, len(self.problem.hours)), dtype=bool),
            closed=each(self.problem.panel_hours),
            faults=np.zeros(openings),
        )

    def _branched(self, runs: _Runs, states: _States, check: Ints) -> tuple[_Runs, Ints, Ints]:
        """Split each state by its check's result. Returns the runs that go on, and for each new
        state its parent and whether the result was faulty.
        """
        branch = 2 * runs.state + self.problem.results[runs.case, check[runs.state]]
        completes_a_set = self._bears[check] & (states.missing == 1) & (states.rank >= 0)
        ends_if_faulty = completes_a_set.any(axis=1) & (check < self.problem.events)
        going = np.bincount(branch, minlength=2 * len(check)) > 0
        going[1::2] &= ~ends_if_faulty
        if not self.problem.listed.all():
            going[::2] &= ((states.rank >= 0) & ~self._ends[check]).any(axis=1)
        parent, faulty = np.divmod(np.flatnonzero(going), 2)
        kept, renumbered = going[branch], np.cumsum(going) - 1
        return _Runs(runs.place[kept], runs.case[kept], renumbered[branch[kept]]), parent, faulty

    def _after(self, states: _States, check: Ints, faulty: Ints) -> _States:
        """Enter each state's result, in place."""
        states.closed[self.problem.needs[check]] = 0
        states.unchecked[np.arange(len(check)), check] = False
        np.putmask(states.rank, self._ends[check] & (faulty == 0)[:, None], -np.inf)
        found = np.flatnonzero(faulty)
        states.faults[found] += 1
        states.rank[found] += self._bears[check[found]] * 0.5 ** states.faults[found, None]
        found = found[check[found] < self.problem.events]
        holding = self._bears[check[found]]
        states.missing[found] -= holding
        states.weight[found] /= np.where(holding, self._p[check[found], None], 1)
        return states

    def _by_importance(self, states: _States, cost: Floats) -> Ints:
        cost, unchecked = cost[:, : self.problem.events], states.unchecked[:, : self.problem.events]
        focus = states.rank == states.rank.max(axis=1, keepdims=True)
        score = np.where(unchecked, (states.weight * focus) @ self.members / cost, -1)
        choice: Ints = score.argmax(axis=1)
        doubted = np.arange(len(choice))
        events = np.arange(cost.shape[1])
        # The best score wins if it leads some set: one in focus with no quicker member.
        while len(doubted):
            chosen, times = choice[doubted], cost[doubted]
            own = times[np.arange(len(chosen)), chosen][:, None]
            quicker = unchecked[doubted] & (
                (times < own) | ((times == own) & (events < chosen[:, None]))
            )
            led = (
                focus[doubted]
                & self._bears[chosen]
                & (quicker.astype(np.float32) @ self._counts.T == 0)
            )
            doubted = doubted[~led.any(axis=1) & (score[doubted, chosen] > 0)]
            score[doubted, choice[doubted]] = -0.5
            choice[doubted] = score[doubted].argmax(axis=1)
        return choice
