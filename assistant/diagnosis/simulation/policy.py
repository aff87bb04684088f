"""A strategy as a decision tree, grown only where it is needed."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from assistant.diagnosis.cases import Cases, cases
from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import StepKind
from assistant.diagnosis.unlisted import believing_with_unlisted
from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Floats, Ints
from assistant.model.tree import Tree
from assistant.support import progress
from assistant.support.errors import TooLargeError
from assistant.support.language import tr

# "Time to go" is a rough guide that must not tie up a laptop: at most this many diagram nodes'
# worth of decisions go into it.
_TO_GO_WORK = 400_000


@dataclass(frozen=True)
class Decision:
    """The check to make, and the state after OK and after Faulty: None where it is impossible.

    A whole job has other `kind`s too. A repair's two sequels are one, and a pass of the functional
    test has none.
    """

    check: str
    hours: float
    panels: tuple[str, ...]
    after: tuple[Diagnosis | None, Diagnosis | None]
    kind: StepKind = "check"


class Policy:
    def __init__(
        self, start: Diagnosis, most_decisions: int | None = None, model: CompiledTree | None = None
    ) -> None:
        """`model` is the one whose events the failures are of, if that is not the start's."""
        self.start, self._model = start, model or start.knowledge.model
        self.most_decisions = most_decisions
        self._decisions: dict[Diagnosis, Decision | None] = {}

    def decision(self, state: Diagnosis) -> Decision | None:
        """None where the search has ended."""
        if state not in self._decisions:
            if self.most_decisions is not None and len(self._decisions) >= self.most_decisions:
                raise TooLargeError(
                    tr(
                        "The strategy has more than {count} decisions.",
                        count=f"{self.most_decisions:,}",
                    )
                )
            # A fresh copy does the work, so that the states kept here hold no arrays.
            self._decisions[state] = _decided(state.afresh())
        return self._decisions[state]

    def visits(self, failures: Cases) -> Iterator[tuple[Decision, Ints]]:
        """Each decision that some case comes to, with the cases that do."""
        model, done = self._model, 0
        pending = [(self.start, np.arange(len(failures.states)))]
        while pending:
            state, here = pending.pop()
            decision = self.decision(state)
            if decision is None:
                done += len(here)
                continue
            progress.report(
                tr("Following {strategy}", strategy=tr(state.strategy)), done / len(failures.states)
            )
            yield decision, here
            if decision.check in model.index:
                faulty = failures.states[here, model.index[decision.check]]
            else:
                faulty = model.holds(decision.check, failures.states[here])
            for after, part in zip(decision.after, (here[~faulty], here[faulty]), strict=True):
                if after and len(part):
                    pending.append((after, part))

    def hours(self, failures: Cases, times: Tree | None = None) -> Floats:
        """The time to a confirmed cause in each case; by the times of another tree, if given."""
        hours = np.zeros(len(failures.states))
        for decision, here in self.visits(failures):
            hours[here] += decision.hours if times is None else _hours_in(times, decision)
        return hours

    def expected_hours(self) -> float:
        """Exact: each decision's time, weighted by the probability of coming to it."""
        total, settled, pending = 0.0, 0.0, [(self.start, 1.0)]
        while pending:
            state, reach = pending.pop()
            decision = self.decision(state)
            if decision is None:
                settled += reach
                continue
            progress.report(tr("Solving {strategy}", strategy=tr(state.strategy)), settled)
            total += reach * decision.hours
            faulty = state.afresh().knowledge.probability(decision.check)
            branches = zip(decision.after, (1 - faulty, faulty), strict=True)
            pending += ((after, reach * chance) for after, chance in branches if after and chance)
        return total


def _decided(state: Diagnosis) -> Decision | None:
    check = None if state.plans_job else state.next_check
    if check is None:
        return None
    knowledge = state.knowledge
    after = state.supposing(check, "ok"), state.supposing(check, "faulty")
    return Decision(check, knowledge.hours(check), tuple(knowledge.to_open(check)), after)


def _hours_in(tree: Tree, decision: Decision) -> float:
    return tree.check_hours(decision.check) + sum(tree.access[p].time for p in decision.panels)


def hours_to_go(diagnosis: Diagnosis) -> float | None:
    """The expected time to a confirmed cause from here; or to a fix, if the whole job is planned.

    None where it would take too long, or where a chart gives nothing to work it out from.
    """
    if diagnosis.plans_job:
        return _hours_to_a_fix(diagnosis)
    if diagnosis.knowledge.barred or diagnosis.evidence.wanted or diagnosis.coverage:
        return None
    if not diagnosis.searching or diagnosis.tree.timeless or diagnosis.tree.in_chart_order:
        return None
    if not diagnosis.knowledge.model.monotone and diagnosis.knowledge.model.large:
        return None  # Each fault that a case meets would have the cut sets found afresh.
    if diagnosis.rule == "lookahead":
        if (plan := diagnosis.plan) and plan.expected_hours is not None:
            return plan.expected_hours
        diagnosis = diagnosis.with_strategy("importance")
    model = diagnosis.knowledge.model
    most = _TO_GO_WORK // (len(model.cut_sets.nodes) + len(model.events) + 100)
    leaky = believing_with_unlisted(diagnosis.knowledge)
    failures = cases(leaky, exact_up_to=10, draws=200 if model.large else 1000)
    try:
        return float(Policy(diagnosis, most, leaky.model).hours(failures) @ failures.weights)
    except TooLargeError:
        return None


def _hours_to_a_fix(diagnosis: Diagnosis) -> float | None:
    """A plan counts parts and last resorts as hours, and then its figure is not a time."""
    tree, plan = diagnosis.tree, diagnosis.job_plan
    if tree.timeless or tree.labour_rate or diagnosis.evidence.put_off:
        return None
    return plan.options[0].hours if plan and plan.options else None
