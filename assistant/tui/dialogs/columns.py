"""Asking what a table's columns mean, with the start of each in view."""

from collections.abc import Iterable
from dataclasses import replace

from textual.containers import Horizontal
from textual.widget import Widget
from textual.widgets import Static

from assistant.errors import NextcheckError
from assistant.formats.library import Library
from assistant.model.text import one_line
from assistant.tui.dialogs.form import Choice, Field, Form, Values
from assistant.tui.dialogs.opening import NotUnderstood, Opened, try_to_open
from assistant.tui.widgets.text import toned
from assistant.views.paragraph import Paragraph
from assistant.vocabulary import COLUMN_ROLES

_ADVICE = (
    "Say what the columns hold. A chart needs a symptom and a cause; an FMEA, a mode and an "
    "effect; a fault tree, an id and either inputs or a parent."
)


class ColumnsForm(Form[Opened]):
    HINT = "↑↓ column · ←→ meaning · Enter read it · Esc cancel"

    def __init__(self, library: Library, table: NotUnderstood) -> None:
        super().__init__(
            f"The columns of {table.path.name}", [], self._read, [Paragraph("", _ADVICE)]
        )
        self._library, self._table = library, table

    def more(self) -> Iterable[Widget]:
        preview = self._table.preview
        yield _row(*(Static(toned(text, "quiet")) for text in ("Heading", "Holds", "First rows")))
        for place, heading in enumerate(preview.headings):
            known = preview.roles[place].replace("_", " ")
            choices = {"": f"({known or 'not known'})"}
            choices |= {role: role.replace("_", " ") for role in COLUMN_ROLES}
            choice = Choice(Field(str(place), heading, choices=choices), counts=False)
            sample = " | ".join(one_line(row[place][:200]) for row in preview.rows if row[place])
            yield _row(Static(toned(heading)), choice, Static(toned(sample, "quiet")))
        yield Static(id="meaning")

    def on_choice_turned(self, event: Choice.Turned) -> None:
        meaning = COLUMN_ROLES.get(event.value)
        said = f"{event.value.replace('_', ' ')}: {meaning}" if meaning else ""
        self.query_one("#meaning", Static).update(toned(said, "accent"))

    def _read(self, values: Values) -> Opened:
        table = self._table
        given = [(values[str(i)], heading) for i, heading in enumerate(table.preview.headings)]
        named = {heading: role for role, heading in (*table.options.columns, *given) if role}
        pairs = tuple((role, heading) for heading, role in named.items())
        result = try_to_open(self._library, table.path, replace(table.options, columns=pairs))
        if isinstance(result, NotUnderstood):
            raise NextcheckError("That is not yet a chart, an FMEA or a fault tree.")
        return result


def _row(heading: Widget, role: Widget, sample: Widget) -> Horizontal:
    parts = heading.add_class("heading"), role.add_class("role"), sample.add_class("sample")
    return Horizontal(*parts, classes="field")
