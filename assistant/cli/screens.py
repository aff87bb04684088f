"""Commands that open the terminal UI."""

import sys
from typing import Any

from assistant.cli import options
from assistant.cli.loading import library, load_tree
from assistant.cli.output import progress_bar
from assistant.cli.session import start_parameters
from assistant.cli.working import logbook, stamp
from assistant.errors import NextcheckError
from assistant.logbook import actions
from assistant.logbook.session import Session
from assistant.logbook.store import Logbook
from assistant.tui.app import NextcheckApp


def open_ui(book: Logbook | None = None, session: Session | None = None) -> None:
    _require_terminal()
    book = book or logbook()
    book.check()
    app = NextcheckApp(book, library(), options.setting("author"), session)
    app.run()
    if app.failure:
        raise app.failure


def _require_terminal() -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise NextcheckError(
            "The UI needs a terminal. In a script, use `nextcheck start` and `nextcheck record`."
        )


@options.command("diagnose", options.technician_option, options.reading_options)
@start_parameters
def diagnose(tree: tuple[str, ...], **known: Any) -> None:
    """Open the UI on the first check of a new session on TREE, a name or a file."""
    with progress_bar():
        session = actions.start(load_tree(*tree), stamp(), **known)
        _require_terminal()
        logbook().save(None, session)
    open_ui(session=session)
