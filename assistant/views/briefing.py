"""What a technician is told now: the next check with how and why, or the verdict."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.knowledge import CutSet
from assistant.diagnosis.strategies.planning.planner import Plan
from assistant.model.duration import format_duration
from assistant.model.text import localised, one_line
from assistant.model.tree import Tree
from assistant.session.conclusion import conclusion
from assistant.session.session import Session
from assistant.views import phrases, reasons
from assistant.views.paragraph import Paragraph, Tone
from assistant.views.phrases import counted, estimate, listed, named, names

_OWN_HEADING = re.compile(r"(Causes|Controls): (.*)\n?")


@dataclass(frozen=True)
class Briefing:
    title: str
    headline: str
    facts: str
    lines: list[Paragraph]
    tone: Tone = "plain"


def briefing(
    session: Session, diagnosis: Diagnosis, check: str | None, plan: Plan | None = None
) -> Briefing:
    """About `check` if there is one in hand, else about where the session stands."""
    facts = f"{counted(session.checks_made, 'check')} · {format_duration(session.hours)} of work"
    if not session.can_be_followed:
        advice = "Upgrade nextcheck to go on. Until then the session can be read and given notes."
        headline = "Part of this session is not understood"
        return Briefing(
            "Needs a newer version", headline, facts, [Paragraph("", advice)], "warning"
        )
    if check and not session.ending:
        return _about_check(session, diagnosis, check, plan)
    tree, found, lines = session.tree, conclusion(session), _verdict_lines(session)
    if session.outcome:
        causes = "; ".join(names(tree, cause) for cause in found.causes)
        title = f"Closed: {phrases.word(session.outcome).lower()}"
        headline = f"Cause: {causes}" if causes else "No cause was confirmed"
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


def how_to_check(tree: Tree, check: str, to_open: list[str]) -> list[Paragraph]:
    """Safety first, then what to open, how to check, and with what."""
    node = tree.node(check)
    panels = ", ".join(panel_name(tree, panel, timed=True) for panel in to_open)
    lines = [
        Paragraph("Warning", localised(node.warning), "warning"),
        Paragraph("Open first", panels),
        *_instruction_lines(localised(node.instructions).strip()),
        Paragraph("Tools", ", ".join(one_line(localised(tool)) for tool in node.tools)),
        Paragraph("See", localised(node.reference)),
    ]
    return [line for line in lines if line.text]


def _instruction_lines(text: str) -> list[Paragraph]:
    """An FMEA's instructions start with headings of their own."""
    lines = []
    while found := _OWN_HEADING.match(text):
        lines.append(Paragraph(found[1], found[2]))
        text = text[found.end() :]
    return [*lines, Paragraph("How", text)]


def panel_name(tree: Tree, panel: str, *, timed: bool = False) -> str:
    access = tree.access[panel]
    label = one_line(localised(access.label) or panel)
    time = estimate(format_duration(access.time), "time" in access.estimated)
    return f"{label} ({time} of the time)" if timed else label


def _about_check(session: Session, diagnosis: Diagnosis, check: str, plan: Plan | None) -> Briefing:
    tree, knowledge = session.tree, diagnosis.knowledge
    to_open = knowledge.to_open(check)
    facts = phrases.check_time(tree, check, knowledge.hours(check), to_open)
    facts += " assumed" if facts and not tree.node(check).check_time else ""
    if (result := diagnosis.evidence.result(check)) is not None:
        facts = "found faulty" if result else "OK"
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
    blocked = diagnosis.status == "blocked"
    title = "Blocked: back to a skipped check" if blocked else "Next check"
    return Briefing(title if recommended else "Your choice", named(tree, check), facts, lines)


def _suspect(tree: Tree, cut_set: CutSet) -> str:
    chance = f", {phrases.percent(cut_set.probability)}" if tree.has_likelihoods else ""
    return names(tree, cut_set.events) + chance


def symptom_warnings(tree: Tree, check: str, reported: Sequence[str] = ()) -> list[Paragraph]:
    """A chart's symptom is never a check, so its warning goes with those of its causes."""
    if not tree.chart:
        return []
    over = (gate for gate in tree.used_gates if check in tree.inputs[gate])
    texts = dict.fromkeys(localised(tree.gates[gate].warning) for gate in reported or over)
    # One that starts like "CAUTION:" needs no heading of ours.
    return [Paragraph("" if t[:4].isupper() else "Warning", t, "warning") for t in texts if t]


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
    if repaired := session.in_file_order(diagnosis.evidence.repaired):
        lines.append(Paragraph("Repaired", ", ".join(named(tree, event) for event in repaired)))
    for event in diagnosis.to_repair:
        if session.ending:
            lines.append(Paragraph("Left unrepaired", named(tree, event), "bad"))
            continue
        node = tree.events[event]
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


def causes_title(diagnosis: Diagnosis) -> str:
    symptoms = map(diagnosis.tree.label_of, diagnosis.evidence.symptoms)
    return f"Causes of: {' + '.join(symptoms) or 'any symptom'}"


def cut_sets_title(diagnosis: Diagnosis) -> str:
    if not diagnosis.given:
        return "Cut sets"
    return f"Second-level cut sets, given {listed(map(one_line, diagnosis.given), 3)}"
