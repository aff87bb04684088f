"""Paragraphs on the screen."""

from collections.abc import Iterable

from textual.content import Content
from textual.geometry import Size
from textual.widget import Widget

from assistant.tui.widgets.text import paragraphs
from assistant.tui.widgets.wrapping import wrapped
from assistant.views.paragraph import Paragraph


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
