"""The form that logs a repair, in a session or without one."""

from collections.abc import Iterable
from typing import ClassVar, NamedTuple

from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.widget import Widget

from assistant.model.text import localised
from assistant.model.tree import Tree
from assistant.session.fields import Part, make_part
from assistant.tui.dialogs.form import Field, Form, Values, blamed_on, labelled, text_input
from assistant.tui.dialogs.session_forms import optional_time
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import named
from assistant.vocabulary import ACTIONS
from assistant.workflow.intents import PastRepair, Repair

_PART_INPUTS = {
    "number": "part number",
    "quantity": "qty 1",
    "off": "serial off",
    "on": "serial on",
}
_RESULTS = {"fixed": "Fixed", "still-failing": "Still failing", "untested": "Not tested yet"}


class RepairAnswer(NamedTuple):
    repair: Repair
    technician: str
    asset: str


class RepairForm(Form[RepairAnswer]):
    """With no `timer` there is no session yet, so it also asks for the asset and the result."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+n", "add_part", "Another part")]
    HINT = "Tab next · ←→ choose · ^N another part · Enter save · Esc cancel"

    def __init__(
        self, tree: Tree, event: str, *, technician: str, work_order: str = "", timer: str = ""
    ) -> None:
        fields = [Field("action", "Action", choices={a: a.capitalize() for a in ACTIONS})]
        if not timer:
            fields += [Field("asset", "Asset"), Field("result", "Result", choices=_RESULTS)]
        time_hint = f"empty for the timer's {timer}" if timer else "such as 25 min"
        fields += [
            Field("time", "Time", hint=time_hint),
            Field("technician", "Technician", technician),
            Field("work_order", "Work order", work_order),
            Field("note", "Note"),
        ]
        advice = {"Repair": tree.repairable(event).repair, "Part": tree.repairable(event).part}
        lines = [Paragraph(heading, localised(text)) for heading, text in advice.items() if text]
        super().__init__(f"Log the repair: {named(tree, event)}", fields, self._read, lines)
        self._event, self._parts = event, 0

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

    def _read(self, values: Values) -> RepairAnswer:
        parts = [part for row in range(1, self._parts + 1) if (part := _part(values, row))]
        repair = Repair(
            self._event,
            action=values["action"],
            parts=parts,
            work_order=values["work_order"],
            note=values["note"],
            time=optional_time(values),
        )
        if "result" in values:
            repair = PastRepair(**vars(repair), result=values["result"])
        return RepairAnswer(repair, values["technician"], values.get("asset", ""))


def _part(values: Values, row: int) -> Part | None:
    number, quantity, off, on = (values[f"{name}{row}"] for name in _PART_INPUTS)
    if not (number + quantity + off + on).strip():
        return None
    with blamed_on(f"quantity{row}" if number.strip() else f"number{row}"):
        return make_part(number, quantity=quantity, serial_off=off, serial_on=on)
