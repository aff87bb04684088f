"""What every application of ours has: the look, flows, and keys that keep their order."""

from functools import partial
from typing import TypeVar

from textual import events
from textual.app import App
from textual.theme import Theme

from assistant.tui.dialogs.busy import show_error
from assistant.tui.flow import Flows
from assistant.tui.type_ahead import TypeAhead

Result = TypeVar("Result")

CALM = Theme(
    name="nextcheck",
    primary="#6ea8d8",
    secondary="#4a5868",
    accent="#6ea8d8",
    success="#7fbf8a",
    warning="#e0b665",
    error="#e5787a",
    foreground="#d9dee5",
    background="#161a20",
    surface="#1d232b",
    panel="#28303a",
    dark=True,
)


class BaseApp(App[Result]):
    TITLE = "nextcheck"
    CSS_PATH = "nextcheck.tcss"

    def __init__(self) -> None:
        super().__init__()
        self.flows = Flows(self, partial(show_error, self))
        self.type_ahead = TypeAhead(self, self.flows)

    def prepare(self) -> None:
        """To be called first on mounting."""
        self.register_theme(CALM)
        self.theme = CALM.name
        self.run_worker(self.type_ahead.play())

    async def on_event(self, event: events.Event) -> None:
        if not self.type_ahead.holds(event):
            await super().on_event(event)
