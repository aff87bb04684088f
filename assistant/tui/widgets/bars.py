"""The line at the top of every screen, and the line of keys at its foot."""

from typing import Any

from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.geometry import Size
from textual.widget import Widget

from assistant.support.language import tr
from assistant.tui.widgets.text import Cell, columns, toned


class Header(Widget):
    """It takes a second line rather than cut a title short."""

    def __init__(self, left: str = "", right: str = "") -> None:
        super().__init__()
        self._left, self._right = left, right

    def show(self, left: str, right: str = "") -> None:
        may_wrap_anew = (left, len(right)) != (self._left, len(self._right))
        self._left, self._right = left, right
        self.refresh(layout=may_wrap_anew)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return self._row(width).plain.count("\n") + 1

    def render(self) -> Content:
        return self._row(self.content_size.width)

    def _row(self, width: int) -> Content:
        right = Cell(self._right, -max(toned(self._right).cell_length, 1), "quiet")
        cells = [Cell(self._left, 0, "strong"), right]
        if self.app.has_class("simulated"):
            cells.append(Cell(mark := tr("SIMULATED"), toned(mark).cell_length, "warning"))
        return columns(width, *cells, most_lines=2)


_GAP = "  "


class KeyBar(Widget):
    """As many keys as fit, in the order in which the screen binds them. Help is never left out."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: list[tuple[Binding, Content]] = []

    def on_mount(self) -> None:
        self.screen.bindings_updated_signal.subscribe(self, self._changed)

    def _changed(self, _: Any) -> None:
        self.refresh()

    def render(self) -> Content:
        active = {each.binding.action for each in self.screen.active_bindings.values()}
        keys = (key for key in self.screen.BINDINGS if isinstance(key, Binding) and key.show)
        by_action = {key.action: key for key in keys if key.action in active}
        labels = {action: self._label(key) for action, key in by_action.items()}
        room, fitting = self.content_size.width + len(_GAP), set()
        for action in sorted(labels, key=lambda action: action != "help"):
            if (needed := labels[action].cell_length + len(_GAP)) <= room:
                room -= needed
                fitting.add(action)
        self._shown = [
            (by_action[action], labels[action]) for action in labels if action in fitting
        ]
        return Content(_GAP).join(label for _, label in self._shown)

    def _label(self, key: Binding) -> Content:
        name = toned(self.app.get_key_display(key), "accent").stylize("bold")
        return Content.assemble(name, " ", toned(tr(key.description)))

    async def on_click(self, event: events.Click) -> None:
        if event.chain > 1 or (offset := event.get_content_offset(self)) is None:
            return
        start = 0
        for key, label in self._shown:
            if start <= offset.x < start + label.cell_length:
                await self.app.run_action(key.action, self.screen)
                return
            start += label.cell_length + len(_GAP)
