"""The form that opens a tree file."""

from pathlib import Path

from assistant.formats.library import Library, Listing, read_options
from assistant.reports.briefing import Line
from assistant.tui.dialogs.form import Field, Form, Values


def open_form(library: Library, path: Path | None) -> Form[Listing]:
    fields = [
        Field("file", "File", str(path or ""), ".toml, .xlsx, .csv, .tsv, .xml or .dft"),
        Field("top", "Top gate", hint="if the file has several"),
        Field("mission", "Mission", hint="the mission time, if rates need one: 8760 h"),
        Field("sheet", "Sheet", hint="if several hold a tree"),
        Field("more", "Data file", hint="the other file of an Open-PSA model"),
    ]

    def submit(values: Values) -> Listing:
        # A file dragged into a terminal arrives in quotes.
        given = {name: text.strip().strip("'\"") or None for name, text in values.items()}
        options = read_options(
            given["top"], given["mission"], None, given["sheet"], filter(None, [given["more"]])
        )
        found = library.find(given["file"] or "")
        return Listing(found.stem, found, library.load(found, options), None)

    return Form(
        "Open a tree", fields, submit, [Line("", "It joins the list until you quit.", "quiet")]
    )
