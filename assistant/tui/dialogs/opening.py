"""The form that opens a tree file."""

from dataclasses import dataclass
from pathlib import Path

from assistant.actions.forms import Field, Form, Typed
from assistant.formats.source import ReadOptions
from assistant.library.library import Library, read_options
from assistant.model.tree import Tree
from assistant.support.errors import Preview, UnknownHeadingsError
from assistant.support.language import tr
from assistant.tui.dialogs.form import FormDialog
from assistant.views.paragraph import Paragraph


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


def typed_path(text: str) -> str:
    """A file dragged into a terminal arrives in quotes."""
    return text.strip().strip("'\"")


def open_form(library: Library, path: Path | None) -> FormDialog[Opened | NotUnderstood]:
    fields = [
        Field("file", tr("File"), str(path or ""), tr("a chart, an FMEA or a fault tree")),
        Field("top", tr("Top gate"), hint=tr("if the file has several")),
        Field("mission", tr("Mission"), hint=tr("the mission time, if rates need one: 8760 h")),
        Field("sheet", tr("Sheet"), hint=tr("if several hold a tree")),
        Field("more", tr("Data file"), hint=tr("if the events are in a file of their own")),
        Field("encoding", tr("Encoding"), hint=tr("if its text looks wrong: cp1252, gb18030")),
    ]

    def submit(values: Typed) -> Opened | NotUnderstood:
        given = {name: typed_path(text) or None for name, text in values.items()}
        more = filter(None, [given["more"]])
        options = read_options(
            given["top"], given["mission"], given["encoding"], given["sheet"], more
        )
        return try_to_open(library, library.find(given["file"] or ""), options)

    advice = tr("A spreadsheet, a document or a tree file. It joins the list until you quit.")
    return FormDialog(Form(tr("Open a file"), fields, [Paragraph("", advice, "quiet")]), submit)
