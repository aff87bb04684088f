"""Styled lines of plain text."""

from collections.abc import Iterable
from typing import NamedTuple

from textual.content import Content

from assistant.model.text import printable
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


class Cell(NamedTuple):
    """A width of 0 shares the room that is left. A negative one sets the text to the right."""

    text: str
    width: int = 0
    tone: str = "plain"


def toned(text: str, tone: str = "plain") -> Content:
    return Content.styled(printable(text).expandtabs(4), STYLES[tone])


def columns(width: int, *cells: Cell) -> Content:
    """One row of a table, cut to its width in terminal cells."""
    spare = width - sum(abs(cell.width) + 1 for cell in cells) + 1
    share = max(spare // max(sum(not cell.width for cell in cells), 1), 1)
    parts = []
    for cell in cells:
        room = abs(cell.width) or share
        text = toned(cell.text.replace("\n", " "), cell.tone).truncate(room, ellipsis=True)
        gap = room - text.cell_length
        parts.append(text.pad_left(gap) if cell.width < 0 else text.pad_right(gap))
    return Content(" ").join(parts)


def paragraphs(lines: Iterable[Paragraph]) -> Content:
    return Content("\n").join(
        Content.assemble(
            toned(f"{line.heading}: ", line.tone).stylize("bold") if line.heading else "",
            toned(line.text, line.tone),
        )
        for line in lines
    )
