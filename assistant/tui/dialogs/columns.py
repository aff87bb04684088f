"""Asking what a table's columns mean, with the start of each in view."""

from collections.abc import Iterable
from dataclasses import replace

from textual.containers import Horizontal
from textual.widget import Widget
from textual.widgets import Static

from assistant.actions.forms import Field, Form, Typed
from assistant.library.library import Library
from assistant.support.errors import NextcheckError
from assistant.support.language import marked, tr, tr_in
from assistant.support.text import one_line
from assistant.support.vocabulary import COLUMN_ROLES
from assistant.tui.dialogs.form import Choice, FormDialog
from assistant.tui.dialogs.opening import NotUnderstood, Opened, try_to_open
from assistant.tui.widgets.text import toned
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed

_ADVICE = marked(
    "Say what the columns hold. A chart needs a symptom and a cause; an FMEA, a mode and an "
    "effect; a fault tree, an id and either inputs or a parent."
)


class ColumnsForm(FormDialog[Opened]):
    HINT = marked("↑↓ column · ←→ meaning · Enter read it · Esc cancel")

    def __init__(self, library: Library, table: NotUnderstood) -> None:
        title = tr("The columns of {file}", file=table.path.name)
        super().__init__(Form(title, lines=[Paragraph("", tr(_ADVICE))]), self._opened)
        self._library, self._table = library, table

    def more(self) -> Iterable[Widget]:
        preview = self._table.preview
        headings = tr_in("of a column", "Heading"), tr_in("of a column", "Holds"), tr("First rows")
        yield _row(*(Static(toned(text, "quiet")) for text in headings))
        for place, heading in enumerate(preview.headings):
            known = _role_name(preview.roles[place]) or tr_in("meaning of a column", "not known")
            choices = {"": f"({known})"} | {role: _role_name(role) for role in COLUMN_ROLES}
            choice = Choice(Field(str(place), heading, choices=choices), counts=False)
            sample = " | ".join(one_line(row[place][:200]) for row in preview.rows if row[place])
            yield _row(Static(toned(heading)), choice, Static(toned(sample, "quiet")))
        yield Static(id="meaning")

    def on_choice_turned(self, event: Choice.Turned) -> None:
        meaning = COLUMN_ROLES.get(event.value)
        said = headed(_role_name(event.value), tr(meaning)) if meaning else ""
        self.query_one("#meaning", Static).update(toned(said, "accent"))

    def _opened(self, values: Typed) -> Opened:
        table = self._table
        given = [(values[str(i)], heading) for i, heading in enumerate(table.preview.headings)]
        named = {heading: role for role, heading in (*table.options.columns, *given) if role}
        pairs = tuple((role, heading) for heading, role in named.items())
        result = try_to_open(self._library, table.path, replace(table.options, columns=pairs))
        if isinstance(result, NotUnderstood):
            raise NextcheckError(tr("That is not yet a chart, an FMEA or a fault tree."))
        return result


def _role_name(role: str) -> str:
    names = {
        "symptom": tr_in("role of a column", "symptom"),
        "cause": tr_in("role of a column", "cause"),
        "check": tr_in("role of a column", "check"),
        "remedy": tr_in("role of a column", "remedy"),
        "codes": tr_in("role of a column", "codes"),
        "item": tr_in("role of a column", "item"),
        "mode": tr_in("role of a column", "mode"),
        "effect": tr_in("role of a column", "effect"),
        "controls": tr_in("role of a column", "controls"),
        "occurrence": tr_in("role of a column", "occurrence"),
        "probability": tr_in("role of a column", "probability"),
        "rate": tr_in("role of a column", "rate"),
        "check_time": tr_in("role of a column", "check time"),
        "repair_time": tr_in("role of a column", "repair time"),
        "detects": tr_in("role of a column", "detects"),
        "warning": tr_in("role of a column", "warning"),
        "tools": tr_in("role of a column", "tools"),
        "part": tr_in("role of a column", "part"),
        "reference": tr_in("role of a column", "reference"),
        "id": tr_in("role of a column", "id"),
        "label": tr_in("role of a column", "label"),
        "type": tr_in("role of a column", "type"),
        "inputs": tr_in("role of a column", "inputs"),
        "parent": tr_in("role of a column", "parent"),
        "level": tr_in("role of a column", "level"),
        "ignore": tr_in("role of a column", "ignore"),
    }
    return names.get(role, role.replace("_", " "))


def _row(heading: Widget, role: Widget, sample: Widget) -> Horizontal:
    parts = heading.add_class("heading"), role.add_class("role"), sample.add_class("sample")
    return Horizontal(*parts, classes="field")
