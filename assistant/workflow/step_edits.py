"""What one form about a step comes to: a correction, a note, a doubt or a withdrawal."""

from collections.abc import Mapping

from assistant.model.tables import Limits
from assistant.session.entries import Repaired
from assistant.session.fields import Part, Timing
from assistant.session.results import read_value
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.support.vocabulary import RESULTS
from assistant.workflow.intents import AddNote, Correct, Intent, Recheck, Undo


def limits_of(session: Session, step: Step) -> Limits | None:
    """Where there are any, the form has a box `value`."""
    return session.tree.node(step.check).limits if step.is_check else None


def part_boxes(step: Step) -> dict[str, Part | None]:
    """By the name of its box, each part of a repair; or one empty box, if it has none."""
    if not isinstance(step.details, Repaired):
        return {}
    return {f"part{place}": part for place, part in enumerate(step.parts or [None], 1)}


def step_edits(
    session: Session, step: Step, typed: Mapping[str, str], time: Timing | None
) -> list[Intent]:
    """Of the boxes, `change` is another result, `recheck`, `undo`, or empty."""
    change, note = typed.get("change", ""), typed.get("note", "")
    result = change if change in RESULTS else None
    value, parts = typed.get("value", "").strip() or None, _changed_parts(step, typed)
    if value and limits_of(session, step):
        read_value(
            session, step.check, value, result
        )  # So that the form stays open if it is wrong.
    intents: list[Intent] = []
    if result or time or value or parts is not None:
        intents.append(Correct(step, result, note, value, parts, time=time))
    if change == "undo":
        intents.append(Undo(step, note))
    elif change == "recheck":
        intents.append(Recheck(step, note))
    elif note.strip() and not intents:
        intents.append(AddNote(note, step))
    return intents


def _changed_parts(step: Step, typed: Mapping[str, str]) -> list[Part] | None:
    """A part keeps its quantity and serial numbers, and goes if its box is emptied."""
    parts = []
    for box, part in part_boxes(step).items():
        if number := typed.get(box, part.number if part else "").strip():
            parts.append(Part(**{**(part.model_dump() if part else {}), "number": number}))
    return None if tuple(parts) == step.parts else parts
