"""The form that takes a measured value, and shows what it would decide."""

from collections.abc import Iterable, Sequence

from textual.widget import Widget
from textual.widgets import Input, Static

from assistant.model.readings import parse_reading, shown_limits
from assistant.model.tables import Limits
from assistant.support.language import marked, tr
from assistant.tui.dialogs.form import Field, Form, Values, type_on_in
from assistant.tui.widgets.text import paragraphs
from assistant.views.paragraph import Paragraph
from assistant.views.readings import as_typed


class MeasurementForm(Form[str]):
    """`typed` is the key that opened it, if that began the value."""

    HINT = marked("Enter record · Esc cancel")

    def __init__(
        self, title: str, limits: Limits, earlier: Sequence[Paragraph], typed: str
    ) -> None:
        hint = tr("in {unit}, or with its unit", unit=limits.unit) if limits.unit else ""
        lines = [Paragraph(tr("OK if"), shown_limits(limits)), *earlier]
        super().__init__(title, [Field("value", tr("Reading"), typed, hint)], self._read, lines)
        self._limits = limits

    def more(self) -> Iterable[Widget]:
        yield Static(id="decides")

    def on_mount(self) -> None:
        type_on_in(self.query_one(Input))

    def on_input_changed(self, event: Input.Changed) -> None:
        self.query_one("#decides", Static).update(paragraphs([as_typed(event.value, self._limits)]))

    def _read(self, values: Values) -> str:
        parse_reading(values["value"], self._limits)
        return values["value"]
