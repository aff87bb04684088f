"""The line at the top of every screen."""

from textual.content import Content
from textual.widget import Widget

from assistant.tui.widgets.text import Cell, columns, toned


class Header(Widget):
    def __init__(self, left: str = "", right: str = "") -> None:
        super().__init__()
        self._left, self._right = left, right

    def show(self, left: str, right: str = "") -> None:
        self._left, self._right = left, right
        self.refresh()

    def render(self) -> Content:
        right = Cell(self._right, -max(toned(self._right).cell_length, 1), "quiet")
        cells = [Cell(self._left, 0, "strong"), right]
        if self.app.has_class("simulated"):
            cells.append(Cell("SIMULATED", 9, "warning"))
        return columns(self.content_size.width, *cells)
