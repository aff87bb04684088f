"""A session as it stood just before one of its entries was written."""

from collections.abc import Iterator
from dataclasses import dataclass

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.model.text import one_line
from assistant.session.entries import Checked, Verified
from assistant.session.fold import fold
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.views.briefing import Briefing, step_to_show
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, moment, named, zone
from assistant.views.steps import step_time, time_planned
from assistant.views.timeline import TimelineItem, entry_text


@dataclass(frozen=True)
class Moment:
    """`advice` is the ranking as the log kept it. `briefing` sets it beside what was done."""

    diagnosis: Diagnosis
    advice: tuple[NextStep, ...]
    briefing: Briefing


def moment_of(session: Session, item: TimelineItem) -> Moment:
    before = fold(session.tree, session.entries[: max(session.entries.index(item.entry), 1)])
    # Looking ahead changes no figure, and the order shown at the time is in the log.
    diagnosis = before.diagnosis
    if not diagnosis.plans_job:
        diagnosis = diagnosis.with_strategy("importance")
    details, step = item.entry.details, item.step
    ranking = details.ranking if isinstance(details, Checked) else ()
    lines = list(_about_step(session, step, ranking)) if step else []
    lines += (
        Paragraph(f"Later, {one_line(later.author)}", entry_text(session, later), "warning")
        for later in session.entries
        if later.target == item.entry.id
    )
    title = dotted(f"{moment(item.at)} {zone(item.at)}", one_line(item.entry.author))
    briefing = Briefing(title, item.text, f"step {step.number}" if step else "", lines)
    advice = tuple(NextStep("check", check) for check in ranking if check in session.tree.checks)
    if not advice and step_to_show(diagnosis):
        advice = diagnosis.steps
    return Moment(diagnosis, advice, briefing)


def _about_step(session: Session, step: Step, ranking: tuple[str, ...]) -> Iterator[Paragraph]:
    if ranking and ranking[0] == step.check:
        yield Paragraph("Recommended", "this check")
    elif ranking and ranking[0] in session.tree.checks:
        yield Paragraph("Recommended", named(session.tree, ranking[0]), "warning")
    first, planned = step.as_first_logged, time_planned(session, step)
    if first.known:
        yield Paragraph("Time", "none: it was known already")
    else:
        taken = f"{step_time(first)} ({first.time_source})"
        yield Paragraph("Time", f"{taken}, against {planned} planned" if planned else taken)
    if step.conflict:
        reason = "It contradicts an earlier step"
        if isinstance(step.details, Verified):
            reason = "Its repair was withdrawn, or someone else found it still failing"
        yield Paragraph("Conflict", f"{reason}, so the diagnosis leaves it out.", "bad")
