"""Giving up on a target that has gone silent.

A dead network drive or a dropped connection can hold a call for minutes, and no timeout covers
them all. So the calls are made in a thread, and the caller waits only while it sees signs of life.
"""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import ContextVar, copy_context
from queue import SimpleQueue
from threading import Thread
from typing import Any, ParamSpec, TypeVar

from assistant.logbook.exchange.target import TargetError
from assistant.support.language import tr

# With start-up, that is an error within 10 s.
SECONDS = 6.0

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_caller: ContextVar["Patience | None"] = ContextVar("patience", default=None)


def sign_of_life() -> None:
    """For a target to call as it gets on with long work."""
    if caller := _caller.get():
        caller.heard_at = time.monotonic()


def silence(shown: str, seconds: float) -> TargetError:
    return TargetError(shown, tr("it has not answered for {seconds} s", seconds=f"{seconds:g}"))


class Patience:
    def __init__(self, shown: str, seconds: float) -> None:
        self.heard_at = 0.0
        self._shown, self._seconds = shown, seconds
        self._calls: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._last: Future[Any] | None = None
        Thread(target=copy_context().run, args=(self._work,), daemon=True).start()

    def call(
        self, method: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        self.heard_at = time.monotonic()
        future: Future[Result] = Future()
        self._last = future
        self._calls.put((lambda: method(*args, **kwargs), future))
        # In short turns, since Windows delivers Ctrl+C only between them.
        while not wait([future], 0.1).done:
            if time.monotonic() - self.heard_at > self._seconds:
                raise silence(self._shown, self._seconds)
        return future.result()

    def end_with(self, close: Callable[[], None]) -> None:
        """If a call still hangs, `close` follows whenever that ends."""
        is_free, closed = self._last is None or self._last.done(), Future[None]()
        self._calls.put((close, closed))
        self._calls.put(None)
        wait([closed], 1 if is_free else 0)

    def _work(self) -> None:
        _caller.set(self)
        for call, future in iter(self._calls.get, None):
            try:
                future.set_result(call())
            except BaseException as error:  # noqa: BLE001 (the caller raises it)
                future.set_exception(error)
