"""A session's entries in words, in order, and on one clock."""

from dataclasses import dataclass
from datetime import datetime
from typing import assert_never

from assistant.model.text import one_line
from assistant.session.entries import (
    Checked,
    Closed,
    Corrected,
    Doubted,
    Entry,
    Noted,
    Paused,
    Reopened,
    Repaired,
    Resumed,
    Reviewed,
    SecondLook,
    Started,
    StrategyChosen,
    Undone,
    Unknown,
    Verified,
)
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.views.phrases import named, time_taken, word
from assistant.views.steps import particulars, step_subject, step_time


@dataclass(frozen=True)
class TimelineItem:
    """`text` is as it was first written. `counted` is what it adds to the working time now, so
    that those add up to the session's.
    """

    entry: Entry
    step: Step | None
    at: datetime
    text: str
    counted: str
    withdrawn: bool


def timeline(session: Session) -> list[TimelineItem]:
    """The work, and each change of hands."""
    steps = {step.entry.id: step for step in session.steps}
    withdrawn = {entry.target for entry in session.entries if isinstance(entry.details, Undone)}
    items, technician = [], session.start.author
    for entry in session.entries:
        if entry.is_work or entry.author != technician:
            step = steps.get(entry.id)
            item = TimelineItem(
                entry=entry,
                step=step,
                at=session_time(session, entry),
                text=entry_text(session, entry) if entry.is_work else "Took the session over",
                counted=_counted(session, entry, step),
                withdrawn=entry.id in withdrawn,
            )
            items.append(item)
        technician = entry.author
    return items


def session_time(session: Session, entry: Entry) -> datetime:
    """When an entry was written, in the time zone in which the session began."""
    return entry.at.astimezone(session.start.at.tzinfo)


def _counted(session: Session, entry: Entry, step: Step | None) -> str:
    if step:
        return "" if step.withdrawn else step_time(step)
    details = entry.details
    if isinstance(details, Closed) and details.hours and entry in session.unfinished:
        return time_taken(details.hours, details.time_source)
    return ""


def entry_text(session: Session, entry: Entry) -> str:
    """What one entry says, as it was written."""
    text, note = _said(session, entry), entry.details.note
    return one_line(f"{text} – {note}" if note else text)


def _said(session: Session, entry: Entry) -> str:
    match details := entry.details:
        case Started():
            return f"Started, with strategy {details.strategy}"
        case Checked():
            result = f"{named(session.tree, details.check)}: {word(details.result)}"
            return f"{result} ({more})" if (more := particulars(session, details)) else result
        case Repaired():
            action = f"{word(details.action)} {particulars(session, details)}".strip()
            repair = f"{action}: {named(session.tree, details.check)}"
            return "; ".join([repair, *map(str, details.parts)])
        case Verified():
            return f"Functional test: {word(details.result).lower()}"
        case Closed():
            closed = f"Closed: {word(details.outcome).lower()}"
            spent = time_taken(details.hours, details.time_source)
            return f"{closed}, {spent} into a step" if details.hours else closed
        case Reopened():
            return "Reopened"
        case Undone():
            target = next((e for e in session.entries if e.id == details.target), entry)
            is_lost = isinstance(target.details, Undone)
            return f"Withdrew: {'an entry' if is_lost else entry_text(session, target)}"
        case Corrected():
            return _correction(session, details)
        case Doubted():
            return f"To be checked again: {_about(session, details.target)}"
        case SecondLook():
            return f"To have a second look: {named(session.tree, details.check)}"
        case Noted():
            return f"Note on {_about(session, details.target)}" if details.target else "Note"
        case StrategyChosen():
            return f"Switched to strategy {details.strategy}"
        case Reviewed():
            return "Reviewed"
        case Paused():
            return "Paused"
        case Resumed():
            return "Resumed"
        case Unknown():
            return f"An entry that needs a newer version ({details.written_as})"
        case _:
            assert_never(details)


def _step_of(session: Session, entry_id: str) -> Step | None:
    return next((step for step in session.steps if step.entry.id == entry_id), None)


def _about(session: Session, entry_id: str) -> str:
    step = _step_of(session, entry_id)
    return f"step {step.number}, {step_subject(session, step)}" if step else "a step"


def _correction(session: Session, correction: Corrected) -> str:
    changes = [word(correction.result)] if correction.result else []
    if correction.time_source:
        changes.append(time_taken(correction.hours, correction.time_source))
    text = f"Corrected {_about(session, correction.target)}: now {', '.join(changes)}"
    if step := _step_of(session, correction.target):
        first = step.as_first_logged
        text += f" (first logged as {word(first.result)}, {step_time(first)})"
    return text
