"""Threads with a stack deep enough for oxidd, which recurses once for each level of a diagram."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context
from typing import Generic, TypeVar

from assistant.engine.diagrams.managers import OutOfMemoryError
from assistant.support import progress
from assistant.support.errors import CancelledError

Outcome = TypeVar("Outcome")

# Any thread's stack holds this many levels.
_SHALLOW = 1000
# oxidd takes under 200 bytes for a level on Linux. Other platforms' frames may be larger.
_LEVEL_BYTES = 1024
_MEGABYTE = 1 << 20
_MOST_MEGABYTES = 255  # Python's limit on Windows.

# The stack size of new threads is one setting for the whole program.
_starting = threading.Lock()


class Work(Generic[Outcome]):
    """A function under way in a thread of its own. It reports progress as its starter would."""

    def __init__(self, function: Callable[[], Outcome], levels: int) -> None:
        self.future: Future[Outcome] = Future()
        self._unwanted = False
        self._starter = copy_context()
        stack = min(2 + levels * _LEVEL_BYTES // _MEGABYTE, _MOST_MEGABYTES) * _MEGABYTE
        with _starting:
            usual = threading.stack_size(stack)
            try:
                threading.Thread(target=copy_context().run, args=(self._run, function)).start()
            except RuntimeError:
                raise OutOfMemoryError(stack) from None
            finally:
                threading.stack_size(usual)

    def abandon(self) -> None:
        """Have the work end at its next report of progress. Nothing can stop oxidd before that."""
        self._unwanted = True

    def _run(self, function: Callable[[], Outcome]) -> None:
        try:
            with progress.watched(self._report):
                self.future.set_result(function())
        except BaseException as error:  # noqa: BLE001  (Whoever takes the result raises it.)
            self.future.set_exception(error)

    def _report(self, stage: str, fraction: float) -> None:
        if self._unwanted:
            raise CancelledError
        self._starter.run(progress.report, stage, fraction)


def on_deep_stack(function: Callable[[], Outcome], levels: int) -> Outcome:
    """Call a function that uses oxidd on diagrams of this many levels."""
    if levels <= _SHALLOW:
        return function()
    work = Work(function, levels)
    try:
        return work.future.result()
    finally:
        work.abandon()
