"""Commands that open the terminal UI."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from assistant.cli import options
from assistant.cli.loading import library, load_tree
from assistant.cli.output import progress_bar
from assistant.cli.session import start_parameters
from assistant.cli.working import logbook, stamp
from assistant.errors import NextcheckError
from assistant.formats.files import read_tree
from assistant.formats.library import BUNDLED, tree_files
from assistant.logbook import actions
from assistant.logbook.session import Session
from assistant.logbook.simulated import fill_demo
from assistant.logbook.store import Logbook
from assistant.tui.app import NextcheckApp


def open_ui(
    book: Logbook | None = None, session: Session | None = None, *, simulated: bool = False
) -> None:
    _require_terminal()
    book = book or logbook()
    book.check()
    app = NextcheckApp(book, library(), options.setting("author"), session)
    app.simulated = simulated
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
    open_ui(session=session)


@options.command("demo")
def demo() -> None:
    """Open the UI on a throwaway logbook of simulated sessions. The real one is not touched."""
    _require_terminal()
    with tempfile.TemporaryDirectory(prefix="nextcheck-demo-") as folder:
        book = Logbook(Path(folder, "demo.db"))
        with progress_bar():
            fill_demo(book, map(read_tree, tree_files(BUNDLED)))
        open_ui(book, simulated=True)
