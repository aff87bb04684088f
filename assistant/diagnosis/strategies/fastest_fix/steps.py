"""From a plan to advice: the steps that a technician expects, whatever the sums say, and why."""

from collections.abc import Collection, Mapping
from functools import partial

import numpy as np

from assistant.diagnosis.advice import Advice, Forecast
from assistant.diagnosis.assessment import Assessment
from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.next_step import NextStep, remedies_for, time_is_assumed
from assistant.diagnosis.reasons import (
    BeatsRepairingUnchecked,
    Because,
    CheckMayHaveErred,
    Reason,
    Shortfall,
    TestsSeveral,
)
from assistant.diagnosis.strategies import highest_first
from assistant.diagnosis.strategies.advising import reason_to_finish, to_finish
from assistant.diagnosis.strategies.fastest_fix.planner import JobPlan, effort_for, job_plan
from assistant.model.repairs import part_hours, rates_of, swap_rests_on_assumption, verify_hours

_CERTAIN = 1 - 1e-9


def advice_by_plan(assessment: Assessment, avoid: Collection[str]) -> Advice:
    evidence = assessment.evidence
    plan = job_plan(evidence, effort_for(assessment.tree), refine=assessment.always_plans_job)
    # A skipped repair is priced as a last resort, and then the plan's figure is not a time.
    hours = None if evidence.skipped_repairs else plan.hours
    return Advice(
        _on_offer(plan, assessment, avoid),
        partial(_reason_for, assessment),
        partial(_shortfalls, assessment, plan),
        Forecast(plan.basis, hours),
        {planned.step: planned.chance for planned in plan.steps},
    )


def _on_offer(plan: JobPlan, assessment: Assessment, avoid: Collection[str]) -> list[NextStep]:
    """Best first. Every suspect that is unchecked keeps its check."""
    knowledge, chances = assessment.knowledge, assessment.probabilities
    suspects = _unchecked_suspects(knowledge, chances)
    checks = {event: NextStep("check", event) for event in suspects if event not in avoid}
    steps = _awaited(knowledge, chances) + _despite_a_gap(assessment)
    for planned in plan.steps:
        steps += _with_checks_first(planned.step, knowledge, checks, chances)
    steps = steps or to_finish(assessment)
    steps += checks.values()
    if not steps:  # The plan found them too unlikely to be worth it, but they are listed.
        remedies = (name for event in suspects for name in remedies_for(knowledge.tree, event))
        steps = [NextStep("repair", name) for name in remedies]
    return list(dict.fromkeys(steps))


def _unchecked_suspects(knowledge: Knowledge, chances: Mapping[str, float]) -> tuple[str, ...]:
    """The best chance for its time first."""
    now = np.array([chances[event] for event in knowledge.model.events])
    unchecked = knowledge.available(())
    suspects = unchecked[(knowledge.suspects & (now > 0))[unchecked]]
    return knowledge.model.names(highest_first(suspects, now / knowledge.event_hours))


def _awaited(knowledge: Knowledge, chances: Mapping[str, float]) -> list[NextStep]:
    """The repairs for which the job was stopped, unless something found since speaks louder."""
    tree, evidence = knowledge.tree, knowledge.evidence
    found = set(knowledge.found) - evidence.repaired

    def is_due(name: str) -> bool:
        events = tree.contents[name]
        if found:
            return not found.isdisjoint(events)
        return any(evidence.result(event) is None and chances[event] for event in events)

    def chance(name: str) -> float:
        return sum(chances[event] for event in tree.contents[name])

    due = sorted(filter(is_due, evidence.awaited_repairs), key=lambda name: (-chance(name), name))
    return [NextStep("repair", name) for name in due]


def _despite_a_gap(assessment: Assessment) -> list[NextStep]:
    """Once a symptom has no listed cause left, a plan expects every test to fail, and is in no
    hurry. But what was found under another symptom may be behind both.
    """
    evidence, chances = assessment.evidence, assessment.probabilities
    if not (assessment.tree.chart and evidence.unexplained_gate_results):
        return []
    return [
        step
        for step in to_finish(assessment)
        if step.kind == "verify"
        or (step.target not in evidence.skipped_repairs and chances.get(step.target, 0) > _CERTAIN)
    ]


def _with_checks_first(
    step: NextStep,
    knowledge: Knowledge,
    checks: Mapping[str, NextStep],
    chances: Mapping[str, float],
) -> list[NextStep]:
    """A swap gives way to its checks where it cannot be made now, since they say what to order;
    and where an assumed figure would have decided it.
    """
    tree, evidence = knowledge.tree, knowledge.evidence
    events = tree.contents[step.target] if step.kind == "repair" else ()
    own = [checks[event] for event in events if event in checks]
    if not own or any(map(evidence.result, events)):
        return [step]
    if step.target in evidence.skipped_repairs:
        return [*own, step]
    is_certain = any(chances[event] > _CERTAIN for event in events)
    return own if swap_rests_on_assumption(tree, step.target) and not is_certain else [step]


def _reason_for(assessment: Assessment, step: NextStep) -> Reason:
    tree, evidence, check = assessment.tree, assessment.evidence, step.target
    if step.kind != "check":
        return reason_to_finish(assessment, step)
    if evidence.result(check) is not None:
        return _reason_to_recheck(assessment, check)
    if evidence.can_verify and assessment.knowledge.hours(check) < verify_hours(tree):
        return Because.QUICKER_THAN_VERIFYING
    if check in tree.events:
        return _reason_not_to_repair(assessment, step)
    covered = tree.detections.get(check) or assessment.knowledge.model.events_under(check)
    return TestsSeveral(
        sorted(covered, key=lambda event: (-assessment.probabilities[event], event))
    )


def _reason_to_recheck(assessment: Assessment, check: str) -> Reason:
    rates = rates_of(assessment.tree)
    if check in assessment.evidence.repaired:
        return Because.REPAIR_NEEDS_CHECKING
    if assessment.evidence.result(check):
        return CheckMayHaveErred("false alarm", rates.false_alarm[check])
    if check in assessment.tree.detections:
        return Because.TEST_MAY_HAVE_MISSED
    return CheckMayHaveErred("miss", rates.miss[check])


def _reason_not_to_repair(assessment: Assessment, check: NextStep) -> Reason:
    """Why an event's check comes before its cheapest repair."""
    tree, hours = assessment.tree, assessment.knowledge.hours_for
    repairs = (NextStep("repair", name) for name in remedies_for(tree, check.target))
    repair = min(repairs, key=lambda step: hours(step) + part_hours(tree, step.target))
    if repair.target in assessment.evidence.skipped_repairs:
        return Because.SHOWS_IF_SKIPPED_REPAIR_IS_NEEDED
    if time_is_assumed(tree, check):
        return Because.CHECK_HAS_NO_TIME
    if time_is_assumed(tree, repair):
        return Because.LEAST_TIME_TO_A_FIX
    if hours(repair) <= hours(check) and swap_rests_on_assumption(tree, repair.target):
        return Because.SWAP_WOULD_REST_ON_ASSUMPTIONS
    return BeatsRepairingUnchecked(repair)


def _shortfalls(assessment: Assessment, plan: JobPlan) -> list[Shortfall]:
    shortfalls = []
    if plan.basis != "planned":
        shortfalls.append(Shortfall("one step" if plan.basis == "one-step" else "no plan"))
    if left_out := assessment.belief.left_out:
        shortfalls.append(Shortfall("results left out", len(left_out)))
    return shortfalls
