"""Why fastest-fix advises a step, in a technician's words."""

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep, hours_for, remedies_for
from assistant.model.repairs import (
    part_hours,
    rates_are_estimates,
    rates_of,
    swap_rests_on_assumption,
    verify_hours,
)
from assistant.support.language import marked, tr, tr_n
from assistant.views.advice.options import time_is_assumed, time_now
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import estimate, listed, percent, sentences
from assistant.workflow.repair_defaults import is_swap

_FALLBACKS = {
    "one-step": marked(
        "Too much is open to plan the whole job, so this looks just one step ahead."
    ),
    "rule": marked("This tree is too large to look ahead, so this goes by chance per hour."),
}


def why(diagnosis: Diagnosis, step: NextStep) -> str:
    if step.target == diagnosis.evidence.wanted:
        return tr(
            "It is in doubt, so it gets a second look. The new result is the one that stands."
        )
    if step.kind == "verify":
        return tr("If it passes, the job is done. Any further work before it might be for nothing.")
    if step.kind == "repair":
        return _why_repair(diagnosis, step)
    if diagnosis.evidence.result(step.target) is not None:
        return _why_again(diagnosis, step.target)
    is_quicker = hours_for(step, diagnosis.knowledge) < verify_hours(diagnosis.tree)
    if diagnosis.evidence.can_verify and is_quicker:
        return tr("It shows sooner than the functional test whether there is more to do.")
    if step.target in diagnosis.tree.events:
        return _why_check(diagnosis, step)
    return _why_test(diagnosis, step.target)


def fallback_lines(diagnosis: Diagnosis) -> list[Paragraph]:
    """Where the advice rests on less than a plan of the whole job."""
    if (plan := diagnosis.job_plan) is None:
        return []
    texts = [tr(_FALLBACKS.get(plan.basis, ""))]
    if left_out := diagnosis.belief.left_out:
        texts.append(
            tr_n(
                "The chances leave out {n} early test result: there are too many to weigh "
                "together.",
                "The chances leave out {n} early test results: there are too many to weigh "
                "together.",
                len(left_out),
            )
        )
    return [Paragraph(tr("Simpler rule"), text, "quiet") for text in texts if text]


def _why_repair(diagnosis: Diagnosis, step: NextStep) -> str:
    tree, name = diagnosis.tree, step.target
    if name in diagnosis.evidence.awaited:
        return tr("The job was waiting for this repair.")
    if name in diagnosis.evidence.put_off:
        return tr("It was skipped, but nothing else is left that could mend the fault.")
    if not diagnosis.is_suspicion(name):
        found = [event for event in diagnosis.to_repair if event in tree.contents[name]]
        if name in tree.units:
            return tr(
                "It holds what was found: {faults}.", faults=listed(map(tree.label_of, found))
            )
        if rates_of(tree).false_alarm[name]:
            return tr("It was found faulty, and checking again would not pay.")
        return tr("It was found faulty.")
    if diagnosis.evidence.repaired.issuperset(tree.contents[name]):
        return tr("The last repair may not have worked, and doing it again is the quickest way on.")
    if is_swap(tree, name):
        return sentences(_why_swap(diagnosis, step), tr("It is logged as swapped on suspicion."))
    return sentences(_why_try(diagnosis, step), tr("It is logged as tried on suspicion."))


def _why_try(diagnosis: Diagnosis, step: NextStep) -> str:
    if step.target in diagnosis.knowledge.avoided:
        return tr("It cannot be checked now, so the remedy is the test.")
    return _why_unchecked(diagnosis, step, marked("The remedy takes {repair}, testing {testing}."))


def _why_swap(diagnosis: Diagnosis, step: NextStep) -> str:
    tree, name, knowledge = diagnosis.tree, step.target, diagnosis.knowledge
    if name in tree.units:
        faults = len(tree.contents[name])
        return tr_n("One swap covers {n} fault.", "One swap covers {n} faults.", faults)
    if name in knowledge.barred or name in diagnosis.evidence.skipped:
        if name in tree.uncheckable:
            return tr("It cannot be checked, so a new part is the test.")
        return tr("It cannot be checked now, so a new part is the test.")
    return _why_unchecked(diagnosis, step, marked("Swapping takes {repair}, testing {testing}."))


def _why_unchecked(diagnosis: Diagnosis, step: NextStep, if_quicker: str) -> str:
    knowledge, check = diagnosis.knowledge, NextStep("check", step.target)
    if not (testing := time_now(diagnosis, check)):
        return tr("It is likely enough that a test would cost more time than it saves.")
    if hours_for(step, knowledge) <= hours_for(check, knowledge):
        return tr(if_quicker, repair=time_now(diagnosis, step), testing=testing)
    return tr(
        "It is likely enough that a test of {time} would cost more time than it saves.",
        time=testing,
    )


def _why_check(diagnosis: Diagnosis, step: NextStep) -> str:
    tree, knowledge = diagnosis.tree, diagnosis.knowledge
    repairs = (NextStep("repair", name) for name in remedies_for(tree, step.target))
    repair = min(repairs, key=lambda r: hours_for(r, knowledge) + part_hours(tree, r.target))
    if repair.target in diagnosis.evidence.put_off:
        return tr("The repair has to wait, and this check says whether it is needed.")
    if time_is_assumed(tree, step):
        return tr("No time is given for its check, so it is checked before any repair.")
    best = tr("No other step leaves less time to go.")
    if time_is_assumed(tree, repair):
        return best
    is_quicker = hours_for(repair, knowledge) <= hours_for(step, knowledge)
    if is_quicker and swap_rests_on_assumption(tree, repair.target):
        return tr("Too little is known to say that a repair on suspicion would pay.")
    wordings = {
        (True, True): marked("Testing takes {testing}, swapping {repair} and a part."),
        (True, False): marked("Testing takes {testing}, swapping {repair}."),
        (False, True): marked("Testing takes {testing}, the remedy {repair} and a part."),
        (False, False): marked("Testing takes {testing}, the remedy {repair}."),
    }
    wording = wordings[is_swap(tree, repair.target), bool(part_hours(tree, repair.target))]
    times = tr(wording, testing=time_now(diagnosis, step), repair=time_now(diagnosis, repair))
    return sentences(times, best)


def _why_again(diagnosis: Diagnosis, check: str) -> str:
    tree, evidence, rates = diagnosis.tree, diagnosis.evidence, rates_of(diagnosis.tree)

    def shown(rate: float) -> str:
        return estimate(percent(rate), rates_are_estimates(tree))

    if check in evidence.repaired:
        return tr("It has been repaired, but the repair may not have worked.")
    if evidence.result(check):
        return tr(
            "It was found, but the check gives a false alarm {rate} of the time. Make sure before "
            "going on.",
            rate=shown(rates.false_alarm[check]),
        )
    if check in tree.detections:
        return tr(
            "It was ruled out, but the test misses some faults, and a second try is worth its time."
        )
    return tr(
        "It was ruled out, but the check misses {rate} of faults, and a second try is worth its "
        "time.",
        rate=shown(rates.miss[check]),
    )


def _why_test(diagnosis: Diagnosis, test: str) -> str:
    tree, chances = diagnosis.tree, diagnosis.probabilities
    covered = tree.detections.get(test) or diagnosis.knowledge.model.events_under(test)
    likeliest = sorted(covered, key=lambda event: (-chances[event], event))
    return tr(
        "One test bears on {faults}. Either answer saves time.",
        faults=listed(map(tree.label_of, likeliest), 3),
    )
