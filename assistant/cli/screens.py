"""Commands that open the terminal UI."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from assistant.cli import options
from assistant.cli.loading import given_options, library, load_tree
from assistant.cli.logbook_file import logbook
from assistant.cli.naming import tree_and_asset
from assistant.cli.output import note, progress_bar
from assistant.cli.session import start_parameters, started
from assistant.cli.streams import is_terminal
from assistant.formats.files import read_tree
from assistant.insights.simulated import fill_demo
from assistant.library.library import BUNDLED, tree_files
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.session.session import Session
from assistant.support.errors import NextcheckError, UnknownHeadingsError
from assistant.support.language import tr
from assistant.support.system import for_shell
from assistant.tui.app import NextcheckApp
from assistant.tui.columns_app import ColumnsApp
from assistant.tui.dialogs.opening import NotUnderstood
from assistant.workflow import preferences
from assistant.workflow.controller import login_name


def open_ui(
    book: Logbook | None = None,
    session: Session | None = None,
    *,
    simulated: bool = False,
    matching: bool = False,
) -> None:
    _require_terminal()
    book = book or logbook(for_long=True)
    book.check()
    app = NextcheckApp(book, library(), options.setting("author"), session)
    app.simulated, app.only_matches = simulated, matching
    app.run()
    if app.failure:
        raise app.failure


def _has_terminal() -> bool:
    return is_terminal(sys.stdin) and is_terminal(sys.stdout)


def _require_terminal() -> None:
    if not _has_terminal():
        raise NextcheckError(
            tr(
                "The UI needs a terminal. In a script, use `nextcheck start` and "
                "`nextcheck record`."
            )
        )


@options.command("diagnose", options.technician_option, options.file_options)
@start_parameters
def diagnose(tree: tuple[str, ...], asset: str | None, new: bool, **known: Any) -> None:
    """Open the UI on the first check of a new session on TREE, a name or a file.

    Without TREE, it is the asset's. An asset that has none gets a session with no tree.
    """
    try:
        given = load_tree(*tree) if tree else None
    except UnknownHeadingsError as error:
        given = _with_columns_explained(tree, error)
    loaded, known["asset"] = tree_and_asset(
        book := logbook(for_long=True), given, asset, is_new=new
    )
    usual = preferences.strategy_for(loaded, options.setting("author") or login_name())
    with progress_bar():
        session = started(book, loaded, **known | {"strategy": known["strategy"] or usual})
    open_ui(book, session)


def _with_columns_explained(files: tuple[str, ...], error: UnknownHeadingsError) -> Tree:
    table = NotUnderstood(library().find(files[0]), given_options(files[1:]), error.preview)
    opened = ColumnsApp(library(), table).run() if _has_terminal() else None
    if opened is None:
        raise error
    pairs = (f"{role}={heading}" for role, heading in opened.options.columns)
    flags = " ".join(for_shell("--column", pair) for pair in pairs)
    note(
        tr("{file}: to be spared the question next time, give {flags}", file=files[0], flags=flags)
    )
    return opened.tree


@options.command("demo")
def demo() -> None:
    """Open the UI on a throwaway logbook of simulated sessions. The real one is not touched."""
    _require_terminal()
    # Windows cannot remove a file that a background job still has open.
    with tempfile.TemporaryDirectory(
        prefix="nextcheck-demo-", ignore_cleanup_errors=True
    ) as folder:
        book = Logbook(Path(folder, "demo.db"))
        with progress_bar():
            fill_demo(book, map(read_tree, tree_files(BUNDLED)))
        open_ui(book, simulated=True)
