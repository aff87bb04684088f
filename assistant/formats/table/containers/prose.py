"""A text as its program shows it, gathered from runs that may be struck, raised or in Symbol."""

from assistant.formats.table.containers.fonts import in_font, raised
from assistant.formats.table.grid import BLANKS

STRUCK_WORDS = "words that are struck through are left out"


def tidied(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").strip(BLANKS)


class Prose:
    def __init__(self) -> None:
        self._pieces: list[tuple[str, bool]] = []

    def add(
        self, text: str | None, *, struck: bool = False, is_raised: bool = False, font: str = ""
    ) -> None:
        if text := in_font(text, font) if text and font else text:
            before = self._pieces[-1][0] if self._pieces else ""
            self._pieces.append((raised(text, before) if is_raised else text, struck))

    @property
    def struck(self) -> bool:
        """Whether all its words are. Then they are kept, and the table's reader decides."""
        worded = [struck for text, struck in self._pieces if any(map(str.isalnum, text))]
        return bool(worded) and all(worded)

    @property
    def loses_words(self) -> bool:
        return not self.struck and any(struck and text.strip() for text, struck in self._pieces)

    @property
    def as_typed(self) -> str:
        whole = self.struck
        return tidied("".join(text for text, struck in self._pieces if whole or not struck))

    @property
    def text(self) -> str:
        """With no empty line, and no run of spaces."""
        lines = (" ".join(line.split()) for line in self.as_typed.split("\n"))
        return tidied("\n".join(filter(None, lines)))
