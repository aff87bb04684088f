"""A form. Its answers are checked before it closes, so a mistake loses nothing typed."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import ClassVar, TypeVar

from textual import on
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.content import Content
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input, Static

from assistant.support.errors import NextcheckError
from assistant.support.language import marked
from assistant.tui.dialogs.dialog import Dialog
from assistant.tui.widgets.text import toned
from assistant.views.paragraph import Paragraph

Answer = TypeVar("Answer")
Values = Mapping[str, str]


@dataclass(frozen=True)
class Field:
    """Free text; or, with `choices` (value: words), one of those."""

    name: str
    label: str
    value: str = ""
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)


class FieldError(NextcheckError):
    def __init__(self, name: str, error: NextcheckError) -> None:
        super().__init__(error.plain)
        self.name = name


@contextmanager
def blamed_on(name: str) -> Iterator[None]:
    """An error raised inside sends the cursor to this field."""
    try:
        yield
    except NextcheckError as error:
        raise FieldError(name, error) from None


class Choice(Widget, can_focus=True):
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


def type_on_in(box: Input) -> None:
    """The box holds the start of what is being typed, which the next key must not replace."""
    box.select_on_focus = False
    box.action_end()


def labelled(label: str, *inputs: Widget) -> Horizontal:
    return Horizontal(Static(toned(label), classes="label"), *inputs, classes="field")


class Form(Dialog[Answer]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "submit", priority=True),
        Binding("down", "app.focus_next"),
        Binding("up", "app.focus_previous"),
    ]
    HINT = marked("Tab next field · Enter done · Esc cancel")

    def __init__(
        self,
        title: str,
        fields: Sequence[Field],
        submit: Callable[[Values], Answer],
        lines: Sequence[Paragraph] = (),
    ) -> None:
        super().__init__(title, lines)
        self._fields, self._submit = fields, submit

    def body(self) -> Iterable[Widget]:
        for item in self._fields:
            entry = Choice(item) if item.choices else text_input(item.name, item.value, item.hint)
            yield labelled(item.label, entry)
        yield from self.more()
        yield Static(id="problem")

    def more(self) -> Iterable[Widget]:
        return ()

    def values(self) -> Values:
        entries = (w for w in self.query("Input, Choice") if isinstance(w, Input | Choice))
        return {entry.name or "": entry.value for entry in entries}

    @on(Input.Changed)
    def _forget_the_problem(self) -> None:
        self.query_one("#problem").display = False

    def action_submit(self) -> None:
        try:
            self.answer(self._submit(self.values()))
        except NextcheckError as error:
            problem = self.query_one("#problem", Static)
            problem.update(toned(error.plain, "bad"))
            problem.display = True
            problem.scroll_visible()
            for entry in self.query(Input):
                if isinstance(error, FieldError) and entry.name == error.name:
                    entry.focus()
