"""What is left of a diagnosis, as the arrays that the planners work on."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from assistant.diagnosis.believing.knowledge import Knowledge, tallied
from assistant.diagnosis.believing.unlisted import believing_with_unlisted
from assistant.engine.compiled import CompiledTree
from assistant.engine.leaks import fails_without
from assistant.engine.nodes import Bools, Floats

# A skipped check stays in the problem as a last resort, at this many times the cost of all others.
_SKIP_PENALTY = 20


@dataclass(frozen=True)
class OpenChecks:
    """The events whose state still matters, and the checks that could tell something about them."""

    uncertain: list[int]
    events: list[str]
    tests: list[str]

    @property
    def checks(self) -> list[str]:
        return [*self.events, *self.tests]


def scope_of(knowledge: Knowledge, avoid: Collection[str]) -> OpenChecks:
    """The suspects, and whatever is tied to them through a test or a gate's result."""
    model, evidence = knowledge.model, knowledge.evidence
    faulty = set(evidence.faults)
    working, _ = knowledge.cleared_by_results
    unknown = set(model.events) - set(evidence.event_results) - working - knowledge.beside_the_point

    def undecided(gate: str, repaired: frozenset[str]) -> set[str]:
        """The unknown events under a gate, unless the results so far settle it either way."""
        settled = gate in model.failing(faulty - repaired) or gate not in model.failing(
            (faulty | unknown) - repaired
        )
        return set() if settled else unknown & model.events_under(gate) - repaired

    matters = unknown.intersection(model.names(np.flatnonzero(knowledge.suspects)))
    open_tests = (
        t for t in knowledge.tree.measurable_gates if t not in avoid and evidence.result(t) is None
    )
    under = {test: undecided(test, evidence.repaired) for test in open_tests}
    groups = [*under.values(), *(undecided(c.gate, c.repaired) for c in evidence.gate_results)]
    while linked := [events for events in groups if events & matters and events - matters]:
        matters.update(*linked)
    uncertain = sorted(model.indices(matters))
    events = [event for event in model.names(uncertain) if event not in evidence.repaired]
    return OpenChecks(uncertain, events, [test for test, below in under.items() if below & matters])


@dataclass(frozen=True)
class SearchProblem:
    """Checks are numbered as in the scope: events, then tests. A case is one way things may be."""

    scope: OpenChecks
    hours: Floats
    needs: Bools  # [check, panel], for the panels that are still closed
    panel_hours: Floats
    results: Bools  # [case, check]: whether the check would find a fault
    weights: Floats
    draws: int
    listed: Bools  # [case]: whether the search can end at a listed cause

    @property
    def events(self) -> int:
        return len(self.scope.events)


def problem_of(
    knowledge: Knowledge, scope: OpenChecks, avoid: Collection[str], draws: int
) -> SearchProblem:
    """With no `draws`, every case is listed."""
    tree, checks, leaky = knowledge.tree, scope.checks, believing_with_unlisted(knowledge)
    model = leaky.model
    uncertain = model.indices((*knowledge.model.names(scope.uncertain), *model.leaks))
    if draws:
        states = leaky.sample(draws, np.random.default_rng(0))
        # Faults that cannot matter would only make equal cases look different.
        states[:, np.setdiff1d(np.flatnonzero(leaky.p < 1), uncertain)] = False
        cases = tallied(states)
    else:
        cases = leaky.every_state(uncertain)
    tests = (model.holds(test, cases.states) for test in scope.tests)
    results = np.column_stack([cases.states[:, model.indices(scope.events)], *tests])
    _, panel_hours, needs = knowledge.model.closed_panels(checks, knowledge.evidence.open_panels)
    hours = np.array([tree.check_hours(check) for check in checks])
    hours += (
        _SKIP_PENALTY * (hours.sum() + panel_hours.sum()) * np.array([c in avoid for c in checks])
    )
    listed = _has_listed_cause(model, cases.states, by_symptom=tree.chart)
    return SearchProblem(
        scope, hours, needs, panel_hours, results, cases.weights, cases.draws, listed
    )


def _has_listed_cause(model: CompiledTree, states: Bools, *, by_symptom: bool) -> Bools:
    """A chart's search goes on to its other symptoms. Any other ends where a leak explains all."""
    if not model.leaks:
        return np.ones(len(states), dtype=bool)
    listed = fails_without(model, states, model.leaks)
    others = model.events[: -len(model.leaks)]
    return listed if by_symptom else listed & ~fails_without(model, states, others)


def with_faults_found(knowledge: Knowledge, events: Sequence[str], more: Bools) -> Bools:
    """States of all events: the faults found so far, and those of `events` that each row adds."""
    model = knowledge.model
    states = np.zeros((len(more), len(model.events)), dtype=bool)
    states[:, model.indices(knowledge.found)] = True
    states[:, model.indices(events)] = more
    return states
