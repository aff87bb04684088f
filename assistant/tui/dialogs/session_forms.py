"""The forms and menus of a session. Each answers with an action, ready to apply."""

from collections.abc import Callable, Iterable
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.widget import Widget

from assistant.logbook import actions, timing
from assistant.logbook.entries import Part, Stamp, make_part
from assistant.logbook.session import Session, Step
from assistant.logbook.timing import Timing
from assistant.model.duration import format_duration
from assistant.model.text import localised, one_line
from assistant.model.tree import Tree
from assistant.tui.dialogs.dialog import Menu, Option
from assistant.tui.dialogs.form import Field, Form, Values, blamed_on, labelled, text_input
from assistant.views import timeline
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import named, word
from assistant.vocabulary import ACTIONS, RESULTS

Action = Callable[[Session, Stamp], Session]

_ENDINGS = {
    "deferred": "Defer: stop for now, to be reopened",
    "other-cause": "Log a cause that is not in the tree",
    "no-fault-found": "No fault found",
    "escalated": "Escalate to someone else",
    "abandoned": "Abandon",
}
_PART_INPUTS = {
    "number": "part number",
    "quantity": "qty 1",
    "off": "serial off",
    "on": "serial on",
}


def text_form(title: str, label: str, hint: str = "", lines: Iterable[Paragraph] = ()) -> Form[str]:
    return Form(
        title, [Field("text", label, hint=hint)], lambda values: values["text"], list(lines)
    )


def time_form(title: str, lines: Iterable[Paragraph]) -> Form[Timing]:
    fields = [Field("time", "Time", hint="such as 25 min, or 1:30")]
    return Form(title, fields, lambda values: timing.typed(values["time"]), list(lines))


def doubt_menu(hours: float, estimate: float | None) -> Menu:
    expected = (
        f"the estimate is {format_duration(estimate)}" if estimate else "that is unusually long"
    )
    fallback = (
        f"Log the estimate, {format_duration(estimate)}, as assumed" if estimate else "Log no time"
    )
    options = [
        Option("t", "type", "Type the real time"),
        Option("y", "keep", f"Yes, keep {format_duration(hours)}"),
        Option("e", "estimate", fallback),
    ]
    return Menu(
        "Was it all work?",
        [Paragraph("", f"The time is {format_duration(hours)}; {expected}.")],
        options,
    )


def verify_menu(session: Session) -> Menu:
    leaving = ", leaving the above unrepaired" if session.diagnosis.to_repair else ""
    options = [
        Option("l", "", "Later: it is not tested yet"),
        Option("y", "fixed", f"Yes, fixed: close the session{leaving}"),
        Option("n", "still-failing", "No, still failing: look for the next fault"),
    ]
    return Menu(
        "Does the equipment work now?",
        unrepaired_lines(session),
        options,
    )


def unrepaired_lines(session: Session) -> list[Paragraph]:
    return [
        Paragraph("Not repaired", named(session.tree, e), "bad")
        for e in session.diagnosis.to_repair
    ]


def ending_menu(session: Session) -> Menu:
    options = [Option(key, *ending) for key, ending in zip("donea", _ENDINGS.items(), strict=True)]
    return Menu("End the session", unrepaired_lines(session), options)


def ending_form(outcome: str) -> Form[str]:
    if outcome == "other-cause":
        return text_form(_ENDINGS[outcome], "Cause", "what was wrong, and what was done about it")
    return text_form(_ENDINGS[outcome], "Note", "optional")


def step_form(session: Session, step: Step) -> Form[Action]:
    """Correct, annotate, doubt or withdraw one step."""
    details = step.details
    choices = {"": f"Keep: {timeline.step_result(step)}"}
    if step.entry.kind == "result":
        choices |= {r: f"Change to {word(r)}" for r in RESULTS if r != details.result}
    if details.result in ("ok", "faulty") and step.is_evidence:
        choices["recheck"] = "Check it again"
    choices["undo"] = "Withdraw this step"
    fields = [
        Field("change", "Result", choices=choices),
        Field(
            "time",
            "Time",
            hint=f"now {timeline.time_taken(details)}",
        ),
        Field("note", "Note"),
    ]

    def submit(values: Values) -> Action:
        change, note = values["change"], values["note"]
        spent = _typed_time(values)

        def action(current: Session, stamp: Stamp) -> Session:
            result = change if change in RESULTS else None
            if result or spent:
                current = actions.correct(current, stamp, step, result, spent, note)
            if change in ("undo", "recheck"):
                act = actions.undo if change == "undo" else actions.recheck
                return act(current, stamp, step, note)
            return (
                current
                if result or spent or not note.strip()
                else actions.add_note(current, stamp, note, step)
            )

        return action

    entries = (step.entry, *step.corrections, *step.notes)
    lines = [
        Paragraph(f"{e.at:%H:%M} {one_line(e.author)}", timeline.entry_text(session, e))
        for e in entries
    ]
    return Form(f"Step {step.number}", fields, submit, lines)


class RepairForm(Form[tuple[Values, list[Part], Timing | None]]):
    """Answers with the fields, the parts, and the time if one was typed."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+n", "add_part", "Another part")]
    HINT = "Tab next · ←→ choose · ^N another part · Enter save · Esc cancel"

    def __init__(
        self,
        tree: Tree,
        event: str,
        technician: str,
        work_order: str = "",
        timer: str = "",
        extra: Iterable[Field] = (),
    ) -> None:
        node = tree.events[event]
        fields = [
            Field("action", "Action", choices={action: action.capitalize() for action in ACTIONS}),
            *extra,
            Field(
                "time", "Time", hint=f"empty for the timer's {timer}" if timer else "such as 25 min"
            ),
            Field("technician", "Technician", technician),
            Field("work_order", "Work order", work_order),
            Field("note", "Note"),
        ]
        advice = [
            Paragraph("Repair", localised(node.repair)),
            Paragraph("Part", localised(node.part)),
        ]
        lines = [line for line in advice if line.text]
        super().__init__(f"Log the repair: {named(tree, event)}", fields, self._read, lines)
        self._parts = 0

    def more(self) -> Iterable[Widget]:
        yield Vertical(self._part_row(), id="parts")

    def _part_row(self) -> Widget:
        self._parts += 1
        inputs = (
            text_input(f"{name}{self._parts}", hint=hint) for name, hint in _PART_INPUTS.items()
        )
        return labelled(f"Part {self._parts}", *inputs)

    async def action_add_part(self) -> None:
        row = self._part_row()
        await self.query_one("#parts").mount(row)
        row.query("Input").first().focus()

    def _read(self, values: Values) -> tuple[Values, list[Part], Timing | None]:
        parts = []
        for n in range(1, self._parts + 1):
            row = [values[f"{name}{n}"] for name in _PART_INPUTS]
            with blamed_on(f"quantity{n}" if row[0].strip() else f"number{n}"):
                parts += [make_part(*row)] if "".join(row).strip() else []
        return values, parts, _typed_time(values)


def _typed_time(values: Values) -> Timing | None:
    with blamed_on("time"):
        return timing.typed(values["time"]) if values["time"].strip() else None
