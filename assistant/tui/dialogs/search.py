"""Searching every known tree for a complaint or a fault code."""

from collections.abc import Sequence

from assistant.library.search import Hit, Index
from assistant.library.summaries import Card
from assistant.support.language import marked, tr
from assistant.support.text import one_line
from assistant.tui.dialogs.picker import Finder
from assistant.tui.widgets.text import Cell


class Search(Finder[Hit, Hit]):
    HINT = marked("↑↓ · Enter start · Esc back")
    PLACEHOLDER = marked("A complaint, a fault code, or a tree's name")

    def __init__(self, cards: Sequence[Card], index: Index, typed: str = "") -> None:
        super().__init__(tr("What is wrong?"), typed=typed)
        self._cards, self._index = cards, index

    def matching(self, typed: str) -> list[Hit]:
        if typed.strip():
            return self._index.find(typed)
        return [Hit(card, None, card.title) for card in self._cards]

    def cells(self, item: Hit) -> list[Cell]:
        name = Cell(one_line(item.card.name), 20, "quiet")
        if item.card.problem:
            return [Cell(tr("Cannot be read: Enter shows why"), 0, "bad"), name]
        return [
            Cell(item.label if item.symptom else tr("{label} (whole tree)", label=item.label)),
            name,
        ]

    def choose(self, item: Hit) -> None:
        self.answer(item)
