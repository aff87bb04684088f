"""The text of a cell in a document, where some of its words may be struck through."""

import re

from assistant.formats.table.containers.filling import Filling, tidied

OUTSIDE_TABLES = "the text outside the tables is not read"

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class CellText:
    def __init__(self) -> None:
        self._pieces: list[tuple[str, bool]] = []

    def add(self, text: str | None, *, struck: bool = False) -> None:
        if text:
            self._pieces.append((text, struck))

    def raised(self, text: str) -> str:
        """A superscript as plain text: a power after a figure, and else a footnote's mark."""
        if not re.fullmatch(r"[-−]?[0-9]{1,3}", text):
            return text
        after_figure = bool(self._pieces) and self._pieces[-1][0][-1].isdigit()
        return f"^{text}" if after_figure or not text.isdigit() else text.translate(_RAISED)

    @property
    def struck(self) -> bool:
        """Whether all its words are. Then they are kept, and the table's reader decides."""
        worded = [struck for text, struck in self._pieces if any(map(str.isalnum, text))]
        return bool(worded) and all(worded)

    @property
    def text(self) -> str:
        whole = self.struck
        joined = "".join(text for text, struck in self._pieces if whole or not struck)
        lines = (" ".join(line.split()) for line in joined.split("\n"))
        return tidied("\n".join(filter(None, lines)))

    def cell(self, filling: Filling, number: int) -> str:
        if not self.struck and any(struck and text.strip() for text, struck in self._pieces):
            filling.remark(number, "words that are struck through are left out")
        return self.text
