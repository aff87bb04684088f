"""The question about a table's columns on its own, for a file that the command line names."""

from assistant.library.library import Library
from assistant.tui.dialogs.opening import ColumnsForm, NotUnderstood, Opened
from assistant.tui.shell import BaseApp


class ColumnsApp(BaseApp[Opened]):
    """It exits with the tree, or with None if the question is left unanswered."""

    ENABLE_COMMAND_PALETTE = False

    def __init__(self, library: Library, table: NotUnderstood) -> None:
        super().__init__()
        self._library, self._table = library, table

    def on_mount(self) -> None:
        self.push_screen(ColumnsForm(self._library, self._table), self.exit)
