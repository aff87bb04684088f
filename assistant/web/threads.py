"""Each page is made in a thread of its own, so that a slow one keeps nobody else waiting."""

import asyncio
import secrets
import threading
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context

from starlette.responses import Response

from assistant.support import progress
from assistant.support.errors import RefusedError
from assistant.support.language import tr

_MOST_AT_ONCE = 300
_KEPT_SECONDS = 600
# Many threads at once only fight over the interpreter and the logbook's lock, and some starve.
# So threads queue for a turn; but one that outlasts its turn goes on without it.
_TURNS, _TURN_SECONDS = 2, 0.04


class PageThread:
    """`stage` and `fraction` are its latest word on how far it has come."""

    def __init__(self, work: Callable[[], Response], run: str = "") -> None:
        self.name = run + secrets.token_hex(8)
        self.stage, self.fraction = "", 0.0
        self.response: asyncio.Future[Response] = asyncio.get_running_loop().create_future()
        # A daemon, since nothing can stop some steps of a large tree, and Ctrl+C must not wait.
        threading.Thread(target=copy_context().run, args=(self._run, work), daemon=True).start()

    def _run(self, work: Callable[[], Response]) -> None:
        with progress.watched(self._note):
            response = work()
        with suppress(RuntimeError):  # The server has stopped.
            self.response.get_loop().call_soon_threadsafe(self.response.set_result, response)

    def _note(self, stage: str, fraction: float) -> None:
        self.stage, self.fraction = stage, fraction


class PageThreads:
    """For the event loop's thread alone. A thread goes on whether or not anyone waits for it."""

    def __init__(self, idle: threading.Event | None = None) -> None:
        """`idle` is set while no page is being made, but for those that are made `aside`."""
        self._idle, self._awaited = idle or threading.Event(), 0
        self._idle.set()
        self._run, self._running = secrets.token_hex(4), 0
        self._turns = asyncio.Semaphore(_TURNS)
        self._kept: dict[str, PageThread] = {}

    async def start(self, work: Callable[[], Response], *, aside: bool = False) -> PageThread:
        """In its turn; or at once, if it is made `aside` and gives way. `work` must not raise."""
        if self._running >= _MOST_AT_ONCE:
            raise RefusedError(tr("The server is too busy. Try again in a moment."))
        if aside:
            return self._started(work)
        async with self._turns:
            self._awaited += 1
            self._idle.clear()
            thread = self._started(work)
            thread.response.add_done_callback(self._answered)
            await asyncio.wait([thread.response], timeout=_TURN_SECONDS)
        return thread

    def _started(self, work: Callable[[], Response]) -> PageThread:
        thread = PageThread(work, self._run)
        self._running += 1
        thread.response.add_done_callback(self._ended)
        return thread

    async def outcome(self, thread: PageThread, seconds: float | None) -> Response | None:
        """None if it takes longer, and it is then kept."""
        await asyncio.wait([thread.response], timeout=seconds)
        if not thread.response.done():
            self.keep(thread)
            return None
        self._kept.pop(thread.name, None)
        return thread.response.result()

    def keep(self, thread: PageThread) -> None:
        """It can be found by its name until its outcome has been given, or nobody came for that."""

        def forget_later(response: asyncio.Future[Response]) -> None:
            response.get_loop().call_later(_KEPT_SECONDS, self._kept.pop, name, None)

        if (name := thread.name) not in self._kept:
            self._kept[name] = thread
            thread.response.add_done_callback(forget_later)

    def find(self, name: str) -> PageThread | None:
        return self._kept.get(name)

    def is_from_before(self, name: str) -> bool:
        """Whether the server has been restarted since it gave out this name."""
        return not name.startswith(self._run)

    def _answered(self, response: asyncio.Future[Response]) -> None:
        self._awaited -= 1
        if not self._awaited:
            self._idle.set()

    def _ended(self, response: asyncio.Future[Response]) -> None:
        self._running -= 1
