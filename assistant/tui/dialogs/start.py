"""The form that begins a session."""

from collections.abc import Iterable

from textual.widget import Widget
from textual.widgets import Input

from assistant.assets.waiting import asset_record
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.support.errors import NextcheckError
from assistant.support.language import marked, tr
from assistant.tui.dialogs.form import Field, Form, Values
from assistant.tui.widgets.prose import Prose
from assistant.views.asking import configuration_states
from assistant.views.assets import in_brief
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed, named
from assistant.workflow.offers import configuration_choices

_ABOUT = "state of "


class StartForm(Form[Values]):
    """As the asset is typed, it shows what the logbook knows of it."""

    HINT = marked("Tab next field · Enter start · Esc cancel")

    def __init__(
        self, tree: Tree, logbook: Logbook, technician: str, symptom: str | None = None
    ) -> None:
        fields = [
            Field("asset", tr("Asset"), hint=tr("tail or serial number (optional)")),
            Field("technician", tr("Technician"), technician),
            Field("work_order", tr("Work order"), hint=tr("optional")),
        ]
        fields += (
            Field(_ABOUT + event, tr("Configuration"), choices=_states(tree, event))
            for event in configuration_choices(tree)
            if event != symptom
        )
        heading = tr("Known fault") if symptom in tree.events else tr("Symptom")
        lines = [Paragraph(heading, named(tree, symptom))] if symptom else []
        super().__init__(tree.title, fields, dict, lines)
        self._logbook = logbook
        self._advice = Paragraph("", _advice(tree, symptom), "quiet")

    def more(self) -> Iterable[Widget]:
        yield Prose([self._advice], id="asset-record")

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.input.name == "asset":
            try:
                lines = in_brief(asset_record(self._logbook, event.value, brief=True))
            except NextcheckError as error:
                lines = [Paragraph("", str(error), "bad")]
            self.query_one("#asset-record", Prose).show(lines or [self._advice])


def known_as(result: str, values: Values) -> list[str]:
    """The events that the form was told are `ok`, or `faulty`."""
    about = (name for name in values if name.startswith(_ABOUT))
    return [name.removeprefix(_ABOUT) for name in about if values[name] == result]


def _states(tree: Tree, event: str) -> dict[str, str]:
    """The state comes first, since a long label is cut short."""
    words = configuration_states()
    return {result: headed(said, tree.label_of(event)) for result, said in words.items()}


def _advice(tree: Tree, symptom: str | None) -> str:
    if len(tree.symptoms) < 2:
        return tr("If you know a symptom or a result already, press a once the session is open.")
    if symptom:
        return tr("To add more symptoms, press y once the session is open.")
    return tr("The symptoms are chosen next.")
