"""The logbook that the command line names."""

import os
from contextlib import suppress

import click

from assistant.cli.options import setting
from assistant.cli.output import note, progress_bar, warn
from assistant.logbook.connection import LogbookError, kept_open
from assistant.logbook.store import Logbook
from assistant.logbook.upgrade import upgrade
from assistant.support.folders import LOGBOOK, data_folders
from assistant.support.language import tr


def logbook(*, for_long: bool = False) -> Logbook:
    """An older one is upgraded here, where its progress and its backup can be shown.

    A command keeps its connection, unless it runs `for_long`: a person may then replace the file.
    """
    book = Logbook(setting("db"))
    if not for_long:
        click.get_current_context().with_resource(kept_open(book.path))
    # If that fails the logbook may still be read, and whatever cannot be done will say why.
    with suppress(LogbookError), progress_bar():
        if backup := upgrade(book.path):
            note(
                tr(
                    "The logbook is now in this version's format. The old one is kept as {file}",
                    file=backup,
                )
            )
    _point_out_another(book)
    return book


def _point_out_another(book: Logbook) -> None:
    usual, *others = (folder / LOGBOOK for folder in data_folders())
    for other in others:
        if book.path == usual and os.path.isfile(other):
            warn(
                tr(
                    "There is a second logbook, {other}. Take it in with `nextcheck merge`, and "
                    "then rename it.",
                    other=other,
                )
            )
