"""The form that begins a session."""

from collections.abc import Iterable

from textual.widget import Widget
from textual.widgets import Input, Static

from assistant.errors import NextcheckError
from assistant.logbook.assets import asset_record
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.tui.dialogs.form import Field, Form, Values
from assistant.tui.widgets.text import paragraphs
from assistant.views.paragraph import Paragraph
from assistant.views.past_sessions import asset_lines
from assistant.views.phrases import named

_ADVICE = Paragraph(
    "", "If you know a symptom or a result already, press a once the session is open.", "quiet"
)
_MORE_SYMPTOMS = Paragraph("", "To add more symptoms, press y once the session is open.", "quiet")
_CHOOSING = Paragraph("", "The symptoms are chosen next.", "quiet")


class StartForm(Form[Values]):
    """As the asset is typed, it shows what the logbook knows of it."""

    HINT = "Tab next field · Enter start · Esc cancel"

    def __init__(
        self, tree: Tree, logbook: Logbook, technician: str, symptom: str | None = None
    ) -> None:
        fields = [
            Field("asset", "Asset", hint="tail or serial number (optional)"),
            Field("technician", "Technician", technician),
            Field("work_order", "Work order", hint="optional"),
        ]
        heading = "Known fault" if symptom in tree.events else "Symptom"
        lines = [Paragraph(heading, named(tree, symptom))] if symptom else []
        super().__init__(tree.title, fields, dict, lines)
        self._logbook = logbook
        self._advice = _ADVICE
        if len(tree.symptoms) > 1:
            self._advice = _MORE_SYMPTOMS if symptom else _CHOOSING

    def more(self) -> Iterable[Widget]:
        yield Static(paragraphs([self._advice]), id="asset-record")

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.input.name == "asset":
            try:
                lines = asset_lines(asset_record(self._logbook, event.value))
            except NextcheckError as error:
                lines = [Paragraph("", str(error), "bad")]
            self.query_one("#asset-record", Static).update(paragraphs(lines or [self._advice]))
