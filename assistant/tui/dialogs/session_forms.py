"""The small forms and menus of a session."""

from collections.abc import Iterable

from assistant.errors import NextcheckError
from assistant.model.duration import format_duration
from assistant.model.text import one_line
from assistant.session.fields import Timing, typed_time
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.tui.dialogs.dialog import Insistent, Menu, Option
from assistant.tui.dialogs.form import Field, Form, Values, blamed_on
from assistant.views.doubts import doubt_lines
from assistant.views.notices import unrepaired_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import word, zone
from assistant.views.steps import step_time
from assistant.views.timeline import entry_text, session_time
from assistant.vocabulary import RESULTS
from assistant.workflow.intents import AddNote, Correct, Intent, Recheck, Resume, Undo
from assistant.workflow.questions import TimeQuestion
from assistant.workflow.replies import Refusal

LOOK_AGAIN = "look again"

_ENDINGS = {
    "deferred": "Defer: stop for now, to be reopened",
    "other-cause": "Log a cause that is not in the tree",
    "no-fault-found": "No fault found",
    "escalated": "Escalate to someone else",
    "abandoned": "Abandon",
}


def text_form(title: str, label: str, hint: str = "", lines: Iterable[Paragraph] = ()) -> Form[str]:
    return Form(
        title, [Field("text", label, hint=hint)], lambda values: values["text"], list(lines)
    )


def time_form(title: str, lines: Iterable[Paragraph] = ()) -> Form[Timing]:
    fields = [Field("time", "Time", hint="such as 25 min, or 1:30")]
    return Form(title, fields, lambda values: typed_time(values["time"]), list(lines))


def optional_time(values: Values) -> Timing | None:
    with blamed_on("time"):
        return typed_time(values["time"]) if values["time"].strip() else None


def doubt_menu(question: TimeQuestion) -> Menu:
    doubt, fallback = f"{question.doubt}.", "Log no time"
    if isinstance(question.intent, Resume):
        doubt, fallback = f"The timer was left running, and {doubt}", "Start the timer again"
    elif question.fallback.hours:
        fallback = f"Log {question.fallback_words} as assumed"
    options = [
        Option("t", "type", "Type the real time"),
        Option("y", "keep", f"Yes, keep {format_duration(question.spent.hours)}"),
        Option("e", "fallback", fallback),
    ]
    return Menu("Was it all work?", [Paragraph("", doubt)], options)


def conflict_menu(session: Session, refusal: Refusal) -> Menu:
    """It answers with the number of the step to withdraw, with LOOK_AGAIN, or with nothing."""
    options = [Option("n", "", "Leave everything as it is")]
    if refusal.doubts:
        first = session.tree.label_of(refusal.doubts[0].check)
        options.append(Option("b", LOOK_AGAIN, f"Record it, and go back to: {first}"))
    for key, step in enumerate(refusal.withdrawable, 1):
        text = f"Withdraw step {step.number}: {entry_text(session, step.entry)}"
        options.append(Option(str(key), str(step.number), text))
    lines = [Paragraph("", refusal.error.plain), *doubt_lines(session.diagnosis, refusal.doubts)]
    return Menu("That conflicts with the log", lines, options)


def not_saved_menu(waiting: str, error: NextcheckError) -> Menu:
    """An entry that could not be written is kept until it is saved or given up."""
    lines = [Paragraph("Waiting", waiting), Paragraph("", error.plain, "bad")]
    options = [Option("r", "retry", "Try again"), Option("d", "discard", "Discard this entry")]
    return Insistent("Not saved", lines, options)


def verify_menu(session: Session) -> Menu:
    leaving = ", leaving the above unrepaired" if session.diagnosis.to_repair else ""
    options = [
        Option("l", "", "Later: it is not tested yet"),
        Option("y", "fixed", f"Yes, fixed: close the session{leaving}"),
        Option("n", "still-failing", "No, still failing: look for the next fault"),
    ]
    return Menu("Does the equipment work now?", unrepaired_lines(session), options)


def ending_menu(session: Session) -> Menu:
    options = [Option(key, *ending) for key, ending in zip("donea", _ENDINGS.items(), strict=True)]
    return Menu("End the session", unrepaired_lines(session), options)


def ending_form(outcome: str) -> Form[str]:
    if outcome == "other-cause":
        return text_form(_ENDINGS[outcome], "Cause", "what was wrong, and what was done about it")
    return text_form(_ENDINGS[outcome], "Note", "optional")


def step_form(session: Session, step: Step) -> Form[list[Intent]]:
    """Correct, annotate, doubt or withdraw one step."""
    choices = {"": f"Keep: {word(step.result)}"}
    if step.task == "check":
        choices |= {
            result: f"Change to {word(result)}" for result in RESULTS if result != step.result
        }
    if step.can_be_doubted:
        choices["recheck"] = "Check it again"
    choices["undo"] = "Withdraw this step"
    fields = [
        Field("change", "Result", choices=choices),
        Field("time", "Time", hint=f"now {step_time(step)}"),
        Field("note", "Note"),
    ]
    lines = []
    for entry in (step.entry, *step.corrections, *step.notes):
        at = session_time(session, entry)
        heading = f"{at:%H:%M} {zone(at)}, {one_line(entry.author)}"
        lines.append(Paragraph(heading, entry_text(session, entry)))
    return Form(f"Step {step.number}", fields, lambda values: _edits(step, values), lines)


def _edits(step: Step, values: Values) -> list[Intent]:
    change, note, time = values["change"], values["note"], optional_time(values)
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
