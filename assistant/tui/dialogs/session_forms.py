"""The small forms and menus of a session."""

from collections.abc import Iterable, Sequence

from rich.cells import cell_len
from textual.widget import Widget
from textual.widgets import Input

from assistant.errors import NextcheckError
from assistant.language import marked, tr, tr_n
from assistant.model.duration import format_duration, in_minutes_if_bare
from assistant.model.text import one_line
from assistant.session.entries import Entry
from assistant.session.fields import Timing, typed_time
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.tui.dialogs.dialog import Insistent, Menu, Option
from assistant.tui.dialogs.form import Field, Form, Values, blamed_on, type_on_in
from assistant.tui.widgets.prose import Prose
from assistant.views.doubts import doubt_lines
from assistant.views.handover import notes_in_full, standing_lines
from assistant.views.notices import unrepaired_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import by_whom, headed, sentence, word, zone
from assistant.views.steps import step_time
from assistant.views.timeline import entry_text, session_time
from assistant.vocabulary import RESULTS
from assistant.workflow.intents import AddNote, Correct, Intent, Recheck, Resume, Undo
from assistant.workflow.questions import TimeQuestion
from assistant.workflow.replies import Refusal

LOOK_AGAIN = "look again"

# Until it has been laid out.
_BOX_WIDTH = 55
_ENDINGS = {
    "deferred": marked("Defer: stop for now, to be resumed"),
    "other-cause": marked("Log a cause that is not in the tree"),
    "no-fault-found": marked("No fault found"),
    "escalated": marked("Escalate to someone else"),
    "abandoned": marked("Abandon"),
}


class TextForm(Form[str]):
    """One line to type in. Text that outgrows it is shown whole below, to be read over."""

    HINT = marked("Enter done · Esc cancel")

    def __init__(
        self, title: str, label: str, hint: str, lines: Sequence[Paragraph] = (), typed: str = ""
    ) -> None:
        field = Field("text", label, typed, hint)
        super().__init__(title, [field], lambda values: values["text"], lines)

    def more(self) -> Iterable[Widget]:
        yield Prose(id="whole-text", hanging=0)

    def on_mount(self) -> None:
        type_on_in(self.query_one(Input))

    def on_input_changed(self, event: Input.Changed) -> None:
        is_hidden = cell_len(event.value) >= (event.input.size.width or _BOX_WIDTH)
        self.query_one("#whole-text", Prose).show([Paragraph("", event.value if is_hidden else "")])


def note_form(session: Session, typed: str) -> Form[str]:
    """`typed` is text that came without the key for a note, and is offered as one."""
    hint = tr("for a note on one step, press e")
    if typed:
        caught = tr("That looks like text, not keys. Nothing has been recorded.")
        lines = [Paragraph("", caught, "warning")]
        return TextForm(tr("Save it as a note?"), tr("Note"), hint, lines, typed)
    count = len(notes_in_full(session))
    kept = tr_n("The earlier note stays.", "The {n} earlier notes stay.", count)
    lines = [Paragraph("", kept, "quiet")] if count else []
    return TextForm(tr("Note on the session"), tr("Note"), hint, lines)


def minutes_field(hint: str = "") -> Field:
    return Field("time", tr("Time, minutes"), hint=hint or tr("such as 45, or 1 h 30 min"))


def time_form(title: str, lines: Iterable[Paragraph] = ()) -> Form[Timing]:
    return Form(title, [minutes_field()], _time, list(lines))


def _time(values: Values) -> Timing:
    with blamed_on("time"):
        return typed_time(in_minutes_if_bare(values["time"]))


def optional_time(values: Values) -> Timing | None:
    return _time(values) if values["time"].strip() else None


def doubt_menu(question: TimeQuestion) -> Menu:
    doubt, fallback = sentence(question.doubt), tr("Log no time")
    if isinstance(question.intent, Resume):
        doubt = tr("The timer was left running, and {doubt}", doubt=doubt)
        fallback = tr("Start the timer again")
    elif question.fallback.hours:
        fallback = tr("Log {time} as assumed", time=question.fallback_words)
    options = [
        Option("t", "type", tr("Type the real time")),
        Option("y", "keep", tr("Yes, keep {time}", time=format_duration(question.spent.hours))),
        Option("e", "fallback", fallback),
    ]
    return Menu(tr("Was it all work?"), [Paragraph("", doubt)], options)


def conflict_menu(session: Session, refusal: Refusal) -> Menu:
    """It answers with the number of the step to withdraw, with LOOK_AGAIN, or with nothing."""
    options = [Option("n", "", tr("Leave everything as it is"))]
    if refusal.doubts:
        first = session.tree.label_of(refusal.doubts[0].check)
        options.append(Option("b", LOOK_AGAIN, headed(tr("Record it, and go back to"), first)))
    for key, step in enumerate(refusal.withdrawable, 1):
        heading = tr("Withdraw step {number}", number=step.number)
        text = f"{heading} – {entry_text(session, step.entry)}"
        options.append(Option(str(key), str(step.number), text))
    lines = [Paragraph("", refusal.error.plain), *doubt_lines(session.diagnosis, refusal.doubts)]
    return Menu(tr("That conflicts with the log"), lines, options)


def not_saved_menu(waiting: str, error: NextcheckError) -> Menu:
    """An entry that could not be written is kept until it is saved or given up."""
    lines = [Paragraph(tr("Waiting"), waiting), Paragraph("", error.plain, "bad")]
    options = [
        Option("r", "retry", tr("Try again")),
        Option("d", "discard", tr("Discard this entry")),
    ]
    return Insistent(tr("Not saved"), lines, options)


def undo_menu(session: Session, entry: Entry) -> Menu:
    """The key that opened it does not confirm it, and Enter keeps the entry."""
    lines = [Paragraph(one_line(entry.author), entry_text(session, entry), "warning")]
    options = [
        Option("n", "", tr("No, keep this entry")),
        Option("y", "undo", tr("Yes, withdraw it (U brings it back)")),
    ]
    return Menu(tr("Undo this?"), lines, options)


def verify_menu(session: Session) -> Menu:
    fixed = tr("Yes, fixed: close the session")
    if session.diagnosis.to_repair:
        fixed = tr("Yes, fixed: close the session, leaving the above unrepaired")
    options = [
        Option("l", "", tr("Later: it is not tested yet")),
        Option("y", "fixed", fixed),
        Option("n", "still-failing", tr("No, still failing: look for the next fault")),
    ]
    return Menu(tr("Does the equipment work now?"), unrepaired_lines(session), options)


def ending_menu(session: Session) -> Menu:
    endings = zip("donea", _ENDINGS.items(), strict=True)
    options = [Option(key, outcome, tr(words)) for key, (outcome, words) in endings]
    return Menu(tr("End the session"), unrepaired_lines(session), options)


def ending_form(session: Session, outcome: str) -> Form[str]:
    title, lines = tr(_ENDINGS[outcome]), standing_lines(session)
    if outcome == "other-cause":
        return TextForm(title, tr("Cause"), tr("what was wrong, and what was done about it"), lines)
    is_handed_over = outcome in ("deferred", "escalated")
    hint = tr("what the next person must know") if is_handed_over else tr("optional")
    return TextForm(title, tr("Note"), hint, lines)


def step_form(session: Session, step: Step) -> Form[list[Intent]]:
    """Correct, annotate, doubt or withdraw one step."""
    choices = {"": headed(tr("Keep"), word(step.result))}
    if step.task == "check":
        others = (result for result in RESULTS if result != step.result)
        choices |= {result: headed(tr("Change to"), word(result)) for result in others}
    if step.can_be_doubted:
        choices["recheck"] = tr("Check it again")
    choices["undo"] = tr("Withdraw this step")
    fields = [
        Field("change", tr("Result"), choices=choices),
        minutes_field(tr("now {time}", time=step_time(step))),
        Field("note", tr("Note")),
    ]
    lines = []
    for entry in (step.entry, *step.corrections, *step.notes):
        at = session_time(session, entry)
        heading = by_whom(entry.author, f"{at:%H:%M} {zone(at)}")
        lines.append(Paragraph(heading, entry_text(session, entry)))
    title = tr("Step {number}", number=step.number)
    return Form(title, fields, lambda values: _edits(step, values), lines)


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
