"""Figures that are worth having but never worth waiting for, worked out behind the screen."""

from collections.abc import Callable
from typing import Any, TypeVar

from textual.widget import Widget

from assistant.support.errors import NextcheckError
from assistant.tui.dialogs.busy import Job

Result = TypeVar("Result")


class Background:
    """Runs one job at a time for a widget. A new job cancels the one before."""

    def __init__(self, owner: Widget) -> None:
        self._owner = owner
        self._job: Job[Any] | None = None

    def follow(self, job: Job[Result], then: Callable[[Result], object]) -> None:
        self.cancel()
        self._job = job

        def deliver() -> None:
            if job is self._job and not isinstance(job.future.exception(), NextcheckError):
                then(job.future.result())

        # call_later posts a message, which is safe from the job's thread.
        job.future.add_done_callback(lambda _: job is self._job and self._owner.call_later(deliver))

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()
            self._job = None
