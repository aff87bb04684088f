"""The line at the top of every screen. It takes a second rather than cut a title short."""

from textual.content import Content
from textual.geometry import Size
from textual.widget import Widget

from assistant.support.language import tr
from assistant.tui.widgets.text import Cell, columns, toned


class Header(Widget):
    def __init__(self, left: str = "", right: str = "") -> None:
        super().__init__()
        self._left, self._right = left, right

    def show(self, left: str, right: str = "") -> None:
        may_wrap_anew = (left, len(right)) != (self._left, len(self._right))
        self._left, self._right = left, right
        self.refresh(layout=may_wrap_anew)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return self._row(width).plain.count("\n") + 1

    def render(self) -> Content:
        return self._row(self.content_size.width)

    def _row(self, width: int) -> Content:
        right = Cell(self._right, -max(toned(self._right).cell_length, 1), "quiet")
        cells = [Cell(self._left, 0, "strong"), right]
        if self.app.has_class("simulated"):
            cells.append(Cell(mark := tr("SIMULATED"), toned(mark).cell_length, "warning"))
        return columns(width, *cells, most_lines=2)
