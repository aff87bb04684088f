"""The application: what its screens share, and moving between them."""

import asyncio
import signal
import sys
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from textual.app import SystemCommand
from textual.screen import Screen
from textual.worker import WorkerFailed

from assistant.formats.library import Library
from assistant.logbook.assets import AssetRecord, asset_record
from assistant.logbook.readings import PastReading, earlier_readings
from assistant.logbook.store import Logbook
from assistant.session.session import Session
from assistant.tui.base_screen import BaseScreen
from assistant.tui.dialogs.busy import run_job
from assistant.tui.hangup import exit_on_hangup
from assistant.tui.home_screen import HomeScreen
from assistant.tui.live_session import DiscardedError, LiveSession
from assistant.tui.session_screen import SessionScreen
from assistant.tui.shell import Shell
from assistant.workflow.controller import Controller
from assistant.workflow.intents import Intent, Resume


class NextcheckApp(Shell):
    def __init__(
        self,
        logbook: Logbook,
        library: Library,
        technician: str | None = None,
        session: Session | None = None,
    ) -> None:
        """With a `session` that is not yet in the logbook, it is saved and opened at once."""
        super().__init__(logbook, library, technician)
        self.failure: BaseException | None = None
        self._first_session = session

    def on_mount(self) -> None:
        self.prepare()
        self.set_class(self.simulated, "simulated")
        if sys.platform != "win32" and not self.is_headless:
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, self.exit)
            exit_on_hangup(self._stop_timers)
        self.push_screen(HomeScreen())
        if self._first_session:
            controller = Controller(self.logbook, self._first_session, self.technician)
            self.flows.start(lambda: self.open_session(lambda: controller))

    async def open_session(
        self, get: Callable[[], Controller], first: Intent | None = None
    ) -> None:
        def load() -> tuple[LiveSession, AssetRecord, dict[str, list[PastReading]]]:
            live = LiveSession(self, get())
            past = asset_record(self.logbook, live.session.asset, live.session.id)
            return live, past, earlier_readings(self.logbook, live.session)

        live, past, readings = await run_job("Opening the session", load)
        try:
            if live.controller.offers.work:
                await live.do(first or Resume())
        except DiscardedError:
            if live.controller.is_new:  # Any other can be looked at as it is.
                raise
        self.push_screen(SessionScreen(live, past, readings))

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
                screen.live.controller.leave()

    def _fatal_error(self) -> None:
        """In place of Textual's traceback, leave the error for the command line to word."""
        error = self._exception
        self.failure = error.error if isinstance(error, WorkerFailed) else error
        self._close_messages_no_wait()
