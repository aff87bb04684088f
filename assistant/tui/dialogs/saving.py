"""Asking where to write a file, and writing it."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from textual.app import App

from assistant.actions.forms import Answer, Field, Form
from assistant.support.language import tr
from assistant.support.system import typed_path
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Menu, tell
from assistant.tui.dialogs.form import FormDialog
from assistant.tui.flow import ask
from assistant.views.paragraph import Paragraph


async def ask_and_write(
    app: App[Any], title: str, name: str, advice: str, write: Callable[[Path], Sequence[str] | None]
) -> None:
    """`write` may return remarks to show along with where the file went."""
    form = FormDialog(Form(title, [Field("file", tr("File"), name)], [Paragraph("", advice)]), dict)
    path = Path(os.path.expanduser(typed_path((await ask(form))["file"])))
    if os.path.isfile(path):
        options = [
            Answer("n", "", tr("No, keep it")),
            Answer("y", "replace", tr("Yes, replace it")),
        ]
        exists = Paragraph("", tr("{file} exists.", file=path.absolute()))
        if not await ask(Menu(tr("Replace the file?"), [exists], options)):
            return
    remarks = await run_job(title, lambda: write(path))
    tell(app, "\n".join([tr("Wrote {file}", file=path.absolute()), *(remarks or ())]))
