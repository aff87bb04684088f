"""Breaking styled text into lines. Chinese has no spaces, so it may break after any character."""

import re
from collections.abc import Iterator

from rich.cells import cell_len, chop_cells
from textual.content import Content

_WIDE = "\u2e80-\u9fff\uf900-\ufaff\uff00-\uff60\U00020000-\U0003ffff"
_OPENING = "（《「『【“‘"
_CLOSING = "，。、；：！？）》」』】”’"
# What stays together: a word or one wide character, with the marks that may not be parted from it.
_PIECE = re.compile(f"[{_OPENING}]*(?:[{_WIDE}]|[^{_WIDE}{_OPENING} ]+)[{_CLOSING}]* *|.")


def wrapped(content: Content, width: int, *, hanging: int = 0) -> list[Content]:
    """Lines after the first of each paragraph are set in by `hanging` cells."""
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
