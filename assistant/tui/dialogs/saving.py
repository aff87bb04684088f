"""Asking where to write a file, and writing it."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from assistant.tui.base_screen import BaseScreen
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Menu, Option
from assistant.tui.dialogs.form import Field, Form
from assistant.views.paragraph import Paragraph


def ask_and_write(
    page: BaseScreen,
    title: str,
    name: str,
    advice: str,
    write: Callable[[Path], Sequence[str] | None],
) -> None:
    """`write` may return remarks to show along with where the file went."""

    async def save(path: Path) -> None:
        def done(remarks: Sequence[str] | None) -> None:
            page.tell("\n".join([f"Wrote {path.absolute()}", *(remarks or ())]))

        await run_job(page.app, title, lambda: write(path), done)

    async def chosen(path: Path) -> None:
        if os.path.isfile(path):
            options = [Option("n", "", "No, keep it"), Option("y", "replace", "Yes, replace it")]
            menu = Menu("Replace the file?", [Paragraph("", f"{path.absolute()} exists.")], options)
            page.ask(menu, lambda answer: save(path) if answer else None)
        else:
            await save(path)

    fields, lines = [Field("file", "File", name)], [Paragraph("", advice)]
    page.ask(
        Form(title, fields, lambda v: Path(os.path.expanduser(v["file"].strip())), lines), chosen
    )
