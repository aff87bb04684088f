"""Choosing how to look ahead, within a fixed amount of work: equal evidence gives equal advice."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from assistant.diagnosis.believing.evidence import Evidence
from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.believing.unlisted import with_unlisted
from assistant.diagnosis.strategies import ROUNDING, importance
from assistant.diagnosis.strategies.lookahead.exact import best_after_each
from assistant.diagnosis.strategies.lookahead.problem import problem_of, scope_of
from assistant.diagnosis.strategies.lookahead.rollout import Rollouts
from assistant.engine.nodes import Bools, Floats, Ints


@dataclass(frozen=True)
class Effort:
    """The limits of the search. `work` counts array cells."""

    exact_checks: int = 14
    listed_events: int = 14
    draws: int = 1000
    most_sets: int = 400
    most_events: int = 150
    work: int = 6_000_000


@dataclass(frozen=True)
class SearchPlan:
    """`basis` says how sure the order is. The hours are None if skipped checks matter."""

    checks: tuple[str, ...]
    basis: Literal["optimal", "estimated", "importance"]
    expected_hours: float | None = None
    importance_hours: float | None = None

    @property
    def saving(self) -> float:
        return max((self.importance_hours or 0) - (self.expected_hours or 0), 0)


EFFORT = Effort()

# Rollouts that miss more of the cases than this would plan for the wrong failure.
_LEAST_COVERAGE = 0.8
_LEAST_CANDIDATES = 4
_BEAM = 4
_EXACT_SETS = 4000


@lru_cache(maxsize=4096)
def plan_for(evidence: Evidence, avoid: frozenset[str], effort: Effort = EFFORT) -> SearchPlan:
    knowledge = Knowledge(evidence)
    by_rule = importance.order(knowledge, avoid)
    fallback = SearchPlan(tuple(by_rule), "importance")
    suspects = knowledge.suspects.sum()
    if suspects > effort.most_events or (knowledge.model.large and suspects > effort.listed_events):
        return fallback
    scope = scope_of(knowledge, avoid)
    checks = scope.checks
    if len(scope.uncertain) > effort.most_events or by_rule[0] not in checks:
        return fallback
    # Every state of the leaks is listed too, and the first is allowed for.
    unknown = len(scope.uncertain) + len(with_unlisted(evidence).model.leaks[1:])
    exact = unknown + len(scope.tests) <= effort.exact_checks
    listed = exact or unknown <= effort.listed_events
    problem = problem_of(knowledge, scope, avoid, 0 if listed else effort.draws)
    rollouts = Rollouts(knowledge, problem, _EXACT_SETS if listed else effort.most_sets)
    if rollouts.coverage < _LEAST_COVERAGE or not problem.listed.any():
        return fallback
    usual = checks.index(by_rule[0])
    base = rollouts.hours(np.array([[usual]]))[0]
    allowed = np.array([check not in avoid for check in checks])
    if exact:
        values = np.where(allowed, best_after_each(knowledge, problem), np.inf)
    else:
        values = _estimated(rollouts, _shortlist(rollouts, usual, allowed), base, effort)
    # The rule's own choice wins a tie; the rest of a tie goes in file order.
    values[usual] *= 1 - ROUNDING
    ranked = np.argsort(np.round(values / values.min(), 11), kind="stable")
    tests = zip(scope.tests, problem.results.T[problem.events :], strict=True)
    telling = (test for test, seen in tests if seen.any() != seen.all())
    useful = {checks[ranked[0]], *telling, *knowledge.model.names(knowledge.suspects.nonzero()[0])}
    order = [checks[c] for c in ranked if values[c] < np.inf and checks[c] in useful]
    chance = float(problem.weights @ problem.results[:, ranked[0]])
    order = _as_they_follow(knowledge, order, first_is_likely=chance >= 0.5)
    order += (check for check in by_rule if check not in order)
    if avoid.intersection(checks):
        return SearchPlan(tuple(order), "estimated")
    hours = float(values.min()), float(base @ rollouts.problem.weights)
    return SearchPlan(tuple(order), "optimal" if exact else "estimated", *hours)


def _as_they_follow(knowledge: Knowledge, order: list[str], *, first_is_likely: bool) -> list[str]:
    """A quick check wastes little even where it is beside the point, so by time alone it would
    stand second. People read a list as what comes next. So only checks that bear on the faults
    found follow the first, and ahead of the others those that matter after its likelier result.
    """
    model, detections = knowledge.model, knowledge.tree.detections
    in_focus = set(model.names(np.flatnonzero(knowledge.levels[-1].sets.members())))

    def covered(check: str) -> set[str]:
        return in_focus.intersection(detections.get(check) or model.events_under(check))

    first, *rest = order
    then = covered(first) if first_is_likely else in_focus - covered(first)
    return [first, *sorted(filter(covered, rest), key=lambda check: not covered(check) & then)]


def _shortlist(rollouts: Rollouts, usual: int, allowed: Bools) -> Ints:
    """The rule's choice; then in turn the tests that split best and the events that find most."""
    problem = rollouts.problem
    chance = problem.weights @ problem.results
    # A panel is shared, so a check is charged for only a part of it.
    cost = problem.hours + problem.needs @ (
        problem.panel_hours / np.maximum(problem.needs.sum(axis=0), 1)
    )
    is_test = np.arange(len(chance)) >= problem.events
    promise = np.where(is_test, chance * (1 - chance) / np.sqrt(cost), chance / cost)
    turn = np.zeros(len(chance))
    for kind in (is_test, ~is_test):
        turn[kind] = np.argsort(np.argsort(-promise[kind], kind="stable"))
    turn[usual] = -1
    ranked = np.argsort(turn - 0.5 * is_test, kind="stable")
    shortlist: Ints = ranked[(allowed & (promise > 0))[ranked] | (ranked == usual)]
    return shortlist


def _estimated(rollouts: Rollouts, candidates: Ints, base: Floats, effort: Effort) -> Floats:
    """Try each candidate and then follow the rule; with work to spare, try second checks."""
    problem, each = rollouts.problem, rollouts.work
    weights = problem.weights
    candidates = candidates[: max(effort.work // each, _LEAST_CANDIDATES)]
    hours = np.vstack([base, rollouts.hours(candidates[1:, None])])
    ranked = np.argsort(hours @ weights, kind="stable")
    seconds = ranked[: max(effort.work - rollouts.work, 0) // (each * _BEAM)]
    for first in ranked[:_BEAM] if len(seconds) > 1 else ():
        pairs = np.array(
            [(candidates[first], candidates[second]) for second in seconds if second != first]
        )
        sequels = np.vstack([hours[first], rollouts.hours(pairs)])
        faulty = problem.results[:, candidates[first]]
        for outcome in (faulty, ~faulty):
            cautious = _cautious(sequels[:, outcome], weights[outcome], problem.draws)
            hours[first, outcome] = sequels[cautious.argmin(), outcome]
    values = np.full(len(problem.hours), np.inf)
    values[candidates] = _cautious(hours, weights, problem.draws)
    return values


def _cautious(hours: Floats, weights: Floats, draws: int) -> Floats:
    """Mean times. From a sample, each gains the standard error of its gap to the first."""
    means: Floats = hours @ weights
    if draws:
        variance = np.maximum((hours - hours[0]) ** 2 @ weights - (means - means[0]) ** 2, 0)
        means += np.sqrt(variance / draws)
    return means
