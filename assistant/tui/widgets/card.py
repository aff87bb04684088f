"""The card: the one thing to do now, and the buttons that answer it."""

from collections.abc import Sequence
from typing import NamedTuple

from rich.cells import cell_len
from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, VerticalScroll
from textual.content import Content
from textual.widgets import Button, Static
from textual.widgets.button import ButtonVariant

from assistant.tui.widgets.text import Prose, toned
from assistant.views.advice.briefing import Briefing
from assistant.views.paragraph import Paragraph

_MOST_BUTTONS = 12
_BUTTON_GAP = 2


class CardButton(NamedTuple):
    """A button: the key that does the same, its words, and the screen's action."""

    key: str
    words: str
    action: str
    variant: ButtonVariant = "default"


class _Button(Button, can_focus=False):
    """The focus stays in the lists, so that Enter never records a result."""

    def __init__(self) -> None:
        super().__init__("", compact=True)
        self.active_effect_duration = 0
        self.display = False

    def show(self, answer: CardButton | None) -> None:
        self.display = answer is not None
        if answer:
            self.label = Content.assemble((answer.key, "underline"), " ", answer.words)
            self.variant, self.action = answer.variant, f"screen.{answer.action}"
            self.refresh(layout=True)

    def on_click(self, event: events.Click) -> None:
        if event.chain > 1:  # The second click of two would answer for the next check.
            event.prevent_default()


class Card(VerticalScroll):
    _answers: Sequence[CardButton] = ()

    def compose(self) -> ComposeResult:
        with Horizontal(id="card-head"):
            yield Prose(id="headline", hanging=0)
            yield Static(id="facts")
        yield Prose(id="card-lines")
        yield Horizontal(*(_Button() for _ in range(_MOST_BUTTONS)), id="answers")

    def show(
        self,
        briefing: Briefing,
        extra: Sequence[Paragraph] = (),
        answers: Sequence[CardButton] = (),
    ) -> None:
        self.border_title = toned(briefing.title)
        self.set_classes(briefing.tone)
        self.query_one("#headline", Prose).show_content(toned(briefing.headline, "strong"))
        self.query_one("#facts", Static).update(toned(briefing.facts))
        self.query_one("#card-lines", Prose).show([*briefing.lines, *extra])
        self.query_one("#answers").display = bool(answers)
        for place, button in enumerate(self.query(_Button)):
            button.show(answers[place] if place < len(answers) else None)
        self._answers = answers[:_MOST_BUTTONS]
        self._fit_answers()
        self.scroll_home(animate=False, immediate=True)
        self.call_after_refresh(self._allow_scrolling)

    def on_resize(self) -> None:
        self._fit_answers()

    def _fit_answers(self) -> None:
        """A procedure's answers may be too many or too long for one row."""
        narrowest = self.query(_Button).first().styles.min_width
        least = int(narrowest.value) if narrowest else 0
        labels = (cell_len(f"{each.key} {each.words}") + 2 for each in self._answers)
        widths = [max(label, least) + _BUTTON_GAP for label in labels]
        room, row = self.content_size.width, self.query_one("#answers")
        row.set_class(0 < room < sum(widths) - _BUTTON_GAP, "in-rows")
        row.styles.grid_size_columns = max(room // max(widths, default=1), 1)

    def _allow_scrolling(self) -> None:
        self.can_focus = self.max_scroll_y > 0
