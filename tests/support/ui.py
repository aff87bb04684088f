"""Driving the real app through Pilot, and reading what is on its screen."""

import asyncio
import functools
import sys
import time
from contextlib import ExitStack, asynccontextmanager, contextmanager
from types import SimpleNamespace
from unittest.mock import patch

from textual._callback import _count_parameters
from textual._compositor import Compositor
from textual.events import Key
from textual.keys import _character_to_key, key_to_character

from assistant.library.library import Library
from assistant.logbook.store import Logbook
from assistant.session import rules
from assistant.tui.app import NextcheckApp
from tests.support import ui_styles
from tests.support.sessions import now
from tests.support.summaries import shared_cache
from tests.support.ui_loop import SkippingLoop


@contextmanager
def changed_in_ui(name, value):
    """In whichever modules of the terminal front end have that name."""
    modules = [sys.modules[path] for path in list(sys.modules) if path.startswith("assistant.tui.")]
    having = [module for module in modules if name in vars(module)]
    assert having, f"no module of the UI has {name}"
    with ExitStack() as stack:
        for module in having:
            stack.enter_context(patch.object(module, name, value))
        yield


def ui_test(test):
    """Textual and the front end go by the loop's clock, so their pauses take no real time."""

    @functools.wraps(test)
    def run(*args, **kwargs):
        with asyncio.Runner(loop_factory=SkippingLoop) as runner:
            seconds = runner.get_loop().time
            with (
                patch("textual._time.get_time", seconds),
                patch("textual.timer.sleep", asyncio.sleep),
                changed_in_ui("time", SimpleNamespace(**vars(time) | {"monotonic": seconds})),
                patch("textual._callback._count_parameters", functools.cache(_count_parameters)),
                ui_styles.remembered(),
            ):
                runner.run(test(*args, **kwargs))

    return run


def _as_a_terminal_sends(key):
    """A key is given by its character or its name, and arrives with both."""
    if len(key) == 1:
        return Key(key if key.isalnum() else _character_to_key(key), key)
    return Key(key, key_to_character(key))


class User:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    async def settle(self):
        """Until the keys are dealt with, threads have ended or wait, and the screen is laid out."""
        for _ in range(20):
            await self._dealt_with()
            if not (due := [screen for screen in self.app.screen_stack if self._is_due(screen)]):
                return
            for screen in due:
                screen._on_timer_update()

    def _is_due(self, screen):
        """For a frame. The one in front needs laying out, and any may have calls that wait."""
        if screen is self.app.screen and screen._update_timer._active.is_set():
            return True
        return bool(screen._callbacks)

    async def _dealt_with(self):
        loop = asyncio.get_running_loop()
        async with asyncio.timeout(60):
            await loop.idle()
            if self.app.is_running:
                await self.app.type_ahead.waiting.join()
                await loop.idle()
            while self.app.is_running and self.app.flows.busy:
                await asyncio.sleep(0.002)
                await loop.idle()

    async def press(self, *keys):
        """Each key when the one before has been dealt with."""
        for key in keys:
            self.app.post_message(_as_a_terminal_sends(key))
            await self._dealt_with()
            if self.app.is_running and self.app.screen._callbacks:
                await self.settle()
        await self.settle()

    async def burst(self, *keys):
        """Keys that all arrive before the first has been dealt with."""
        for key in keys:
            self.app.post_message(Key(key, key if len(key) == 1 else None))
        await self.settle()

    async def type(self, text):
        self.app.focused.replace(text, *self.app.focused.selection)
        await self.settle()

    @property
    def text(self):
        return "\n".join(strip.text for strip in self.app.screen._compositor.render_strips())

    def _words(self):
        """The screen's; and a dialog's again, without what shows of the screen on each side."""
        strips = self.app.screen._compositor.render_strips()
        for region in [frame.region for frame in self.app.screen.query("#frame")]:
            strips = strips + [strip.crop(region.x, region.right) for strip in strips]
        return " ".join(" ".join(strip.text for strip in strips).replace("│", " ").split())

    async def sees(self, *phrases):
        """Wait for what a timer or a worker has yet to show. A phrase may be wrapped over lines."""
        for waited in range(80):
            shown = self._words()
            if all(phrase in shown for phrase in phrases):
                return
            await asyncio.sleep(0.05 * min(waited + 1, 10))
            await asyncio.get_running_loop().idle()
        missing = [phrase for phrase in phrases if phrase not in shown]
        raise AssertionError(f"{missing} not on this screen:\n{self.text}")


@asynccontextmanager
async def running(
    tree=None, size=(80, 24), folders=(), pause=0, painted=False, patient=True, **known
):
    """With no `pause`, no key waits to see whether it begins a word. Unless it is `painted`, a
    screen is drawn only when it is read. If it is `patient`, the UI waits for its threads, so that
    a slow machine gets no progress dialog and no late plan, which would take the next key.
    """
    logbook = Logbook()
    session = rules.start(tree, now("Li"), **known) if tree else None
    app = NextcheckApp(logbook, Library(folders), None, session)
    app.animation_level = "none"
    asyncio.get_running_loop().ignore_present_threads()
    with ExitStack() as stack:
        stack.enter_context(shared_cache())
        if patient:
            stack.enter_context(changed_in_ui("_PATIENCE_SECONDS", 60))
            stack.enter_context(changed_in_ui("_GRACE_SECONDS", 60))
        stack.enter_context(patch("assistant.tui.typed_words.PAUSE_SECONDS", pause))
        if not painted:
            stack.enter_context(patch.object(Compositor, "render_update", lambda *_, **__: None))
        async with app.run_test(size=size, notifications=True) as pilot:
            user = User(pilot)
            await user.settle()
            yield user
