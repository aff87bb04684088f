"""Something that must be read to its end before work goes on."""

from collections.abc import Sequence
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.widgets import Input

from assistant.support.language import tr
from assistant.tui.dialogs.dialog import Dialog
from assistant.tui.dialogs.form import labelled, text_input
from assistant.tui.widgets.text import Prose, toned
from assistant.views.paragraph import Paragraph

# The border, its padding, and the name with a line above it; and a title inside the frame.
_FRAME_LINES = 6
_TITLE_LINES = 4


class ReadFirst(Dialog[str]):
    """Enter turns the page until there is none left. With a `technician` it also asks who is
    working, and answers with that.
    """

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "go_on", priority=True),
        Binding("down", "scroll(1)", priority=True),
        Binding("up", "scroll(-1)", priority=True),
        Binding("pagedown", "scroll(10)", priority=True),
        Binding("pageup", "scroll(-10)", priority=True),
    ]

    def __init__(
        self, title: str, lines: Sequence[Paragraph], technician: str | None = None
    ) -> None:
        super().__init__(title, lines)
        self._technician = technician

    def compose(self) -> ComposeResult:
        with Vertical(id="frame") as frame:
            yield from self.titled(frame)
            yield VerticalScroll(Prose(self._lines, id="page"), id="pages", can_focus=False)
            if self._technician is not None:
                yield labelled(tr("Your name"), text_input("technician", self._technician))

    @property
    def _pages(self) -> VerticalScroll:
        return self.query_one("#pages", VerticalScroll)

    def on_resize(self) -> None:
        """The pages take only the room that is left, so that none of them is hidden."""
        around = _FRAME_LINES + _TITLE_LINES * len(self.query("#long-title"))
        self._pages.styles.max_height = max(self.size.height - around, 1)

    def on_mount(self) -> None:
        for change in ("scroll_y", "virtual_size"):
            self.watch(self._pages, change, self._moved)

    def _moved(self) -> None:
        self.call_after_refresh(self._show_hint)

    def hint_for(self, *, has_more: bool) -> str:
        if has_more:
            return tr("More below: Enter or ↓ reads on · Esc back")
        return tr("Enter go on · Esc back")

    def _show_hint(self) -> None:
        hint = self.hint_for(has_more=not self._pages.is_vertical_scroll_end)
        self.query_one("#frame").border_subtitle = toned(hint, "accent")

    def action_scroll(self, lines: int) -> None:
        self._pages.scroll_relative(y=lines, animate=False, immediate=True)

    def action_go_on(self) -> None:
        if self._pages.is_vertical_scroll_end:
            self.answer("" if self._technician is None else self.query_one(Input).value)
        else:
            self.action_scroll(max(self._pages.size.height - 1, 1))
