"""Figures that are worth having but never worth waiting for, worked out behind the screen."""

from collections.abc import Callable
from typing import Any, TypeVar

from textual.widget import Widget

from assistant.support.errors import NextcheckError
from assistant.tui.dialogs.busy import Computation

Result = TypeVar("Result")


class Background:
    """Runs one computation at a time for a widget. A new computation cancels the one before."""

    def __init__(self, owner: Widget) -> None:
        self._owner = owner
        self._computation: Computation[Any] | None = None

    def follow(self, computation: Computation[Result], then: Callable[[Result], object]) -> None:
        self.cancel()
        self._computation = computation

        def deliver() -> None:
            if computation is self._computation and not isinstance(
                computation.future.exception(), NextcheckError
            ):
                then(computation.future.result())

        # call_later posts a message, which is safe from the computation's thread.
        computation.future.add_done_callback(
            lambda _: computation is self._computation and self._owner.call_later(deliver)
        )

    def cancel(self) -> None:
        if self._computation:
            self._computation.cancel()
            self._computation = None
