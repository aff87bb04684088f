"""Why fastest-fix advises a step, in a technician's words."""

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep, hours_for, remedies_for
from assistant.model.upkeep import part_hours, rates_are_estimates, rates_of, verify_hours
from assistant.views.options import time_now
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import counted, estimate, listed, percent

_FALLBACKS = {
    "one-step": "Too much is open to plan the whole job, so this looks just one step ahead.",
    "rule": "This tree is too large to look ahead, so this goes by chance per hour.",
}


def why(diagnosis: Diagnosis, step: NextStep) -> str:
    if step.target == diagnosis.evidence.wanted:
        return "It is in doubt, so it gets a second look. The new result is the one that stands."
    if step.kind == "verify":
        return "If it passes, the job is done. Any further work before it might be for nothing."
    if step.kind == "repair":
        return _why_repair(diagnosis, step)
    if diagnosis.evidence.result(step.target) is not None:
        return _why_again(diagnosis, step.target)
    is_quicker = hours_for(step, diagnosis.knowledge) < verify_hours(diagnosis.tree)
    if diagnosis.evidence.can_verify and is_quicker:
        return "It shows sooner than the functional test whether there is more to do."
    if step.target in diagnosis.tree.events:
        return _why_check(diagnosis, step)
    return _why_test(diagnosis, step.target)


def fallback_lines(diagnosis: Diagnosis) -> list[Paragraph]:
    """Where the advice rests on less than a plan of the whole job."""
    if (plan := diagnosis.job_plan) is None:
        return []
    texts = [_FALLBACKS.get(plan.basis, "")]
    if left_out := diagnosis.belief.left_out:
        results = counted(len(left_out), "early test result")
        texts.append(f"The chances leave out {results}: there are too many to weigh together.")
    return [Paragraph("Simpler rule", text, "quiet") for text in texts if text]


def _why_repair(diagnosis: Diagnosis, step: NextStep) -> str:
    tree, name = diagnosis.tree, step.target
    if name in diagnosis.evidence.put_off:
        return "It was skipped, but nothing else is left that could mend the fault."
    if not diagnosis.is_suspicion(name):
        found = [event for event in diagnosis.to_repair if event in tree.contents[name]]
        if name in tree.units:
            return f"It holds what was found: {listed(map(tree.label_of, found))}."
        is_sure = not rates_of(tree).false_alarm[name]
        return "It was found faulty" + ("." if is_sure else ", and checking again would not pay.")
    if diagnosis.evidence.repaired.issuperset(tree.contents[name]):
        return "The last repair may not have worked, and doing it again is the quickest way on."
    unchecked = "It is logged as swapped on suspicion."
    if name in tree.units:
        return f"One swap covers {counted(len(tree.contents[name]), 'fault')}. {unchecked}"
    if name in diagnosis.knowledge.barred or name in diagnosis.evidence.skipped:
        when = "" if name in tree.uncheckable else " now"
        return f"It cannot be checked{when}, so a new part is the test. {unchecked}"
    check, knowledge = NextStep("check", name), diagnosis.knowledge
    testing = time_now(diagnosis, check)
    if testing and hours_for(step, knowledge) <= hours_for(check, knowledge):
        return f"Swapping takes {time_now(diagnosis, step)}, testing {testing}. {unchecked}"
    test = f"a test of {testing}" if testing else "a test"
    return f"It is likely enough that {test} would cost more time than it saves. {unchecked}"


def _why_check(diagnosis: Diagnosis, step: NextStep) -> str:
    tree, knowledge = diagnosis.tree, diagnosis.knowledge
    repairs = (NextStep("repair", name) for name in remedies_for(tree, step.target))
    repair = min(repairs, key=lambda r: hours_for(r, knowledge) + part_hours(tree, r.target))
    best = "No other step leaves less time to go."
    if not (testing := time_now(diagnosis, step)):
        return best
    part = " and a part" if part_hours(tree, repair.target) else ""
    return f"Testing takes {testing}, swapping {time_now(diagnosis, repair)}{part}. {best}"


def _why_again(diagnosis: Diagnosis, check: str) -> str:
    tree, evidence, rates = diagnosis.tree, diagnosis.evidence, rates_of(diagnosis.tree)

    def shown(rate: float) -> str:
        return estimate(percent(rate), rates_are_estimates(tree))

    if check in evidence.repaired:
        return "It has been repaired, but the repair may not have worked."
    if evidence.result(check):
        wrong = f"{shown(rates.false_alarm[check])} of the time"
        return f"It said Faulty, but it gives a false alarm {wrong}. Make sure before going on."
    missed = "some" if check in tree.detections else shown(rates.miss[check]) + " of"
    return f"It said OK, but it misses {missed} faults, and a second try is worth its time."


def _why_test(diagnosis: Diagnosis, test: str) -> str:
    tree, chances = diagnosis.tree, diagnosis.probabilities
    covered = tree.detections.get(test) or diagnosis.knowledge.model.events_under(test)
    likeliest = sorted(covered, key=lambda event: (-chances[event], event))
    return (
        f"One test bears on {listed(map(tree.label_of, likeliest), 3)}. Either answer saves time."
    )
