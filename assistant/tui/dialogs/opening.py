"""Opening a tree's file, and asking what its columns mean if they are not understood."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from textual.containers import Horizontal
from textual.widget import Widget
from textual.widgets import Static

from assistant.actions.forms import Field, Form, Typed
from assistant.formats.source import ReadOptions
from assistant.library.library import Library, read_options
from assistant.model.tree import Tree
from assistant.support.errors import NextcheckError, Preview, UnknownHeadingsError
from assistant.support.language import marked, tr, tr_in
from assistant.support.system import typed_path
from assistant.support.text import one_line
from assistant.support.vocabulary import COLUMN_ROLES
from assistant.tui.dialogs.form import FormDialog, Turner
from assistant.tui.widgets.text import toned
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed


@dataclass(frozen=True)
class Opened:
    path: Path
    options: ReadOptions
    tree: Tree


@dataclass(frozen=True)
class NotUnderstood:
    """A table whose columns a person has to explain."""

    path: Path
    options: ReadOptions
    preview: Preview


def try_to_open(library: Library, path: Path, options: ReadOptions) -> Opened | NotUnderstood:
    try:
        return Opened(path, options, library.load(path, options))
    except UnknownHeadingsError as error:
        return NotUnderstood(path, options, error.preview)


def open_form(library: Library, path: Path | None) -> FormDialog[Opened | NotUnderstood]:
    fields = [
        Field(
            "file", tr("File"), str(path or ""), tr("a manual, a chart, an FMEA or a fault tree")
        ),
        Field("top", tr("Top gate"), hint=tr("if the file has several")),
        Field("mission", tr("Mission"), hint=tr("the mission time, if rates need one: 8760 h")),
        Field("sheet", tr("Sheet"), hint=tr("if several hold a tree")),
        Field("more", tr("Data file"), hint=tr("if the events are in a file of their own")),
        Field("encoding", tr("Encoding"), hint=tr("if its text looks wrong: cp1252, gb18030")),
        Field("pages", tr("Pages"), hint=tr("of a PDF, if they are not found: 41-44,50")),
    ]

    def submit(values: Typed) -> Opened | NotUnderstood:
        given = {name: typed_path(text) or None for name, text in values.items()}
        more = filter(None, [given["more"]])
        options = read_options(
            given["top"],
            given["mission"],
            given["encoding"],
            given["sheet"],
            more,
            (),
            given["pages"],
        )
        return try_to_open(library, library.find(given["file"] or ""), options)

    advice = tr("A spreadsheet, a document or a tree file. It joins the list until you quit.")
    return FormDialog(Form(tr("Open a file"), fields, [Paragraph("", advice, "quiet")]), submit)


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
            choice = Turner(Field(str(place), heading, choices=choices), counts=False)
            sample = " | ".join(one_line(row[place][:200]) for row in preview.rows if row[place])
            yield _row(Static(toned(heading)), choice, Static(toned(sample, "quiet")))
        yield Static(id="meaning")

    def on_choice_turned(self, event: Turner.Turned) -> None:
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
