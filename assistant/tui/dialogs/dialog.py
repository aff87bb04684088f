"""The frame that every dialog shares, and the menu: a question with a key for each answer."""

from collections.abc import Iterable, Sequence
from typing import Any, ClassVar, TypeVar

from textual import events
from textual.app import App, ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget

from assistant.actions.forms import Answer
from assistant.support.language import marked, tr
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import Cell, Prose, columns, toned
from assistant.views.paragraph import Paragraph

Result = TypeVar("Result")

_FRAME_WIDTH = 76


class Dialog(ModalScreen[Result | None]):
    """Dismissed with None by Esc."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "cancel")]
    HINT = marked("Esc back")
    SCROLLS = False

    def __init__(self, title: str, lines: Sequence[Paragraph] = ()) -> None:
        super().__init__(classes="dialog")
        self._heading, self._lines = title, lines
        self.hint = tr(self.HINT)

    def compose(self) -> ComposeResult:
        with VerticalScroll(id="frame", can_focus=self.SCROLLS) as frame:
            frame.border_subtitle = toned(self.hint)
            yield from self.titled(frame)
            if self._lines:
                yield Prose(self._lines, id="intro")
            yield from self.body()

    @property
    def inner_width(self) -> int:
        """Inside the frame's border and padding. It is known before the dialog is laid out."""
        return min(self.app.size.width, _FRAME_WIDTH) - 6

    def titled(self, frame: Widget) -> Iterable[Widget]:
        """A title too long for the frame goes inside it, where it can be wrapped."""
        title = toned(self._heading)
        if title.cell_length <= self.inner_width:
            frame.border_title = title
        else:
            yield Prose([Paragraph("", self._heading)], id="long-title", hanging=0)

    def body(self) -> Iterable[Widget]:
        return ()

    def action_cancel(self) -> None:
        self.answer(None)

    def answer(self, value: Result | None) -> None:
        if self.app.screen is self:
            self.dismiss(value)


class Menu(Dialog[str]):
    HINT = marked("Press a key, or choose and Enter · Esc back")

    def __init__(self, title: str, lines: Sequence[Paragraph], answers: Sequence[Answer]) -> None:
        super().__init__(title, lines)
        self._answers = answers

    def body(self) -> Iterable[Widget]:
        yield Rows(id="options")

    def on_mount(self) -> None:
        def draw(index: int, width: int) -> Content:
            answer = self._answers[index]
            return columns(width, Cell(answer.key, 2, "accent"), Cell(answer.words))

        self.query_one(Rows).show(len(self._answers), draw)

    def on_rows_chosen(self, event: Rows.Chosen) -> None:
        self.answer(self._answers[event.index].value)

    def on_key(self, event: events.Key) -> None:
        for answer in self._answers:
            if event.key == answer.key:
                event.stop()
                self.answer(answer.value)


class Insistent(Menu):
    """A menu that Esc does not close, because every way out has a consequence."""

    HINT = marked("Press a key, or choose and Enter")

    def action_cancel(self) -> None:
        self.app.bell()


class Notice(Dialog[None]):
    """Something to read."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,q,question_mark", "cancel"),
        Binding("j", "scroll(1)"),
        Binding("k", "scroll(-1)"),
    ]
    SCROLLS = True

    def action_scroll(self, lines: int) -> None:
        self.query_one("#frame").scroll_relative(y=lines, animate=False)


def tell(app: App[Any], message: str) -> None:
    """Something that needs no answer, and goes by itself."""
    app.notify(message, markup=False, timeout=4)
