"""The application: what its screens share, and moving between them."""

import asyncio
import signal
import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from textual.app import SystemCommand
from textual.screen import Screen

from assistant.formats.library import Library
from assistant.logbook.connection import LogbookError
from assistant.logbook.history import AssetRecord, asset_record
from assistant.logbook.session import Session
from assistant.logbook.store import Logbook
from assistant.tui.base_app import BaseApp
from assistant.tui.base_screen import BaseScreen
from assistant.tui.dialogs.busy import run_job
from assistant.tui.hangup import exit_on_hangup
from assistant.tui.home_screen import HomeScreen
from assistant.tui.outlook import Outlook
from assistant.tui.session_screen import SessionScreen
from assistant.tui.workbench import offer_retry


class NextcheckApp(BaseApp[None]):
    def __init__(
        self,
        logbook: Logbook,
        library: Library,
        technician: str | None = None,
        session: Session | None = None,
    ) -> None:
        """With a `session` that is not yet in the logbook, it is saved and opened at once."""
        super().__init__()
        self.logbook, self.library, self.technician = logbook, library, technician
        self.simulated = False
        self.failure: BaseException | None = None
        self._first_session = session

    async def on_mount(self) -> None:
        self.prepare()
        self.set_class(self.simulated, "simulated")
        if sys.platform != "win32" and not self.is_headless:
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, self.exit)
            exit_on_hangup(self._stop_timers)
        self.push_screen(HomeScreen())
        if session := self._first_session:
            await self.open_session(lambda: session, new=True)

    async def open_session(self, get: Callable[[], Session], *, new: bool = False) -> None:
        def work() -> tuple[Outlook, AssetRecord]:
            session = get()
            return Outlook(session), asset_record(self.logbook, session.asset, session.id)

        def show(loaded: tuple[Outlook, AssetRecord]) -> None:
            try:
                if new:
                    self.logbook.save(None, loaded[0].session)
            except LogbookError as error:
                offer_retry(self, loaded[0].session, error, partial(show, loaded))
            else:
                self.push_screen(SessionScreen(*loaded))

        await run_job(self, "Opening the session", work, show)

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        if isinstance(screen, BaseScreen):
            for key in screen.commands():
                if (active := screen.active_bindings.get(key.key)) and active.enabled:
                    run = partial(self.run_action, active.binding.action, screen)
                    yield SystemCommand(key.tooltip, f"Key: {self.get_key_display(key)}", run)
        yield SystemCommand("Change the colours", "Choose a theme", self.action_change_theme)

    def _stop_timers(self) -> None:
        for screen in self.screen_stack:
            if isinstance(screen, SessionScreen):
                screen.bench.run_timer(False)

    def _fatal_error(self) -> None:
        """In place of Textual's traceback, leave the error for the command line to word."""
        self.failure = self._exception
        self._close_messages_no_wait()
