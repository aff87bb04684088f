"""A list that draws only the rows in sight, so that its length costs nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip
from textual.visual import Visual

from assistant.tui.widgets.text import toned

Draw = Callable[[int, int], Content]


class Rows(ScrollView, can_focus=True):
    """`draw(index, width)` makes a row; with a header, it is also called with index -1."""

    COMPONENT_CLASSES: ClassVar[set[str]] = {"rows--cursor", "rows--header"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "move(-1)", "Up", show=False),
        Binding("down,j", "move(1)", "Down", show=False),
        Binding("pageup", "page(-1)", "Page up", show=False),
        Binding("pagedown", "page(1)", "Page down", show=False),
        Binding("home,g", "page(-1e9)", "First", show=False),
        Binding("end,G", "page(1e9)", "Last", show=False),
        Binding("enter", "choose", "Choose", show=False),
    ]

    @dataclass
    class Event(Message):
        rows: "Rows"
        index: int

        @property
        def control(self) -> "Rows":
            return self.rows

    class Moved(Event):
        """The user moved the cursor to a row."""

    class Chosen(Event):
        """The user pressed Enter on a row, or clicked it twice."""

    class Overran(Event):
        """The user moved past an end. `index` is the direction."""

    def __init__(self, title: str = "", *, id: str, header: bool = False) -> None:
        super().__init__(id=id)
        self.border_title = toned(title)
        self.count = 0
        self.cursor = 0
        self._header = int(header)
        self._draw: Draw = lambda index, width: Content()
        self._empty = ""

    def show(self, count: int, draw: Draw, empty: str = "", cursor: int | None = None) -> None:
        self.count, self._draw, self._empty = count, draw, empty
        self.virtual_size = Size(1, max(count + self._header, 1))
        self.point_at(self.cursor if cursor is None else cursor)
        self.refresh(layout=True)

    def titled(self, title: str, subtitle: str = "") -> None:
        self.border_title, self.border_subtitle = toned(title), toned(subtitle)

    def point_at(self, index: int) -> None:
        self.cursor = max(min(index, self.count - 1), 0)
        self.call_after_refresh(self._bring_into_sight)
        self.refresh()

    def on_resize(self) -> None:
        self._bring_into_sight()

    def _bring_into_sight(self) -> None:
        row = Region(0, self.cursor, 1, 1 + self._header)
        self.scroll_to_region(row, animate=False, force=True, immediate=True)

    def render_line(self, y: int) -> Strip:
        width = self.scrollable_content_region.width
        index = -1 if y < self._header else y - self._header + self.scroll_offset.y
        style = self.visual_style
        if not self.count:
            lines = toned(f" {self._empty}", "quiet").wrap(max(width, 1))
            row = lines[y] if y < len(lines) else Content()
        elif index >= self.count:
            row = Content()
        else:
            pointer = "›" if index == self.cursor and self.has_focus else " "
            row = Content(pointer) + self._draw(index, width - 2)
            if index in (-1, self.cursor):
                style = self.get_visual_style("rows--header" if index < 0 else "rows--cursor")
        row = row.truncate(width, pad=True)
        strips = Visual.to_strips(self, row, width, 1, style, apply_selection=False)
        return (strips[0] if strips else Strip([])).adjust_cell_length(width, style.rich_style)

    def on_focus(self) -> None:
        self.refresh()

    def on_blur(self) -> None:
        self.refresh()

    def action_move(self, step: int) -> None:
        if not 0 <= self.cursor + step < self.count:
            self.post_message(self.Overran(self, step))
        self._move_to(self.cursor + step)

    def action_page(self, pages: float) -> None:
        self._move_to(self.cursor + int(pages * max(self.size.height - 1, 1)))

    def action_choose(self) -> None:
        if self.count:
            self.post_message(self.Chosen(self, self.cursor))

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        index = offset.y - self._header + self.scroll_offset.y if offset else -1
        if offset and offset.y >= self._header and index < self.count:
            self._move_to(index)
            if event.chain > 1:
                self.action_choose()

    def _move_to(self, index: int) -> None:
        self.point_at(index)
        if self.count:
            self.post_message(self.Moved(self, self.cursor))
