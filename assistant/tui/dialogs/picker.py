"""Find one item among many by typing."""

from collections.abc import Callable, Iterable, Mapping
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input

from assistant.model.text import folded, translations
from assistant.model.tree import Tree
from assistant.reports.phrases import counted, gate_kind, named
from assistant.tui.dialogs.dialog import Dialog
from assistant.tui.dialogs.form import text_input
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import Cell, columns, toned


class Picker(Dialog[str]):
    """`items` maps each answer to the text that finds it."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "move(1)", "Down"),
        Binding("up", "move(-1)", "Up"),
        Binding("pagedown", "move(10)", "Page down", priority=True),
        Binding("pageup", "move(-10)", "Page up", priority=True),
    ]
    HINT = "Type to filter · ↑↓ · Enter choose · Esc back"

    def __init__(
        self, title: str, items: Mapping[str, str], cells: Callable[[str], list[Cell]]
    ) -> None:
        super().__init__(title)
        self._items = {name: folded(f"{name} {text}") for name, text in items.items()}
        self._cells = cells
        self._matches: list[str] = []

    def body(self) -> Iterable[Widget]:
        yield text_input("filter", hint="Part of a label or an id")
        rows = Rows(id="matches")
        rows.can_focus = False
        yield rows

    def on_mount(self) -> None:
        self._filter("")

    def on_input_changed(self, event: Input.Changed) -> None:
        self._filter(event.value)

    def _filter(self, typed: str) -> None:
        words = folded(typed).split()
        matches = [name for name, text in self._items.items() if all(w in text for w in words)]
        self._matches = matches = sorted(matches, key=lambda name: [folded(name)] != words)

        def draw(index: int, width: int) -> Content:
            return columns(width, *self._cells(matches[index]))

        self.query_one(Rows).show(len(matches), draw, "Nothing matches.", cursor=0)
        found = counted(len(matches), "match", "matches")
        self.query_one("#frame").border_subtitle = toned(f"{found} · {self.HINT}")

    def action_move(self, step: int) -> None:
        rows = self.query_one(Rows)
        rows.point_at(rows.cursor + step)

    def on_input_submitted(self) -> None:
        self.query_one(Rows).action_choose()

    def on_rows_chosen(self, event: Rows.Chosen) -> None:
        self.answer(self._matches[event.index])


def check_picker(
    title: str, tree: Tree, names: Iterable[str], remarks: Mapping[str, str] | None = None
) -> Picker:
    """Pick an event or a gate, by its label in any language or by its id."""

    def cells(name: str) -> list[Cell]:
        gate = tree.gates.get(name)
        kind = "" if gate is None else "test" if gate.check_time else f"{gate_kind(gate)} gate"
        return [Cell(named(tree, name)), Cell((remarks or {}).get(name, kind), -13, "quiet")]

    return Picker(
        title, {name: " ".join(translations(tree.node(name).label)) for name in names}, cells
    )
