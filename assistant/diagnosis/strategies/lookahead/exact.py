"""The optimal plan, by dynamic programming over every state of knowledge.

V(K) = min over checks c of [cost(c) + Σ P(result | K) · V(K and result)], and 0 once a cause is
seen, or no listed one is left. A state is a number in base 3, with a digit for each check: 0 OK,
1 faulty, 2 not made. The table holds U = P(K) · V(K), which turns the recursion into sums, a whole
layer of states at a time.
"""

import numpy as np
from numpy.typing import NDArray

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.strategies.lookahead.problem import SearchProblem, with_faults_found
from assistant.engine.nodes import Bools, Floats
from assistant.support import progress
from assistant.support.language import tr


def best_after_each(knowledge: Knowledge, problem: SearchProblem) -> Floats:
    """The least expected time, for each choice of the first check."""
    checks = len(problem.hours)
    bits = 1 << np.arange(checks)
    table = listed = _state_probabilities(problem, problem.weights)
    if not problem.listed.all():
        listed = _state_probabilities(problem, problem.weights * problem.listed)
    states = np.flatnonzero((listed > 0) & ~_cause_seen(knowledge, problem))
    made = _masks(checks, digits=(1, 1, 0))[states]
    order = np.argsort(np.bitwise_count(made), kind="stable")
    states, made = states[order], made[order]
    chances = table[states]
    table[:] = 0
    starts = np.searchsorted(np.bitwise_count(made), np.arange(checks + 2))
    closed = (np.arange(1 << checks)[:, None] & (bits @ problem.needs)) == 0
    cost = problem.hours[:, None] + (problem.needs * problem.panel_hours) @ closed.T
    first = np.zeros(checks)
    for depth in reversed(range(checks)):
        progress.report(tr("Looking ahead"), 1 - depth / checks)
        layer = slice(starts[depth], starts[depth + 1])
        here, done, chance = states[layer], made[layer], chances[layer]
        best = np.full(len(here), np.inf)
        for check in range(checks):
            able = np.flatnonzero((done & (1 << check)) == 0)
            faulty = here[able] - 3**check
            value = (
                cost[check][done[able]] * chance[able] + table[faulty] + table[faulty - 3**check]
            )
            best[able] = np.minimum(best[able], value)
            if not depth:
                first[check] = value[0]
        table[here] = best
    return first


def _state_probabilities(problem: SearchProblem, weights: Floats) -> Floats:
    checks = len(problem.hours)
    table = np.zeros(1 << checks)
    np.add.at(table, problem.results @ (1 << np.arange(checks)), weights)
    for check in range(checks):
        known = table.reshape(-1, 2, 3**check)
        wider = np.empty((len(known), 3, 3**check))
        wider[:, :2] = known
        np.add(known[:, 0], known[:, 1], out=wider[:, 2])
        table = wider.ravel()
    return table


def _masks(checks: int, digits: tuple[int, int, int]) -> NDArray[np.uint16]:
    """For each state, a bit for each check, set according to its digit."""
    masks = np.zeros(1, dtype=np.uint16)
    for check in range(checks):
        masks = np.concatenate([masks | np.uint16(digit << check) for digit in digits])
    return masks


def _cause_seen(knowledge: Knowledge, problem: SearchProblem) -> Bools:
    events = problem.events
    faults = (np.arange(1 << events)[:, None] >> np.arange(events) & 1).astype(bool)
    seen = with_faults_found(knowledge, problem.scope.events, faults)
    confirmed = knowledge.model.holds(knowledge.tree.top, seen)[_masks(events, digits=(0, 1, 0))]
    return np.tile(confirmed, 3 ** len(problem.scope.tests))
