"""Searching every known tree for a complaint or a fault code."""

from assistant.library.contents import Contents
from assistant.library.search import Hit
from assistant.support.language import marked, tr
from assistant.support.text import one_line
from assistant.tui.dialogs.picker import Finder
from assistant.tui.widgets.text import Cell


class Search(Finder[Hit, Hit]):
    HINT = marked("↑↓ · Enter start · Esc back")
    PLACEHOLDER = marked("A complaint, a fault code, or a tree's name")

    def __init__(self, contents: Contents, typed: str = "") -> None:
        super().__init__(tr("What is wrong?"), typed=typed)
        self._contents = contents

    def matching(self, typed: str) -> list[Hit]:
        return self._contents.find(typed) if typed.strip() else self._contents.whole_trees()

    def cells(self, item: Hit) -> list[Cell]:
        name = Cell(one_line(item.tree.name), 20, "quiet")
        if item.tree.problem:
            return [Cell(tr("Cannot be read: Enter shows why"), 0, "bad"), name]
        return [
            Cell(item.label if item.symptom else tr("{label} (whole tree)", label=item.label)),
            name,
        ]

    def choose(self, item: Hit) -> None:
        self.answer(item)
