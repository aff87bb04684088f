"""A list that draws only the rows in sight, so that its length costs nothing."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from rich.cells import cell_len
from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.geometry import Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip
from textual.visual import Visual

from assistant.tui.widgets.text import toned, wrapped

Draw = Callable[[int, int], Content]

# The letters that a list binds, for screens that have to tell them from typing.
MOVE_KEYS = frozenset("jkgG")
# Drawing the end of a longer list, to see how far it may scroll, could mean reading it from disk.
_MOST_MEASURED = 500


def _inner(width: int) -> int:
    """Less the pointer and the scroll bar, and a gap before that where there is room for one."""
    return max(width - (3 if width >= 60 else 2), 1)


class Rows(ScrollView, can_focus=True):
    """`draw(index, width)` makes a row of one or more lines; with a header, it is also called
    with index -1. The list scrolls by whole rows, so only those in sight have to be measured.
    """

    COMPONENT_CLASSES: ClassVar[set[str]] = {"rows--cursor", "rows--header"}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "move(-1)", show=False),
        Binding("down,j", "move(1)", show=False),
        Binding("pageup", "page(-1)", show=False),
        Binding("pagedown", "page(1)", show=False),
        Binding("home,g", "page(-1e9)", show=False),
        Binding("end,G", "page(1e9)", show=False),
        Binding("enter", "choose", show=False),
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
        self._drawn: dict[tuple[int, int], list[Content]] = {}
        super().__init__(id=id)
        self.count = 0
        self.cursor = 0
        self._header = int(header)
        self._draw: Draw = lambda index, width: Content()
        self._empty = ""
        self.titled(title)

    def show(self, count: int, draw: Draw, empty: str = "", cursor: int | None = None) -> None:
        self.count, self._draw, self._empty = count, draw, empty
        self.refresh(layout=True)
        self.point_at(self.cursor if cursor is None else cursor)

    def titled(self, title: str, subtitle: str = "", *, in_full: str = "") -> None:
        """`in_full` takes the title's place where it fits."""
        self._titles = [in_full or title, title]
        self.border_subtitle = toned(subtitle)
        self._fit_title()

    def _fit_title(self) -> None:
        in_full, title = self._titles
        self.border_title = toned(in_full if cell_len(in_full) <= self.size.width - 4 else title)

    def refresh(self, *regions: Any, **options: Any) -> Self:
        self._drawn.clear()
        return super().refresh(*regions, **options)

    def point_at(self, index: int) -> None:
        self.cursor = max(min(index, self.count - 1), 0)
        self.call_after_refresh(self._bring_into_sight)
        self.refresh()

    def on_resize(self) -> None:
        self._fit_title()
        self._bring_into_sight()

    def _row(self, index: int, width: int) -> list[Content]:
        if (index, width) not in self._drawn:
            lines = self._draw(index, _inner(width)).split("\n") or [Content()]
            self._drawn[index, width] = lines[:1] if index < 0 else lines
        return self._drawn[index, width]

    def _fitting(self, indices: Iterable[int]) -> int:
        """How many of these rows there is room for; at least one."""
        room, count = self.size.height - self._header, 0
        for index in indices:
            room -= len(self._row(index, self.size.width))
            if room < 0:
                break
            count += 1
        return max(count, 1)

    def _bring_into_sight(self) -> None:
        if not self.size.area:
            return
        last = self.count - 1
        at_the_end = self._fitting(range(last, -1, -1)) if self.count <= _MOST_MEASURED else 1
        self.virtual_size = Size(1, max(self.count - at_the_end, 0) + self.size.height)
        highest = self.cursor + 1 - self._fitting(range(min(self.cursor, last), -1, -1))
        top = min(max(self.scroll_offset.y, highest), self.cursor)
        self.scroll_to(y=top, animate=False, force=True, immediate=True)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        rows = range(min(self.count, viewport.height))
        lines = sum(len(self._row(index, width)) for index in rows)
        return self._header + lines if self.count else len(self._empty_lines(width))

    def _empty_lines(self, width: int) -> list[Content]:
        return wrapped(toned(self._empty, "quiet"), _inner(width))

    def _at(self, y: int) -> tuple[int, int]:
        """The row on a line of the screen, and which of its own lines that is."""
        if y < self._header:
            return -1, 0
        index, line = self.scroll_offset.y, y - self._header
        while index < self.count and line >= (height := len(self._row(index, self.size.width))):
            index, line = index + 1, line - height
        return index, line

    def render_line(self, y: int) -> Strip:
        width, style = self.scrollable_content_region.width, self.visual_style
        index, line = self._at(y)
        if not self.count:
            lines = self._empty_lines(self.size.width)
            row = lines[y].pad_left(1) if y < len(lines) else Content()
        elif index >= self.count:
            row = Content()
        else:
            pointer = "›" if (index, line) == (self.cursor, 0) and self.has_focus else " "
            row = Content(pointer) + self._row(index, self.size.width)[line]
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
        in_sight = self._fitting(range(self.scroll_offset.y, self.count))
        self._move_to(self.cursor + int(pages * max(in_sight - 1, 1)))

    def action_choose(self) -> None:
        if self.count:
            self.post_message(self.Chosen(self, self.cursor))

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        index = self._at(offset.y)[0] if offset else -1
        if 0 <= index < self.count:
            self._move_to(index)
            if event.chain > 1:
                self.action_choose()

    def _move_to(self, index: int) -> None:
        self.point_at(index)
        if self.count:
            self.post_message(self.Moved(self, self.cursor))
