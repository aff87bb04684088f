"""What every application of ours has: the look, flows, and keys that keep their order."""

from functools import partial
from typing import TypeVar

from textual import events
from textual.app import App

from assistant.support.language import tr
from assistant.tui.dialogs.busy import show_error
from assistant.tui.dialogs.dialog import tell
from assistant.tui.flow import Flows
from assistant.tui.palette import use_kept_theme
from assistant.tui.type_ahead import TypeAhead

Result = TypeVar("Result")


class BaseApp(App[Result]):
    TITLE = "nextcheck"
    CSS_PATH = "nextcheck.tcss"

    def __init__(self) -> None:
        super().__init__()
        self.flows = Flows(self, partial(show_error, self))
        self.type_ahead = TypeAhead(self, self.flows)
        use_kept_theme(self)  # Later, it would have the style sheet read twice.

    def on_mount(self) -> None:
        self.run_worker(self.type_ahead.play())

    def action_help_quit(self) -> None:
        tell(self, tr("Press Ctrl+Q to quit."))

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste) and not self.is_running:
            return  # It was held back, and the screen that it was meant for has gone.
        if not self.type_ahead.holds(event):
            await super().on_event(event)
