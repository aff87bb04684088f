"""The form that begins a session."""

from collections.abc import Iterable

from textual.widget import Widget
from textual.widgets import Input, Static

from assistant.errors import NextcheckError
from assistant.logbook.history import asset_record
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.reports.briefing import Line, asset_lines
from assistant.tui.dialogs.form import Field, Form, Values
from assistant.tui.widgets.text import paragraphs

_ADVICE = Line(
    "", "If you know a symptom or a result already, press a once the session is open.", "quiet"
)


class StartForm(Form[Values]):
    """As the asset is typed, it shows what the logbook knows of it."""

    HINT = "Tab next field · Enter start · Esc cancel"

    def __init__(self, tree: Tree, logbook: Logbook, technician: str) -> None:
        fields = [
            Field("asset", "Asset", hint="tail or serial number (optional)"),
            Field("technician", "Technician", technician),
            Field("work_order", "Work order", hint="optional"),
        ]
        super().__init__(tree.title, fields, dict)
        self._logbook = logbook

    def more(self) -> Iterable[Widget]:
        yield Static(paragraphs([_ADVICE]), id="asset-record")

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.input.name == "asset":
            try:
                lines = asset_lines(asset_record(self._logbook, event.value))
            except NextcheckError as error:
                lines = [Line("", str(error), "bad")]
            self.query_one("#asset-record", Static).update(paragraphs(lines or [_ADVICE]))
