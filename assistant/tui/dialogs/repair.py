"""The form that logs a repair, in a session or without one."""

from collections.abc import Iterable
from typing import ClassVar, NamedTuple

from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.widget import Widget
from textual.widgets import Input

from assistant.model.tree import Tree
from assistant.session.fields import Part, part_in_form
from assistant.support.language import marked, tr
from assistant.support.vocabulary import ACTIONS
from assistant.tui.dialogs.form import Choice, Field, Form, Values, blamed_on, labelled, text_input
from assistant.tui.dialogs.session_forms import minutes_field, optional_time
from assistant.views.asking import repair_advice, spare_part
from assistant.views.phrases import headed, named, word
from assistant.workflow.intents import PastRepair, Repair


class RepairAnswer(NamedTuple):
    repair: Repair
    technician: str
    asset: str


class RepairForm(Form[RepairAnswer]):
    """With no `timer` there is no session yet, so it also asks for the asset and the result.

    The tree's part is filled in for as long as the action is to replace.
    """

    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+n", "add_part")]
    HINT = marked("Tab next · ←→ choose · ^N another part · Enter save · Esc cancel")

    def __init__(
        self,
        tree: Tree,
        event: str,
        *,
        action: str,
        technician: str,
        work_order: str = "",
        timer: str = "",
    ) -> None:
        fields = [Field("action", tr("Action"), action, choices={a: word(a) for a in ACTIONS})]
        if not timer:
            results = {verdict: word(verdict) for verdict in ("fixed", "still-failing")}
            fields += [
                Field("asset", tr("Asset")),
                Field("result", tr("Result"), choices=results | {"untested": tr("Not tested yet")}),
            ]
        fields += [
            minutes_field(timer and tr("empty for the timer's {clock}", clock=timer)),
            Field("technician", tr("Technician"), technician),
            Field("work_order", tr("Work order"), work_order),
            Field("note", tr("Note")),
        ]
        self._spare = spare_part(tree, event)
        title = headed(tr("Log the repair"), named(tree, event))
        super().__init__(title, fields, self._read, repair_advice(tree, event))
        self._event, self._parts, self._replaces = event, 0, action == "replace"

    def more(self) -> Iterable[Widget]:
        yield Vertical(self._part_rows(self._spare if self._replaces else ""), id="parts")

    def _part_rows(self, number: str = "") -> Widget:
        self._parts += 1
        row = self._parts
        return Vertical(
            labelled(tr("Part number"), text_input(f"number{row}", number, tr("if one was used"))),
            labelled(tr("Quantity"), text_input(f"quantity{row}", hint="1")),
            labelled(tr("Serial off"), text_input(f"off{row}")),
            labelled(tr("Serial on"), text_input(f"on{row}")),
            classes="part",
        )

    def on_choice_turned(self, event: Choice.Turned) -> None:
        box = self.query("#parts Input").first(Input)
        if event.value in ACTIONS and box.value in ("", self._spare):
            box.value = self._spare if event.value == "replace" else ""

    async def action_add_part(self) -> None:
        rows = self._part_rows()
        await self.query_one("#parts").mount(rows)
        rows.query("Input").first().focus()
        self.call_after_refresh(rows.scroll_visible, animate=False)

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
    with blamed_on(f"quantity{row}" if values[f"number{row}"].strip() else f"number{row}"):
        return part_in_form(values, row)
