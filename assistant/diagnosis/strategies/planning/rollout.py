"""Troubleshooting importance played out on many cases at once, after some forced opening checks.

It works on a list of the likeliest live cut sets. Cases that have given the same results so far
share one row of state, so the work grows with the decisions made and not with the cases.
"""

from dataclasses import replace

import numpy as np

from assistant import progress
from assistant.diagnosis.knowledge import Knowledge
from assistant.diagnosis.strategies.planning.problem import Problem, with_faults_found
from assistant.engine.nodes import Bools, Floats, Ints


class Rollouts:
    """`coverage` is the share of cases that the listed sets can explain. The rest are dropped."""

    def __init__(self, knowledge: Knowledge, problem: Problem, most_sets: int) -> None:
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
        covered = (lacking == 0).any(axis=1)
        self.coverage = float(problem.weights[covered].sum())
        weights = problem.weights[covered] / (self.coverage or 1)
        self.problem = replace(problem, results=problem.results[covered], weights=weights)
        self.work = 0

    def hours(self, openings: Ints) -> Floats:
        """The time to a cause as result[opening, case]; openings[opening, step] is a check."""
        problem, cases = self.problem, len(self.problem.weights)
        spent = np.zeros(len(openings) * cases)
        row = np.arange(len(spent))
        state, case = np.divmod(row, cases)
        opening = np.arange(len(openings))

        def each(values: Floats | Ints | Bools) -> Floats:
            return np.tile(values, (len(openings), 1))

        rank, missing = each(self._rank), each(self.members.sum(axis=1).astype(np.int16))
        weight = each(np.where(self.members, self._p, 1).prod(axis=1))
        unchecked = np.ones((len(openings), len(problem.hours)), dtype=bool)
        closed, faults = each(problem.panel_hours), np.zeros(len(openings))
        for step in range(len(problem.hours)):
            if not len(row):
                break
            progress.report("Looking ahead", 1 - len(row) / len(spent))
            self.work += rank.size + 4 * unchecked.size + 4 * len(row)
            cost = problem.hours + closed @ problem.needs.T
            if step < openings.shape[1]:
                check = openings[opening, step]
            else:
                check = self._by_importance(
                    rank, weight, cost[:, : problem.events], unchecked[:, : problem.events]
                )
            spent[row] += cost[np.arange(len(check)), check][state]
            branch = 2 * state + problem.results[case, check[state]]
            # A branch ends where a fault completes a set.
            last = (self._bears[check] & (missing == 1) & (rank >= 0)).any(axis=1) & (
                check < problem.events
            )
            going = np.bincount(branch, minlength=2 * len(check)) > 0
            going[1::2] &= ~last
            parent, faulty = np.divmod(np.flatnonzero(going), 2)
            kept = going[branch]
            row, case, state = row[kept], case[kept], (np.cumsum(going) - 1)[branch[kept]]
            check, opening = check[parent], opening[parent]
            rank, missing, weight, unchecked = (
                rank[parent],
                missing[parent],
                weight[parent],
                unchecked[parent],
            )
            closed = closed[parent] * ~problem.needs[check]
            unchecked[np.arange(len(check)), check] = False
            np.putmask(rank, self._ends[check] & (faulty == 0)[:, None], -np.inf)
            found = np.flatnonzero(faulty)
            faults = faults[parent] + faulty
            rank[found] += self._bears[check[found]] * 0.5 ** faults[found, None]
            found = found[check[found] < problem.events]
            holding = self._bears[check[found]]
            missing[found] -= holding
            weight[found] /= np.where(holding, self._p[check[found], None], 1)
        return spent.reshape(len(openings), cases)

    def _by_importance(self, rank: Floats, weight: Floats, cost: Floats, unchecked: Bools) -> Ints:
        focus = rank == rank.max(axis=1, keepdims=True)
        score = np.where(unchecked, (weight * focus) @ self.members / cost, -1)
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
