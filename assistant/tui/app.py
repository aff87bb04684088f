"""The application: what its screens share, and moving between them."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

from textual.app import SystemCommand
from textual.command import CommandPalette
from textual.screen import Screen
from textual.worker import WorkerFailed

from assistant.library.library import Library
from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook
from assistant.session.session import Session
from assistant.support.errors import CancelledError
from assistant.support.language import tr
from assistant.tui.base_screen import BaseScreen
from assistant.tui.dialogs.busy import run_job
from assistant.tui.first_sight import go_over_file
from assistant.tui.hangup import watch_terminal
from assistant.tui.home.asset_screen import open_asset
from assistant.tui.home.screen import HomeScreen
from assistant.tui.palette import Commands, theme_commands
from assistant.tui.review.history import HistoryScreen
from assistant.tui.review.replay import open_replay
from assistant.tui.session.live import DiscardedError, LiveSession
from assistant.tui.session.screen import SessionScreen
from assistant.tui.shell import Shell
from assistant.tui.taking_over import resumed_instead
from assistant.tui.team import SyncNotice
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
        # Whether it was opened only to match imported jobs to their causes.
        self.only_matches = False

    def on_mount(self) -> None:
        self.set_class(self.simulated, "simulated")
        if not self.is_headless:
            watch_terminal(self.exit, self._hung_up)
        self.push_screen(HomeScreen())
        if self._first_session:
            self.flows.start(partial(self._begin, self._first_session))
        if self.only_matches:
            self.flows.start(self._match)
        self.call_later(self.sync)

    def on_unmount(self) -> None:
        self.syncing.close()

    def sync_changed(self) -> None:
        """Under any screen but its own notice, the home screen can wait."""
        if self.is_running:
            front = self.screen_stack[-2] if isinstance(self.screen, SyncNotice) else self.screen
            if isinstance(front, HomeScreen):
                front.show_sync()

    async def _match(self) -> None:
        from assistant.tui.home.importing import match

        with suppress(CancelledError):
            await match(self)
        self.exit()

    async def _begin(self, session: Session) -> None:
        if not session.has_no_tree:
            await go_over_file(self, session.tree)
        if not await resumed_instead(self, session.asset):
            await self.open_session(lambda: Controller(self.logbook, session, self.technician))

    async def open_session(
        self, get: Callable[[], Controller], first: Intent | None = None
    ) -> None:
        # One session is worked at a time, and leaving it stops its timer.
        while any(isinstance(screen, SessionScreen) for screen in self.screen_stack):
            self._stop_timers()
            await self.pop_screen()
        live = await run_job(tr("Opening the session"), lambda: LiveSession(self, get()))
        try:
            if first or live.session.is_open:
                await live.do(first or Resume())
        except DiscardedError:
            if live.controller.is_new:  # Any other can be looked at as it is.
                raise
        self.worked_on = live.session.id
        self.push_screen(SessionScreen(live))

    async def open_sessions(self, chosen: Filter) -> None:
        if chosen.session:
            await open_replay(self, chosen.session)
        else:
            self.push_screen(HistoryScreen(chosen))

    async def open_asset(self, asset: str = "") -> None:
        await open_asset(self, asset)

    def action_command_palette(self) -> None:
        if not isinstance(self.screen, CommandPalette):
            hint = tr("Search for a command or a theme")
            self.push_screen(CommandPalette([Commands], placeholder=hint, id="--command-palette"))

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        if isinstance(screen, BaseScreen):
            for key in screen.commands():
                active = screen.active_bindings.get(key.key)
                if active and active.enabled and active.binding.action == key.action:
                    run = partial(self.run_action, active.binding.action, screen)
                    shortcut = tr("Key: {key}", key=self.get_key_display(key))
                    yield SystemCommand(tr(key.tooltip), shortcut, run)
        yield from theme_commands(self)

    def _stop_timers(self) -> None:
        for screen in self.screen_stack:
            if isinstance(screen, SessionScreen):
                screen.live.controller.leave()

    def _hung_up(self) -> None:
        self._stop_timers()
        self.sync()
        self.syncing.close()

    def _fatal_error(self) -> None:
        """In place of Textual's traceback, leave the error for the command line to word."""
        error = self._exception
        self.failure = error.error if isinstance(error, WorkerFailed) else error
        self._close_messages_no_wait()
