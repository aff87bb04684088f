"""What every screen may ask of the application. `app.py` supplies it, and knows the screens."""

from collections.abc import Callable

from assistant.library.library import Library
from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook
from assistant.tui.base_app import BaseApp
from assistant.workflow.background_sync import BackgroundSync
from assistant.workflow.controller import Controller
from assistant.workflow.intents import Intent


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
