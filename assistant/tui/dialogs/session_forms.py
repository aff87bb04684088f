"""The small forms and menus of a session."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

from rich.cells import cell_len
from textual.widget import Widget
from textual.widgets import Input

from assistant.model.tree import Tree
from assistant.session.entries import Entry
from assistant.session.fields import Timing, time_in_form
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.support.errors import NextcheckError
from assistant.support.language import marked, tr, tr_n
from assistant.support.text import one_line
from assistant.tui.dialogs.dialog import Insistent, Menu, Option
from assistant.tui.dialogs.form import Field, Form, Values, blamed_on, type_on_in
from assistant.tui.widgets.prose import Prose
from assistant.views import asking
from assistant.views.advice.doubts import doubt_lines
from assistant.views.handover import notes_in_full, standing_lines
from assistant.views.notices import unrepaired_lines
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed, named
from assistant.views.steps import step_time
from assistant.views.timeline import entry_text
from assistant.workflow.intents import Intent
from assistant.workflow.questions import TimeQuestion, closing_note
from assistant.workflow.replies import Refusal
from assistant.workflow.step_edits import step_edits

LOOK_AGAIN = "look again"

# Until it has been laid out.
_BOX_WIDTH = 55


class TextForm(Form[str]):
    """One line to type in. Text that outgrows it is shown whole below, to be read over."""

    HINT = marked("Enter done · Esc cancel")

    def __init__(
        self,
        title: str,
        label: str,
        hint: str,
        lines: Sequence[Paragraph] = (),
        typed: str = "",
        read: Callable[[str], str] = str,
    ) -> None:
        field = Field("text", label, typed, hint)
        super().__init__(title, [field], lambda values: read(values["text"]), lines)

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
        return time_in_form(values["time"])


def optional_time(values: Values) -> Timing | None:
    return _time(values) if values["time"].strip() else None


def _options(keys: str, answers: Mapping[str, str]) -> list[Option]:
    return [Option(key, *answer) for key, answer in zip(keys, answers.items(), strict=True)]


def doubt_menu(question: TimeQuestion) -> Menu:
    lines = [Paragraph("", asking.time_doubt(question))]
    return Menu(tr("Was it all work?"), lines, _options("tye", asking.time_answers(question)))


def known_menu(tree: Tree, check: str) -> Menu:
    return Menu(named(tree, check), [], _options("fo", asking.known_results()))


def conflict_menu(session: Session, refusal: Refusal) -> Menu:
    """It answers with the number of the step to withdraw, with LOOK_AGAIN, or with nothing."""
    options = [Option("n", "", tr("Leave everything as it is"))]
    if refusal.doubts:
        first = session.tree.label_of(refusal.doubts[0].check)
        options.append(Option("b", LOOK_AGAIN, headed(tr("Record it, and go back to"), first)))
    for key, step in enumerate(refusal.withdrawable, 1):
        options.append(Option(str(key), str(step.number), asking.withdrawal(session, step)))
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


def acknowledge_menu(lines: Sequence[Paragraph]) -> Menu:
    options = [
        Option("n", "", tr("No, keep showing it")),
        Option("y", "acknowledge", asking.acknowledgement()),
    ]
    return Menu(tr("Is this dealt with?"), lines, options)


def verify_menu(session: Session) -> Menu:
    answers = {"": tr("Later: it is not tested yet"), **asking.verdicts(session)}
    title = tr("Does the equipment work now?")
    return Menu(title, unrepaired_lines(session), _options("lyn", answers))


def ending_menu(session: Session) -> Menu:
    options = _options("donea", asking.endings())
    return Menu(tr("End the session"), unrepaired_lines(session), options)


def ending_form(session: Session, outcome: str) -> Form[str]:
    return TextForm(
        *asking.ending_prompt(outcome), standing_lines(session), read=partial(closing_note, outcome)
    )


def step_form(session: Session, step: Step) -> Form[list[Intent]]:
    """Correct, annotate, doubt or withdraw one step."""

    def read(values: Values) -> list[Intent]:
        return step_edits(session, step, values, optional_time(values))

    fields = [
        Field("change", tr("Result"), choices=asking.step_changes(step)),
        minutes_field(tr("now {time}", time=step_time(step))),
        *(Field(*box) for box in asking.step_boxes(session, step)),
        Field("note", tr("Note")),
    ]
    title = tr("Step {number}", number=step.number)
    return Form(title, fields, read, asking.step_history(session, step))
