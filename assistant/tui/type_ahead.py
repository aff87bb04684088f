"""Keys typed faster than the screen changes are held back, and then played in order.

Textual sends each key to whatever has the focus at that instant. Without this, the text typed
right after the key that opens a dialog would reach the screen underneath, as commands.
"""

import asyncio
import time
from collections import deque
from collections.abc import AsyncIterator
from contextlib import suppress
from typing import Any

from textual import events
from textual.app import App
from textual.message_pump import MessagePump

from assistant.tui.flow import Flows


class TypeAhead:
    def __init__(self, app: App[Any], flows: Flows) -> None:
        self.waiting: asyncio.Queue[events.Event] = asyncio.Queue()
        self._app, self._flows = app, flows
        self._released: events.Event | None = None
        self._unplayed: deque[events.Event] = deque()
        self._last_came = float("-inf")

    def holds(self, event: events.Event) -> bool:
        """Take charge of a key that has just been typed."""
        if not isinstance(event, events.Key | events.Paste) or event is self._released:
            return False
        self.waiting.put_nowait(event)
        self._unplayed.append(event)
        self._last_came = time.monotonic()
        return True

    async def letter_follows(self, seconds: float) -> bool:
        """Whether the next key, if it comes within this time, is text."""
        deadline = time.monotonic() + seconds
        while not self._unplayed and time.monotonic() < deadline:
            await asyncio.sleep(0.01)
        following = self._unplayed[0] if self._unplayed else None
        return isinstance(following, events.Key) and following.is_printable

    def waiting_after(self, key: events.Key, pause: float) -> list[events.Key]:
        """The keys that have come since this one, up to the first pause."""
        keys = [key]
        for following in self._unplayed:
            if not isinstance(following, events.Key) or following.time - keys[-1].time >= pause:
                break
            keys.append(following)
        return keys[1:]

    async def keys_after(self, key: events.Key, pause: float) -> AsyncIterator[events.Key]:
        """The same, as they come. They stay held, to be played in their turn."""
        given, deadline = 0, self._last_came + pause
        while True:
            keys = self.waiting_after(key, pause)
            for following in keys[given:]:
                yield following
                given, deadline = given + 1, self._last_came + pause
            if len(self._unplayed) > given or time.monotonic() >= deadline:
                return
            await asyncio.sleep(0.005)

    async def play(self) -> None:
        while True:
            self._released = await self.waiting.get()
            self._unplayed.popleft()
            self._app.post_message(self._released)
            try:
                await self._settled()
            finally:
                self.waiting.task_done()

    async def _settled(self) -> None:
        """Wait until two rounds of messages, from the focus up to the app, change nothing;
        and until every flow has ended or is asking something.
        """
        app, calm = self._app, 0
        await _drained(app)
        while calm < 2 and app.screen_stack:
            if self._flows.busy:
                calm = 0
                await asyncio.sleep(0.002)
                continue
            screen, focused = app.screen, app.screen.focused
            for node in (*(focused or screen).ancestors_with_self, app):
                await _drained(node)
            unchanged = (
                bool(app.screen_stack) and app.screen is screen and screen.focused is focused
            )
            calm = calm + 1 if unchanged and not self._flows.busy else 0


async def _drained(node: MessagePump) -> None:
    """Wait for the messages that a node has now, unless it is removed first."""
    reached = asyncio.Event()
    if node.call_later(reached.set):
        while not reached.is_set() and node.is_attached:
            with suppress(TimeoutError):
                async with asyncio.timeout(0.02):
                    await reached.wait()
