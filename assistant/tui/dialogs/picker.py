"""Find one item among many by typing."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import ClassVar, Generic, TypeVar

from textual import events
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget
from textual.widgets import Input, Static

from assistant.actions.action import Pick
from assistant.model.tree import Tree
from assistant.search.picking import Sieve, findable
from assistant.search.symptoms import Chooser
from assistant.support.language import marked, tr, tr_in, tr_n
from assistant.support.text import one_line
from assistant.tui.dialogs.dialog import Dialog, Result
from assistant.tui.dialogs.form import text_input
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import Cell, columns, toned
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, named

Item = TypeVar("Item")


class Finder(Dialog[Result], Generic[Item, Result]):
    """A box to type in, over the items that match. A subclass says which do, and how they look."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down", "move(1)"),
        Binding("up", "move(-1)"),
        Binding("pagedown", "move(10)", priority=True),
        Binding("pageup", "move(-10)", priority=True),
    ]
    HINT = marked("Type to filter · ↑↓ · Enter choose · Esc back")
    PLACEHOLDER = marked("Part of a label or an id")

    def __init__(self, title: str, lines: Sequence[Paragraph] = (), typed: str = "") -> None:
        super().__init__(title, lines)
        self._typed = typed
        self._matches: list[Item] = []

    def matching(self, typed: str) -> list[Item]:
        raise NotImplementedError

    def cells(self, item: Item) -> list[Cell]:
        raise NotImplementedError

    def choose(self, item: Item) -> None:
        raise NotImplementedError

    def changed(self) -> None:
        """The matches, or the one in hand, are now others."""

    @property
    def in_hand(self) -> Item | None:
        return self._matches[self.query_one(Rows).cursor] if self._matches else None

    def body(self) -> Iterable[Widget]:
        box = text_input("filter", self._typed, tr(self.PLACEHOLDER))
        box.select_on_focus = False
        yield box
        rows = Rows(id="matches")
        rows.can_focus = False
        yield rows

    def on_mount(self) -> None:
        self.query_one(Input).action_end()
        self._filter(self._typed)

    def on_input_changed(self, event: Input.Changed) -> None:
        self._filter(event.value)

    def _filter(self, typed: str) -> None:
        self._matches = matches = self.matching(typed)

        def draw(index: int, width: int) -> Content:
            return columns(width, *self.cells(matches[index]))

        self.query_one(Rows).show(len(matches), draw, tr("Nothing matches."), cursor=0)
        found = tr_n("{n} match", "{n} matches", len(matches))
        self.query_one("#frame").border_subtitle = toned(dotted(found, self.hint))
        self.changed()

    def action_move(self, step: int) -> None:
        rows = self.query_one(Rows)
        rows.point_at(rows.cursor + step)
        self.changed()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.query_one(Rows).action_choose()

    def on_rows_chosen(self, event: Rows.Chosen) -> None:
        self.choose(self._matches[event.index])


class Picker(Finder[str, str]):
    """`items` maps each answer to the text that finds it."""

    def __init__(
        self, title: str, items: Mapping[str, str], cells: Callable[[str], list[Cell]]
    ) -> None:
        super().__init__(title)
        self._sieve = Sieve(items)
        self._cells = cells

    def matching(self, typed: str) -> list[str]:
        return self._sieve.matching(typed)

    def cells(self, item: str) -> list[Cell]:
        return self._cells(item)

    def choose(self, item: str) -> None:
        self.answer(item)


def picker_for(tree: Tree, pick: Pick) -> Picker:
    """It finds each by its label in any language, its id or a code."""

    def cells(name: str) -> list[Cell]:
        label, remark = Cell(named(tree, name)), pick.remark(tree, name)
        return [label, Cell(remark, -13, "quiet")] if remark else [label]

    return Picker(pick.title, findable(tree, pick.remarks), cells)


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
