"""Driving the real app through Pilot, and reading what is on its screen."""

import asyncio
import functools
from contextlib import asynccontextmanager, nullcontext
from unittest.mock import patch

from textual._compositor import Compositor
from textual.events import Key

from assistant.library.library import Library
from assistant.logbook.store import Logbook
from assistant.session import actions
from assistant.tui.app import NextcheckApp
from assistant.tui.dialogs.busy import Busy
from tests.support.sessions import now


def ui_test(test):
    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    async def settle(self):
        await asyncio.wait_for(self.app.type_ahead.waiting.join(), 30)
        await self.pilot.pause()
        while isinstance(self.app.screen, Busy) or self.app.flows.busy:
            await self.pilot.pause(0.01)
        await self.pilot.pause()

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
            await self.settle()

    async def burst(self, *keys):
        """Keys that all arrive before the first has been dealt with."""
        for key in keys:
            self.app.post_message(Key(key, key if len(key) == 1 else None))
        await self.pilot.pause()
        await self.settle()

    async def type(self, text):
        self.app.focused.replace(text, *self.app.focused.selection)
        await self.settle()

    @property
    def text(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    def _in_dialog(self):
        """Without what shows of the screen on each side of it."""
        strips = self.app.screen._compositor.render_strips()
        regions = [frame.region for frame in self.app.screen.query("#frame")]
        return " ".join(strip.crop(r.x, r.right).text for r in regions for strip in strips)

    async def sees(self, *phrases):
        """Wait for what a worker has yet to show. A phrase may be wrapped over lines."""
        for _ in range(400):
            shown = " ".join(f"{self.text} {self._in_dialog()}".replace("│", " ").split())
            if all(phrase in shown for phrase in phrases):
                return
            await self.pilot.pause(0.05)
        raise AssertionError(f"{phrases} not on this screen:\n{self.text}")


@asynccontextmanager
async def running(tree=None, size=(80, 24), folders=(), pause=0, painted=False, **known):
    """With no `pause`, no key waits to see whether it begins a word. Unless it is `painted`, a
    screen is drawn only when it is read, which saves a quarter of the time.
    """
    logbook = Logbook()
    session = actions.start(tree, now("Li"), **known) if tree else None
    app = NextcheckApp(logbook, Library(folders), None, session)
    # Otherwise a slow machine shows a progress dialog, which takes the keys that were typed ahead.
    with (
        patch("assistant.tui.dialogs.busy._PATIENCE_SECONDS", 30),
        patch("assistant.tui.session.bursts.PAUSE_SECONDS", pause),
        nullcontext()
        if painted
        else patch.object(Compositor, "render_update", lambda *_, **__: None),
    ):
        async with app.run_test(size=size, notifications=True) as pilot:
            user = User(pilot)
            await user.settle()
            yield user
