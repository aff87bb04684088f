"""What the field says about a tree."""

from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType

from assistant.formats.files import write_tree
from assistant.formats.output import require_another_file
from assistant.logbook.learning import Learned
from assistant.reports.learning_report import learning_report
from assistant.tui.dialogs.saving import ask_and_write
from assistant.tui.document_screen import SECTION_KEYS, DocumentScreen
from assistant.tui.page import COMMON_KEYS


class LearnScreen(DocumentScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        *SECTION_KEYS,
        Binding("w", "write", "Write tree", tooltip="Write the updated tree to a new file"),
        *COMMON_KEYS,
    ]

    def __init__(self, learned: Learned, source: Path) -> None:
        super().__init__(learning_report(learned))
        self._learned, self._source = learned, source

    def action_write(self) -> None:
        def write(path: Path) -> list[str]:
            require_another_file(path, self._source)
            return write_tree(self._learned.updated, path)

        name = f"{self._learned.tree.name}-learned.toml"
        ask_and_write(
            self, "Write the updated tree", name, "The tree in use is not changed.", write
        )
