"""What is said beside a step when the whole job is planned, or when it is a second look."""

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.views import job_reasons, options
from assistant.views.doubts import doubt_lines, doubts_to_show
from assistant.views.instructions import how_to_check, how_to_repair, symptom_warnings
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, listed, named

_TITLES: dict[options.Verb, str] = {
    "Check": "Next check",
    "Recheck": "Check again",
    "Repair": "Repair",
    "Swap": "Swap on suspicion",
    "Verify": "Verify the repair",
}


def title(diagnosis: Diagnosis, step: NextStep) -> str:
    words = _TITLES[options.verb(diagnosis, step)]
    if step == diagnosis.next_step:
        if step.kind == "repair" and step.target in diagnosis.evidence.put_off:
            return "Blocked: back to a skipped repair"
        return words
    return f"Your choice: {words.removeprefix('Next ').lower()}"


def headline(diagnosis: Diagnosis, step: NextStep) -> str:
    if step.kind == "verify":
        return "Does the equipment work now?"
    return named(diagnosis.tree, step.target)


def facts(diagnosis: Diagnosis, step: NextStep) -> str:
    time, chance = options.time_now(diagnosis, step), options.chance_now(diagnosis, step)
    if time and options.time_is_assumed(diagnosis.tree, step):
        time += " assumed"
    return dotted(time, chance and f"{chance} likely")


def lines(diagnosis: Diagnosis, step: NextStep) -> list[Paragraph]:
    tree, name, advised = diagnosis.tree, step.target, diagnosis.next_step
    said: list[Paragraph] = []
    if step.kind == "verify":
        said += (Paragraph("Not repaired", named(tree, e), "warning") for e in diagnosis.to_repair)
    else:
        how = how_to_check if step.kind == "check" else how_to_repair
        said += symptom_warnings(tree, name, diagnosis.evidence.symptoms)
        said += how(tree, name, diagnosis.knowledge.to_open(name))
    if step == advised:
        said.append(Paragraph("Why", job_reasons.why(diagnosis, step), "quiet"))
        said += job_reasons.fallback_lines(diagnosis)
    elif advised:
        words = f"{options.verb(diagnosis, advised)}: {options.subject(tree, advised)}"
        said.append(Paragraph("Recommended", words, "quiet"))
    return said + _cautions(diagnosis) + doubt_lines(diagnosis, doubts_to_show(diagnosis))


def _cautions(diagnosis: Diagnosis) -> list[Paragraph]:
    """A plan knows only the tree and never gives up, so a person is told when they might."""
    tree, evidence = diagnosis.tree, diagnosis.evidence
    lacking = f"the {'chart' if tree.chart else 'tree'} may lack the cause"
    texts = []
    if futile := evidence.futile_repairs:
        parts = listed(map(tree.label_of, futile))
        texts.append(
            f"Repeated repairs have not helped ({parts}). Whatever the figures say, a result may "
            f"be wrong or {lacking}. Think of escalating."
        )
    elif diagnosis.plans_job and diagnosis.searching and not diagnosis.knowledge.live:
        texts.append(f"Every cause has been ruled out once, so {lacking}.")
    texts += (
        f"The skipped repair is probably the one needed: {named(tree, name)}. If it cannot be "
        "done now, close the session as deferred."
        for name in sorted(evidence.put_off)
        if diagnosis.chance(NextStep("repair", name)) > 0.5
    )
    return [Paragraph("Note", text, "warning") for text in texts]
