"""Choosing one or more of a chart's symptoms."""

from collections.abc import Iterable, Sequence
from typing import ClassVar

from textual import events
from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.widgets import Input, Static

from assistant.model.tree import Tree
from assistant.search.symptoms import Chooser
from assistant.support.language import marked, tr, tr_in, tr_n
from assistant.support.text import one_line
from assistant.tui.dialogs.picker import Finder
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import Cell, columns
from assistant.views.paragraph import Paragraph


class SymptomPicker(Finder[str, list[str]]):
    """Enter takes the marked symptoms, and the one in hand if it was reached since then."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "mark", priority=True)]
    HINT = marked("↑↓ · Tab mark several · Enter go on · Esc none")
    PLACEHOLDER = marked("Type a complaint or a fault code")

    def __init__(
        self, tree: Tree, symptoms: Sequence[str], lines: Sequence[Paragraph] = ()
    ) -> None:
        super().__init__(tr("Which symptoms do you see?"), lines)
        self._tree, self._chooser = tree, Chooser(tree, symptoms)
        self._marked: list[str] = []
        self._last_marked: str | None = None

    def body(self) -> Iterable[Widget]:
        yield from super().body()
        yield Static(id="chosen")

    def matching(self, typed: str) -> list[str]:
        return self._chooser.matching(typed)

    def cells(self, item: str) -> list[Cell]:
        gate = self._tree.gates[item]
        codes = one_line(" ".join(gate.codes))
        cells = [Cell("[x]" if item in self._marked else "[ ]", 3, "accent")]
        cells.append(Cell(self._tree.label_of(item)))
        if codes:
            cells.append(Cell(codes, -min(len(codes), 16), "accent"))
        causes = tr_n("{n} cause", "{n} causes", len(gate.inputs))
        return [*cells, Cell(causes, -10, "quiet")]

    def _chosen(self) -> list[str]:
        in_hand = self.in_hand
        is_new = in_hand not in self._marked and (in_hand != self._last_marked or not self._marked)
        return [*self._marked, in_hand] if in_hand and is_new else self._marked

    def changed(self) -> None:
        labels = " + ".join(map(self._tree.label_of, self._chosen()))
        cells = Cell(tr("Enter takes:"), 12, "quiet"), Cell(labels or tr_in("chosen", "nothing"))
        self.query_one("#chosen", Static).update(columns(self.inner_width, *cells))

    def action_mark(self) -> None:
        if (name := self.in_hand) is None:
            return
        if name in self._marked:
            self._marked.remove(name)
        else:
            self._marked.append(name)
        self._last_marked = name
        self.query_one(Input).select_all()
        self.query_one(Rows).refresh()
        self.changed()

    def on_input_changed(self, event: Input.Changed) -> None:
        if event.value == " ":  # Before any words, a space can only be meant as a mark.
            event.prevent_default()
            with event.input.prevent(Input.Changed):
                event.input.value = ""
            self.action_mark()

    def on_click(self, event: events.Click) -> None:
        if isinstance(event.widget, Rows) and event.chain == 1:
            self.action_mark()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.prevent_default()
        if chosen := self._chosen():
            self.answer(chosen)

    def choose(self, item: str) -> None:
        self.answer(list(dict.fromkeys([*self._marked, item])))
