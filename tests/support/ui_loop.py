"""An event loop whose clock stands still while the UI works, and jumps when the UI only waits.

So a test spends no time on the UI's pauses and timers, and they fall in the same order on a
slow machine as on a quick one. While the UI has a thread, the clock runs no faster than life.
"""

import asyncio
import selectors
import threading
import time

_GLANCE_SECONDS = 0.02


class SkippingLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        self._now = 0.0
        self._waiting_for_idle = []
        self._other_threads = set()
        super().__init__(_Selector(self._on_idle))
        self.ignore_present_threads()

    def time(self):
        return self._now

    def ignore_present_threads(self):
        """They are not the UI's: a web server, say, which would stay to the end."""
        self._other_threads = set(threading.enumerate())

    async def idle(self):
        """Until nothing is left to do but wait for a timer, or for a thread that itself waits."""
        self._waiting_for_idle.append(reached := self.create_future())
        await reached

    def _on_idle(self, until_next_timer):
        threads = set(threading.enumerate()) - self._other_threads
        if thread := next((each for each in threads if each.is_alive()), None):
            cpu = time.process_time()
            thread.join(_GLANCE_SECONDS)
            if not thread.is_alive():
                return
            is_working = time.process_time() - cpu > _GLANCE_SECONDS / 20
            if is_working or not self._waiting_for_idle:
                self._now += _GLANCE_SECONDS
                return
        if not self._waiting_for_idle:
            assert until_next_timer is not None, "the UI waits for what nothing will bring"
            self._now += until_next_timer
        while self._waiting_for_idle:
            if not (reached := self._waiting_for_idle.pop()).done():
                reached.set_result(None)


class _Selector(selectors.DefaultSelector):
    def __init__(self, on_idle):
        super().__init__()
        self._on_idle = on_idle

    def select(self, timeout=None):
        if not (events := super().select(0)) and timeout != 0:
            self._on_idle(timeout)
        return events
