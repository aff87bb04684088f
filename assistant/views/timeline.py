"""A session's entries and steps in words."""

from assistant.logbook.entries import Details, Entry
from assistant.logbook.history import Summary
from assistant.logbook.replay import Moment
from assistant.logbook.session import Session, Step
from assistant.logbook.summary import step_state
from assistant.model.duration import format_duration
from assistant.model.text import one_line
from assistant.views.briefing import Briefing
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import MARKS, check_time, estimate, moment, named, names, word


def time_taken(details: Details) -> str:
    if details.known and not details.time_source:
        return "known"
    if details.time_source == "assumed" and not details.hours:
        return "–"
    seconds = "0 s" if details.hours < 1 / 7200 else format_duration(details.hours)
    return estimate(seconds, details.time_source == "assumed")


def step_mark(step: Step) -> str:
    return MARKS[step.details.result or "repair"] if step.is_evidence else "·"


def step_subject(session: Session, step: Step) -> str:
    return named(session.tree, step.details.check) if step.details.check else "Functional test"


def step_result(step: Step) -> str:
    return word(step.details.result or step.details.action)


def step_remarks(step: Step) -> str:
    """Whatever else there is to know about a step: its standing, its parts and its notes."""
    state = step_state(step)
    remarks = ["" if state == "standing" else state, "corrected" if step.corrections else ""]
    remarks += map(str, step.details.parts)
    remarks += (entry.details.note for entry in (step.entry, *step.notes))
    return one_line("; ".join(filter(None, remarks)))


def entry_text(session: Session, entry: Entry) -> str:
    """What one entry says, as it was written."""
    details = entry.details
    step = next((s for s in session.steps if s.entry.id == details.target), None)
    about = f"step {step.number}, {step_subject(session, step)}" if step else ""
    match entry.kind:
        case "start":
            text = f"Started, with strategy {details.strategy}"
        case "result":
            text = f"{named(session.tree, details.check)}: {word(details.result)}"
        case "repair":
            text = f"{word(details.action)}: {named(session.tree, details.check)}"
            text += "".join(f"; {part}" for part in details.parts)
        case "verify":
            text = f"Functional test: {word(details.result).lower()}"
        case "close":
            text = f"Closed: {word(details.outcome).lower()}"
        case "undo":
            target = next(e for e in session.entries if e.id == details.target)
            text = f"Withdrew: {entry_text(session, target)}"
        case "correct" if step:
            changes = [word(details.result)] if details.result else []
            changes += [time_taken(details)] if details.time_source else []
            was = (
                f"{word(step.entry.details.result or step.details.action)}, "
                f"{time_taken(step.entry.details)}"
            )
            text = f"Corrected {about}: now {', '.join(changes)} (first logged as {was})"
        case "recheck":
            text = f"To be checked again: {about}"
        case "strategy":
            text = f"Switched to strategy {details.strategy}"
        case "note":
            text = f"Note on {about}" if about else "Note"
        case kind:
            text = {"reopen": "Reopened", "review": "Reviewed", "pause": "Paused"}.get(
                kind, "Resumed"
            )
    return one_line(f"{text} – {details.note}" if details.note else text)


def state_word(summary: Summary) -> str:
    return word(summary["outcome"] or summary["status"]) + (" ⚑" if summary["flagged"] else "")


def cause_text(summary: Summary) -> str:
    causes = [names(summary.tree, cause) for cause in summary["causes"]]
    other = (
        one_line(summary["other_cause"] or "not described")
        if summary["outcome"] == "other-cause"
        else ""
    )
    return "; ".join(filter(None, [*causes, other]))


def time_planned(session: Session, step: Step) -> str:
    if step.planned_hours is None:
        return ""
    return check_time(session.tree, step.details.check, step.planned_hours, step.opened)


def moment_briefing(session: Session, then: Moment) -> Briefing:
    """What was advised and what was done at one entry of a replay."""
    entry, step, lines = then.entry, then.step, []
    if advised := next(iter(entry.details.ranking), None):
        followed = advised == entry.details.check
        lines.append(
            Paragraph(
                "Recommended",
                "this check" if followed else named(session.tree, advised),
                "plain" if followed else "warning",
            )
        )
    if step and (entry.details.time_source or entry.details.known):
        taken = (
            f"{time_taken(entry.details)} ({entry.details.time_source})"
            if entry.details.time_source
            else "none: it was known already"
        )
        planned = time_planned(session, step)
        lines.append(Paragraph("Time", f"{taken}, against {planned} planned" if planned else taken))
    later = [*(step.corrections if step else ()), *(step.notes if step else ())]
    later += filter(None, [step.rechecked if step else None, session.withdrawals.get(entry.id)])
    lines += (
        Paragraph(f"Later, {one_line(e.author)}", entry_text(session, e), "warning") for e in later
    )
    if step and step.conflict:
        lines.append(
            Paragraph(
                "Conflict", "It contradicts an earlier step, so the diagnosis leaves it out.", "bad"
            )
        )
    title = f"{moment(entry.at)} · {one_line(entry.author)}"
    return Briefing(title, entry_text(session, entry), f"step {step.number}" if step else "", lines)
