"""Repairs and verifications, as every strategy comes to advise them."""

from collections.abc import Sequence
from functools import partial

from assistant.diagnosis.advice import Advice
from assistant.diagnosis.assessment import Assessment
from assistant.diagnosis.next_step import NextStep, remedies_for
from assistant.diagnosis.reasons import Because, HoldsFaults, OnSuspicion, Reason
from assistant.model.repairs import rates_of


def advice(assessment: Assessment, steps: Sequence[NextStep]) -> Advice:
    return Advice(steps, partial(reason_for, assessment))


def to_finish(assessment: Assessment) -> list[NextStep]:
    """Once there is a cause or a repair: the quickest repair that ends the cause, then the test."""
    tree, evidence, knowledge = assessment.tree, assessment.evidence, assessment.knowledge
    cause = knowledge.cause
    if cause is None or cause & evidence.repaired - evidence.repaired_at_last_failure:
        return [NextStep("verify", tree.top)] if evidence.has_untested_repair else []
    members = sorted(cause, key=knowledge.model.index.__getitem__)
    repairs = [NextStep("repair", name) for event in members for name in remedies_for(tree, event)]
    repairs.sort(key=knowledge.hours_for)
    if negation := assessment.negation:  # A repair may meet the condition of another fault.
        repairs.sort(key=lambda step: negation.still_fails_after(tree.contents[step.target]))
    return repairs


def reason_for(assessment: Assessment, step: NextStep) -> Reason:
    tree, evidence, name = assessment.tree, assessment.evidence, step.target
    if step.kind == "verify":
        return Because.MAY_END_THE_JOB
    if name in evidence.awaited_repairs:
        return Because.JOB_WAITED_FOR_IT
    if name in evidence.skipped_repairs:
        return Because.ONLY_A_SKIPPED_REPAIR_IS_LEFT
    if assessment.is_suspicion(name):
        is_repeat = evidence.repaired.issuperset(tree.contents[name])
        return Because.REPAIR_NEEDS_REPEATING if is_repeat else _on_suspicion(assessment, step)
    if name in tree.units:
        return HoldsFaults(
            [event for event in assessment.to_repair if event in tree.contents[name]]
        )
    may_be_false = rates_of(tree).false_alarm[name]
    return Because.NOT_WORTH_CHECKING_AGAIN if may_be_false else Because.FOUND_FAULTY


def _on_suspicion(assessment: Assessment, repair: NextStep) -> OnSuspicion:
    tree, knowledge, name = assessment.tree, assessment.knowledge, repair.target
    if name in tree.units:
        return OnSuspicion("unit")
    if name in knowledge.avoided:
        return OnSuspicion("no check" if name in tree.uncheckable else "no check now")
    is_quicker = knowledge.hours_for(repair) <= knowledge.hours(name)
    return OnSuspicion("quicker" if is_quicker else "likely")
