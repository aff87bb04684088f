"""What every screen may ask of the application. `app.py` supplies it, and knows the screens."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from textual import events
from textual.app import App

from assistant.library.library import Library
from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook
from assistant.support.language import tr
from assistant.tui.dialogs.busy import show_error
from assistant.tui.dialogs.dialog import tell
from assistant.tui.flow import Flows
from assistant.tui.palette import use_kept_theme
from assistant.tui.type_ahead import TypeAhead
from assistant.workflow.background_sync import BackgroundSync
from assistant.workflow.controller import Controller
from assistant.workflow.intents import Intent

Result = TypeVar("Result")


class BaseApp(App[Result]):
    """What every application of ours has: the look, flows, and keys that keep their order."""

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


class Shell(BaseApp[None]):
    def __init__(self, logbook: Logbook, library: Library, technician: str | None) -> None:
        super().__init__()
        self.logbook, self.library, self.technician = logbook, library, technician
        self.simulated = False
        # The session that was opened since the home screen was last in front.
        self.worked_on: str | None = None
        # Posting a message, as call_later does, is safe from another thread.
        self.syncing = BackgroundSync(logbook, lambda: self.call_later(self.sync_changed))

    def sync(self) -> None:
        """In the background, if there is a target. The demo's logbook has none."""
        if not self.simulated:
            self.syncing.request()

    def sync_changed(self) -> None:
        raise NotImplementedError

    def remember_technician(self, typed: str) -> None:
        """The name in the last form is offered in the next."""
        self.technician = typed.strip() or self.technician

    async def open_session(
        self, get: Callable[[], Controller], first: Intent | None = None
    ) -> None:
        """Carry out `first`, or else resume; then show the session. `get` runs in a thread."""
        raise NotImplementedError

    async def open_stored_session(self, name: str, first: Intent | None = None) -> None:
        await self.open_session(lambda: Controller.open(self.logbook, name, self.technician), first)

    async def open_sessions(self, chosen: Filter) -> None:
        """List them; or replay the one that the filter names."""
        raise NotImplementedError

    async def open_asset(self, asset: str = "") -> None:
        raise NotImplementedError
