"""A form. Its answers are checked before it closes, so a mistake loses nothing typed."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import ClassVar, TypeVar

from rich.cells import cell_len
from textual import on
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.message import Message
from textual.suggester import SuggestFromList
from textual.widget import Widget
from textual.widgets import Input, Static

from assistant.actions.forms import Field, FieldError, Form, Typed, part_fields
from assistant.support.errors import NextcheckError
from assistant.support.language import marked, tr
from assistant.support.text import one_line
from assistant.tui.dialogs.dialog import Dialog
from assistant.tui.widgets.text import Prose, toned
from assistant.views.paragraph import Paragraph

Result = TypeVar("Result")

# Until it has been laid out.
_BOX_WIDTH = 55
# As the style sheet has it.
_LABEL_WIDTH = 15


class Turner(Widget, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,h", "turn(-1)"),
        Binding("right,l,space", "turn(1)"),
    ]

    @dataclass
    class Turned(Message):
        value: str

    def __init__(self, source: Field, *, counts: bool = True) -> None:
        super().__init__(name=source.name)
        self._choices, self._counts = source.choices, counts
        self.value = source.value if source.value in source.choices else next(iter(source.choices))

    def render(self) -> Content:
        place = f"  {list(self._choices).index(self.value) + 1}/{len(self._choices)}"
        shown = Content.assemble("‹ ", toned(self._choices[self.value]), " ›")
        return shown + toned(place, "quiet") if self._counts else shown

    def action_turn(self, step: int) -> None:
        values = list(self._choices)
        self.value = values[(values.index(self.value) + step) % len(values)]
        self.post_message(self.Turned(self.value))
        self.refresh()

    def on_click(self) -> None:
        self.action_turn(1)


def text_input(name: str, value: str = "", hint: str = "") -> Input:
    return Input(toned(value).plain, hint, name=name, compact=True)


def labelled(label: str, *inputs: Widget) -> Horizontal:
    return Horizontal(Static(toned(label), classes="label"), *inputs, classes="field")


class FormDialog(Dialog[Result]):
    """`read` turns what was typed into the dialog's result, or raises an error to show."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "submit", priority=True),
        Binding("down", "app.focus_next"),
        Binding("up", "app.focus_previous"),
        Binding("ctrl+n", "add_part"),
    ]
    HINT = marked("Tab next field · Enter done · Esc cancel")

    def __init__(self, form: Form, read: Callable[[Typed], Result]) -> None:
        super().__init__(form.title, form.lines)
        self._fields = [field for field in form.fields if field.kind not in ("parts", "photo")]
        self._parts = next((field for field in form.fields if field.kind == "parts"), None)
        self._alone = self._fields[0] if len(self._fields) == 1 else None
        self._read = read
        if self._parts:
            self.hint = tr("Tab next · ←→ choose · ^N another part · Enter save · Esc cancel")
        elif self._alone and self._alone.preview:
            self.hint = tr("Enter record · Esc cancel")
        elif self._alone:
            self.hint = tr("Enter done · Esc cancel")

    def body(self) -> Iterable[Widget]:
        yield from map(_line, self._fields)
        if self._parts:  # They come last, since there may be more and more of them.
            yield Vertical(_part_lines(1, self._parts.value), id="parts")
        if self._alone:
            yield Prose(id="preview", hanging=0)
        yield from self.more()
        yield Static(id="problem")

    def more(self) -> Iterable[Widget]:
        return ()

    def on_mount(self) -> None:
        """A lone box may hold the start of what is being typed, which a key must not replace."""
        widest = max((cell_len(field.label) + 1 for field in self._fields), default=0)
        for label in self.query(".label") if widest > _LABEL_WIDTH else ():
            label.styles.width = min(widest, 2 * _LABEL_WIDTH)
        for box in self.query(Input) if self._alone else ():
            box.select_on_focus = False
            box.action_end()

    def typed(self) -> Typed:
        entries = (w for w in self.query("Input, Turner") if isinstance(w, Input | Turner))
        return {entry.name or "": entry.value for entry in entries}

    @on(Input.Changed)
    def _text_changed(self, event: Input.Changed) -> None:
        """Text that outgrows a lone box is shown whole below, to be read over."""
        self.query_one("#problem").display = False
        if field := self._alone:
            is_hidden = cell_len(event.value) >= (event.input.size.width or _BOX_WIDTH)
            whole = Paragraph("", event.value if is_hidden else "")
            line = field.preview(event.value) if field.preview else whole
            self.query_one("#preview", Prose).show([line])

    @on(Turner.Turned)
    def _follow_the_choice(self, event: Turner.Turned) -> None:
        if self._parts and event.value in (values := self._parts.value_for):
            box = self.query("#parts Input").first(Input)
            if box.value in values.values():
                box.value = values[event.value]

    async def action_add_part(self) -> None:
        if self._parts:
            lines = _part_lines(len(self.query(".part")) + 1)
            await self.query_one("#parts").mount(lines)
            lines.query("Input").first().focus()
            self.call_after_refresh(lines.scroll_visible, animate=False)

    def action_submit(self) -> None:
        try:
            self.answer(self._read(self.typed()))
        except NextcheckError as error:
            problem = self.query_one("#problem", Static)
            problem.update(toned(error.plain, "bad"))
            problem.display = True
            problem.scroll_visible()
            for entry in self.query(Input):
                if isinstance(error, FieldError) and entry.name == error.name:
                    entry.focus()


def _line(field: Field) -> Widget:
    if field.choices:
        return labelled(field.label, Turner(field))
    box = text_input(field.name, field.value, field.hint)
    if field.suggested:  # The right arrow takes what is shown ahead of the cursor.
        box.suggester = SuggestFromList(map(one_line, field.suggested), case_sensitive=False)
    box.select_on_focus = field.kind != "long"  # One key must not wipe a long text away.
    return labelled(field.label, box)


def _part_lines(row: int, number: str = "") -> Widget:
    return Vertical(*map(_line, part_fields(row, number)), classes="part")
