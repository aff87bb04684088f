"""A session's entries and steps in words."""

from assistant.logbook.entries import Details, Entry
from assistant.logbook.history import Summary
from assistant.logbook.session import Session, Step
from assistant.logbook.summary import step_state
from assistant.model.duration import format_duration
from assistant.model.text import one_line
from assistant.reports.phrases import MARKS, estimate, named, names, word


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
    return "; ".join(filter(None, [*causes, one_line(summary["other_cause"] or "")]))
