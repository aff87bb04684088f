"""A flow: what one key sets in motion, as a coroutine that awaits each answer in turn."""

import asyncio
from collections.abc import Awaitable, Callable
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

from textual.app import App
from textual.screen import Screen

from assistant.support.errors import CancelledError, NextcheckError
from assistant.support.language import tr

Answer = TypeVar("Answer")


@dataclass(eq=False)
class _Flow:
    app: App[Any]
    question: asyncio.Future[Any] | None = None

    @property
    def busy(self) -> bool:
        """Whether it is at work, and not waiting for a person."""
        return self.question is None or self.question.done()


_current: ContextVar[_Flow] = ContextVar("flow")


async def ask(dialog: Screen[Answer | None]) -> Answer:
    """Open a dialog and wait for its answer. Esc raises CancelledError, which ends the flow."""
    flow = _current.get()
    flow.question = flow.app.push_screen(dialog, wait_for_dismiss=True)
    answer: Answer | None = await flow.question
    if answer is None:
        raise CancelledError(tr("Cancelled."))
    return answer


class Flows:
    """An application's flows. They take turns, so that none acts on what another is changing."""

    def __init__(self, app: App[Any], show_error: Callable[[NextcheckError], object]) -> None:
        self._app, self._show_error = app, show_error
        self._running: list[_Flow] = []

    @property
    def idle(self) -> bool:
        return not self._running

    @property
    def busy(self) -> bool:
        return any(flow.busy for flow in self._running)

    def start(self, work: Callable[[], Awaitable[object]]) -> None:
        flow = _Flow(self._app)
        self._running.append(flow)

        async def run() -> None:
            _current.set(flow)
            try:
                while any(other.busy for other in self._running[: self._running.index(flow)]):
                    await asyncio.sleep(0.002)
                await work()
            except CancelledError:
                pass
            except NextcheckError as error:
                self._show_error(error)
            finally:
                self._running.remove(flow)

        self._app.run_worker(run())
