"""What is said beside a step when the whole job is planned, or when it is a second look."""

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.model.tree import Tree
from assistant.support.language import marked, tr, tr_in
from assistant.views.advice import job_reasons, options
from assistant.views.advice.coverage import coverage_lines
from assistant.views.advice.doubts import doubt_lines, doubts_to_show
from assistant.views.advice.instructions import (
    how_to_check,
    how_to_repair,
    in_short,
    symptom_warnings,
)
from assistant.views.advice.unlisted import unlisted_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, headed, listed, named
from assistant.workflow.offers import check_of

_OWN_CHOICE: dict[options.Verb, str] = {
    "Check": marked("Your choice: check"),
    "Recheck": marked("Your choice: check again"),
    "Repair": marked("Your choice: repair"),
    "Swap": marked("Your choice: swap on suspicion"),
    "Try": marked("Your choice: try"),
    "Verify": marked("Your choice: verify the repair"),
}


def title(diagnosis: Diagnosis, step: NextStep) -> str:
    verb = options.verb(diagnosis, step)
    if step != diagnosis.next_step:
        return tr(_OWN_CHOICE[verb])
    if step.kind == "repair" and step.target in diagnosis.evidence.put_off:
        return tr("Blocked: back to a skipped repair")
    titles: dict[options.Verb, str] = {
        "Check": tr("Next check"),
        "Recheck": tr("Check again"),
        "Repair": tr_in("kind of step", "Repair"),
        "Swap": tr("Swap on suspicion"),
        "Try": tr_in("kind of step", "Try"),
        "Verify": tr("Verify the repair"),
    }
    return titles[verb]


def headline(diagnosis: Diagnosis, step: NextStep) -> str:
    if step.kind == "verify":
        return tr("Does the equipment work now?")
    return options.object_of(diagnosis, step)


def facts(diagnosis: Diagnosis, step: NextStep) -> str:
    time, chance = options.time_now(diagnosis, step), options.chance_now(diagnosis, step)
    if time and options.time_is_assumed(diagnosis.tree, step):
        time = tr("{time} assumed", time=time)
    return dotted(time, chance and tr("{chance} likely", chance=chance))


def lines(diagnosis: Diagnosis, step: NextStep) -> list[Paragraph]:
    tree, name, advised = diagnosis.tree, step.target, diagnosis.next_step
    said: list[Paragraph] = []
    if step.kind == "verify":
        said += (
            Paragraph(tr("Not repaired"), named(tree, e), "warning") for e in diagnosis.to_repair
        )
    else:
        said += symptom_warnings(tree, name, diagnosis.evidence.symptoms)
        said += _how(diagnosis, step)
    if step == advised:
        said.append(Paragraph(tr("Why"), job_reasons.why(diagnosis, step), "quiet"))
        said += [*job_reasons.fallback_lines(diagnosis), *coverage_lines(diagnosis.coverage)]
    elif advised:
        words = headed(options.verb_word(diagnosis, advised), options.object_of(diagnosis, advised))
        said.append(Paragraph(tr("Recommended"), words, "quiet"))
    said += unlisted_lines(diagnosis)
    return said + _cautions(diagnosis) + doubt_lines(diagnosis, doubts_to_show(diagnosis))


def _how(diagnosis: Diagnosis, step: NextStep) -> list[Paragraph]:
    """Beside a repair on suspicion stands the check that could be made instead."""
    tree, name = diagnosis.tree, step.target
    to_open = diagnosis.knowledge.to_open(name)
    if step.kind == "check":
        return how_to_check(tree, name, to_open)
    is_in_headline = options.verb(diagnosis, step) == "Try" and options.short_remedy(tree, name)
    lines = how_to_repair(tree, name, to_open, with_remedy=not is_in_headline)
    if check_of(diagnosis, step):
        time = options.time_now(diagnosis, NextStep("check", name))
        lines.append(Paragraph(tr("Or check it"), dotted(in_short(tree, name), time)))
    return lines


def _cautions(diagnosis: Diagnosis) -> list[Paragraph]:
    """A plan knows only the tree and never gives up, so a person is told when they might."""
    tree, evidence = diagnosis.tree, diagnosis.evidence
    texts = []
    if futile := evidence.futile_repairs:
        texts.append(_in_a_rut(tree, listed(map(tree.label_of, futile))))
    elif diagnosis.plans_job and diagnosis.searching and not diagnosis.knowledge.live:
        texts.append(
            tr("Every cause has been ruled out once, so the chart may lack the cause.")
            if tree.chart
            else tr("Every cause has been ruled out once, so the tree may lack the cause.")
        )
    texts += (
        tr(
            "The skipped repair is probably the one needed: {repair}. If it cannot be done now, "
            "close the session as deferred.",
            repair=named(tree, name),
        )
        for name in sorted(evidence.put_off)
        if name != diagnosis.next_check and diagnosis.chance(NextStep("repair", name)) > 0.5
    )
    return [Paragraph(tr_in("before a caution", "Note"), text, "warning") for text in texts]


def _in_a_rut(tree: Tree, parts: str) -> str:
    if tree.chart:
        return tr(
            "Repeated repairs have not helped ({parts}). Whatever the figures say, a result may "
            "be wrong or the chart may lack the cause. Think of escalating.",
            parts=parts,
        )
    return tr(
        "Repeated repairs have not helped ({parts}). Whatever the figures say, a result may be "
        "wrong or the tree may lack the cause. Think of escalating.",
        parts=parts,
    )
