"""What a technician is told now: the next step with how and why, or the verdict."""

from dataclasses import dataclass, replace

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.knowledge import CutSet
from assistant.diagnosis.next_step import NextStep, remedies_for
from assistant.diagnosis.strategies.planning.planner import Plan
from assistant.model.duration import format_duration
from assistant.model.text import localised, one_line
from assistant.model.tree import Tree
from assistant.session.conclusion import conclusion
from assistant.session.entries import Repaired
from assistant.session.session import Session
from assistant.views import phrases, reasons
from assistant.views.doubts import doubt_lines, doubts_to_show
from assistant.views.instructions import how_to_check, panel_name, symptom_warnings
from assistant.views.paragraph import Paragraph, Tone
from assistant.views.phrases import counted, listed, named, names


@dataclass(frozen=True)
class Briefing:
    title: str
    headline: str
    facts: str
    lines: list[Paragraph]
    tone: Tone = "plain"


def step_to_show(diagnosis: Diagnosis) -> NextStep | None:
    """A strategy that only finds causes ends in a verdict, which lists what to repair."""
    return diagnosis.next_step if diagnosis.plans_job or diagnosis.searching else None


def briefing(
    session: Session, diagnosis: Diagnosis, step: NextStep | None, plan: Plan | None = None
) -> Briefing:
    """About `step` if there is one in hand, else about where the session stands."""
    facts = f"{counted(session.checks_made, 'check')} · {format_duration(session.hours)} of work"
    if not session.can_be_followed:
        advice = "Upgrade nextcheck to go on. Until then the session can be read and given notes."
        headline = "Part of this session is not understood"
        return Briefing(
            "Needs a newer version", headline, facts, [Paragraph("", advice)], "warning"
        )
    if step and not session.ending:
        if diagnosis.plans_job or step.kind != "check" or step.target == diagnosis.evidence.wanted:
            return _about_step(diagnosis, step)
        return _about_check(session, diagnosis, step.target, plan)
    tree, found, lines = session.tree, conclusion(session), _verdict_lines(session)
    if session.outcome:
        causes = "; ".join(names(tree, cause) for cause in found.causes)
        title = f"Closed: {phrases.word(session.outcome).lower()}"
        headline = f"Cause: {causes}" if causes else "No cause was confirmed"
        if found.on_suspicion and not causes:
            headline = f"Fixed by a swap on suspicion: {names(tree, found.on_suspicion)}"
        if session.outcome == "other-cause":
            headline = "The cause is not in the tree"
        return Briefing(
            title, headline, facts, lines, "good" if session.outcome == "fixed" else "quiet"
        )
    if session.status == "verifying":
        return Briefing(
            "Verify the repair", "Does the equipment work now?", facts, lines, "warning"
        )
    if found.cause is not None:
        headline = names(tree, found.cause) or "The tree's house events alone cause the top"
        return Briefing("Cause found", headline, facts, lines, "good")
    headline = f"The {'chart' if tree.chart else 'tree'} does not explain this fault"
    return Briefing("No fault found", headline, facts, lines, "warning")


def _about_step(diagnosis: Diagnosis, step: NextStep) -> Briefing:
    from assistant.views import job_briefing

    return Briefing(
        job_briefing.title(diagnosis, step),
        job_briefing.headline(diagnosis, step),
        job_briefing.facts(diagnosis, step),
        job_briefing.lines(diagnosis, step),
        "plain" if step.kind == "check" else "warning",
    )


def _about_check(session: Session, diagnosis: Diagnosis, check: str, plan: Plan | None) -> Briefing:
    tree, knowledge = session.tree, diagnosis.knowledge
    to_open = knowledge.to_open(check)
    facts = phrases.check_time(tree, check, knowledge.hours(check), to_open)
    facts += " assumed" if facts and not tree.node(check).check_time else ""
    if (result := diagnosis.evidence.result(check)) is not None:
        facts = "found faulty" if result else "OK"
        facts = "repaired" if check in diagnosis.evidence.repaired else facts
    elif check in tree.events or check in diagnosis.checks or not knowledge.model.large:
        chance = phrases.chance(tree, [check], knowledge.probability(check))
        facts = phrases.dotted(facts, chance and f"{chance} likely")
    lines = symptom_warnings(tree, check, diagnosis.evidence.symptoms)
    lines += how_to_check(tree, check, to_open)
    if check in tree.tests and result is None and diagnosis.searching and not knowledge.model.large:
        if_ok, if_faulty = reasons.what_it_settles(diagnosis, check)
        lines += [Paragraph("If OK", if_ok), Paragraph("If faulty", if_faulty)]
    recommended = check == diagnosis.next_check
    if diagnosis.status == "blocked" and (likely := diagnosis.likely_cause):
        heading = "Still open" if tree.in_chart_order else "Most likely"
        lines.append(Paragraph(heading, f"{_suspect(tree, likely)}.", "warning"))
    elif waiting := diagnosis.skipped_suspect:
        advice = f"{_suspect(tree, waiting)}, which was skipped. Go back to it when you can."
        lines.append(Paragraph("Most likely", advice, "warning"))
    if recommended:
        lines.append(Paragraph("Why", reasons.why(diagnosis, check, plan), "quiet"))
    elif diagnosis.next_check:
        lines.append(Paragraph("Recommended", named(tree, diagnosis.next_check), "quiet"))
    for line in doubt_lines(diagnosis, doubts_to_show(diagnosis)):
        aside = "The other figures here take every result and repair as sound."
        lines.append(replace(line, text=f"{line.text}. {aside}"))
    blocked = diagnosis.status == "blocked"
    title = "Blocked: back to a skipped check" if blocked else "Next check"
    return Briefing(title if recommended else "Your choice", named(tree, check), facts, lines)


def _suspect(tree: Tree, cut_set: CutSet) -> str:
    chance = f", {phrases.percent(cut_set.probability)}" if tree.has_likelihoods else ""
    return names(tree, cut_set.events) + chance


def _verdict_lines(session: Session) -> list[Paragraph]:
    tree, diagnosis = session.tree, session.diagnosis
    lines = []
    if session.ending and session.ending.details.note:
        heading = "Found" if session.outcome == "other-cause" else "Note"
        lines.append(Paragraph(heading, localised(session.ending.details.note)))
    if session.status == "no_fault_found":
        what, source = ("listed cause", "chart") if tree.lists_causes else ("cut set", "tree")
        lines.append(
            Paragraph(
                "",
                f"Every {what} is ruled out. A result may be wrong, the fault may be "
                f"intermittent, or the {source} may lack its cause.",
            )
        )
        lines += doubt_lines(diagnosis, doubts_to_show(diagnosis))
    lines += _repair_lines(session)
    for event in diagnosis.to_repair:
        if session.ending:
            lines.append(Paragraph("Left unrepaired", named(tree, event), "bad"))
            continue
        node = tree.repairable(remedies_for(tree, event)[0])
        part = f"Part: {localised(node.part)}." if node.part else ""
        advice = one_line(f"{localised(node.repair)} {part}")
        heading = "To repair" if event in (diagnosis.cause or ()) else "Also repair"
        if tree.chart and diagnosis.cause == frozenset([event]):  # The headline has named it.
            lines += [
                Paragraph("Remedy", localised(node.repair)),
                Paragraph("Part", localised(node.part)),
            ]
            continue
        lines.append(Paragraph(heading, named(tree, event) + (f": {advice}" if advice else "")))
    if session.outcome != "fixed":
        lines += (
            Paragraph("Not yet explained", named(tree, gate), "warning")
            for gate in diagnosis.unexplained_symptoms
        )
    if panels := [panel_name(tree, panel) for panel in reversed(diagnosis.evidence.opened)]:
        lines.append(Paragraph("Close up", ", ".join(panels), "warning"))
    return [line for line in lines if line.text]


def _repair_lines(session: Session) -> list[Paragraph]:
    steps = session.counted_steps(Repaired)
    for_a_reason = frozenset(step.check for step in steps if not step.on_suspicion)
    others = frozenset(step.check for step in steps) - for_a_reason
    return [
        Paragraph(heading, ", ".join(named(session.tree, n) for n in session.in_file_order(which)))
        for heading, which in (("Repaired", for_a_reason), ("Swapped on suspicion", others))
    ]


def causes_title(diagnosis: Diagnosis) -> str:
    symptoms = map(diagnosis.tree.label_of, diagnosis.evidence.symptoms)
    return f"Causes of: {' + '.join(symptoms) or 'any symptom'}"


def cut_sets_title(diagnosis: Diagnosis) -> str:
    if not diagnosis.given:
        return "Cut sets"
    return f"Second-level cut sets, given {listed(map(one_line, diagnosis.given), 3)}"
