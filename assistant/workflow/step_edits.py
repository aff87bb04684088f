"""What one form about a step comes to: a correction, a note, a doubt or a withdrawal."""

from assistant.session.fields import Timing
from assistant.session.steps import Step
from assistant.vocabulary import RESULTS
from assistant.workflow.intents import AddNote, Correct, Intent, Recheck, Undo


def step_edits(step: Step, change: str, note: str, time: Timing | None) -> list[Intent]:
    """`change` is another result, `recheck`, `undo`, or empty."""
    result = change if change in RESULTS else None
    intents: list[Intent] = []
    if result or time:
        intents.append(Correct(step, result, note, time=time))
    if change == "undo":
        intents.append(Undo(step, note))
    elif change == "recheck":
        intents.append(Recheck(step, note))
    elif note.strip() and not intents:
        intents.append(AddNote(note, step))
    return intents
