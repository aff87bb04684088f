"""Plain text with a tone: as a line, a row of columns, or paragraphs."""

from collections.abc import Iterable
from itertools import zip_longest
from typing import NamedTuple

from textual.content import Content
from textual.geometry import Size
from textual.widget import Widget

from assistant.support.language import tr
from assistant.support.text import printable
from assistant.tui.widgets.wrapping import wrapped
from assistant.views.paragraph import Paragraph

STYLES = {
    "plain": "",
    "quiet": "$foreground 62%",
    "warning": "$text-warning",
    "good": "$text-success",
    "bad": "$text-error",
    "accent": "$text-primary",
    "strong": "bold",
}
_MOST_LINES = 6


class Cell(NamedTuple):
    """A width of 0 shares the room that is left. A negative one sets the text to the right.

    `after` follows the text, in the accent colour.
    """

    text: str
    width: int = 0
    tone: str = "plain"
    after: str = ""


def toned(text: str, tone: str = "plain") -> Content:
    return Content.styled(printable(text).expandtabs(4), STYLES[tone])


def columns(width: int, *cells: Cell, most_lines: int = _MOST_LINES) -> Content:
    """One row of a table, `width` terminal cells wide. Text too long for its column is wrapped."""
    spare = width - sum(abs(cell.width) + 1 for cell in cells) + 1
    share = max(spare // max(sum(not cell.width for cell in cells), 1), 1)
    rooms = [abs(cell.width) or share for cell in cells]
    stacks = [_lines(cell, room, most_lines) for cell, room in zip(cells, rooms, strict=True)]
    lines = []
    for texts in zip_longest(*stacks, fillvalue=Content()):
        parts = []
        for text, cell, room in zip(texts, cells, rooms, strict=True):
            gap = room - text.cell_length
            parts.append(text.pad_left(gap) if cell.width < 0 else text.pad_right(gap))
        lines.append(Content(" ").join(parts))
    return Content("\n").join(lines)


def _lines(cell: Cell, room: int, most: int) -> list[Content]:
    text = toned(cell.text.replace("\n", " "), cell.tone)
    if cell.after:
        text += toned(f" – {cell.after}", "accent")
    if room < 4:
        return [text.truncate(room, ellipsis=True)]
    lines = wrapped(text[: room * (most + 1)], room, hanging=1 if room > 12 else 0)
    if len(lines) > most:
        lines[most - 1 :] = [lines[most - 1].truncate(room - 1) + "…"]
    return lines


def paragraphs(lines: Iterable[Paragraph]) -> Content:
    return Content("\n").join(map(_paragraph, lines))


def _paragraph(line: Paragraph) -> Content:
    heading = tr("{heading}: {text}", heading=line.heading, text="") if line.heading else ""
    return toned(heading, line.tone).stylize("bold") + toned(line.text, line.tone)


class Prose(Widget):
    """It takes no room while it has nothing to say."""

    def __init__(self, lines: Iterable[Paragraph] = (), *, id: str, hanging: int = 2) -> None:
        super().__init__(id=id)
        self._hanging = hanging
        self.show(lines)

    def show(self, lines: Iterable[Paragraph]) -> None:
        self.show_content(paragraphs(lines))

    def show_content(self, content: Content) -> None:
        self._text = content
        self.set_class(not content, "silent")
        self.refresh(layout=True)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(wrapped(self._text, width, hanging=self._hanging))

    def render(self) -> Content:
        lines = wrapped(self._text, self.content_size.width, hanging=self._hanging)
        return Content("\n").join(lines)
