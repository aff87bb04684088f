"""Plain text with a tone: as a line, a row of columns, or paragraphs."""

import re
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len, chop_cells
from textual.content import Content
from textual.geometry import Size
from textual.widget import Widget

from assistant.support.language import tr
from assistant.support.text import printable
from assistant.views.paragraph import Paragraph

_WIDE = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uff60\U00020000-\U0003ffff"
_OPENING = "（《「『【“‘"
_CLOSING = "，。、；：！？）》」』】”’"
# What stays together: a word or one wide character, with the marks that may not be parted from it.
_PIECE = re.compile(f"[{_OPENING}]*(?:[{_WIDE}]|[^{_WIDE}{_OPENING} ]+)[{_CLOSING}]* *|.")


def wrapped(content: Content, width: int, *, hanging: int = 0) -> list[Content]:
    """Lines after the first of each paragraph are set in by `hanging` cells.

    Chinese has no spaces, so it may break after any character.
    """
    lines = []
    for paragraph in content.split("\n", allow_blank=True) or [content]:
        if paragraph.cell_length <= width:
            lines.append(paragraph)
            continue
        breaks = list(_breaks(paragraph.plain, max(width, 2), max(width - hanging, 2)))
        first, *rest = (line.rstrip() for line in paragraph.divide(breaks))
        lines += [first, *(line.pad_left(hanging) for line in rest)]
    return lines


def _breaks(text: str, first_width: int, width: int) -> Iterator[int]:
    room, position = first_width, 0
    for whole in _PIECE.findall(text):
        is_too_long = cell_len(whole.rstrip()) > width
        for piece in chop_cells(whole, width) if is_too_long else [whole]:
            if position and cell_len(piece.rstrip()) > max(room, 0):
                yield position
                room = width
            room -= cell_len(piece)
            position += len(piece)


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
