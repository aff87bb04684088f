"""Work that may be long: quick work goes unnoticed, slow work shows progress and can be stopped."""

import asyncio
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from typing import Any, Generic, TypeVar

from textual.app import App
from textual.widget import Widget
from textual.widgets import ProgressBar, Static

from assistant.support import progress
from assistant.support.errors import CancelledError, NextcheckError
from assistant.support.language import marked, tr, tr_in
from assistant.tui.dialogs.dialog import Dialog, Notice
from assistant.tui.flow import ask
from assistant.tui.widgets.text import toned
from assistant.views.paragraph import Paragraph

Result = TypeVar("Result")

# Keys wait this long for the work, which keeps quickly typed results in their order.
_PATIENCE_SECONDS = 0.6


class Computation(Generic[Result]):
    """A function running in a thread of its own, which never holds up the program's exit."""

    def __init__(self, work: Callable[[], Result]) -> None:
        self.future: Future[Result] = Future()
        self.stage, self.fraction = tr_in("stage of a computation", "Working"), 0.0
        self._cancelled = False
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def cancel(self) -> None:
        self._cancelled = True

    async def finished_within(self, seconds: float) -> bool:
        deadline = asyncio.get_running_loop().time() + seconds
        while not self.future.done() and asyncio.get_running_loop().time() < deadline:
            await asyncio.sleep(0.002)
        return self.future.done()

    def _run(self, work: Callable[[], Result]) -> None:
        try:
            with progress.watched(self._note):
                self.future.set_result(work())
        except Exception as error:  # noqa: BLE001 (raised again for whoever asks for the result)
            self.future.set_exception(error)

    def _note(self, stage: str, fraction: float) -> None:
        if self._cancelled:
            raise CancelledError(tr("Cancelled."))
        self.stage, self.fraction = stage, fraction


class Busy(Dialog[bool]):
    HINT = marked("Esc cancel")

    def __init__(self, title: str, computation: Computation[Any]) -> None:
        super().__init__(title)
        self._computation = computation

    def body(self) -> Iterable[Widget]:
        yield Static(id="stage")
        yield ProgressBar(total=1, show_eta=False)

    def on_mount(self) -> None:
        self.set_interval(0.1, self._poll)

    def _poll(self) -> None:
        self.query_one("#stage", Static).update(toned(self._computation.stage))
        self.query_one(ProgressBar).update(progress=self._computation.fraction)
        if self._computation.future.done():
            self.answer(True)

    def action_cancel(self) -> None:
        self._computation.cancel()
        self.answer(None)


async def run_job(title: str, work: Callable[[], Result]) -> Result:
    """Within a flow, run `work` off the UI's thread. It may be cancelled, so it logs nothing."""
    computation = Computation(work)
    if not await computation.finished_within(_PATIENCE_SECONDS):
        await ask(Busy(title, computation))
    return computation.future.result()


def show_error(app: App[Any], error: NextcheckError, title: str = "") -> None:
    app.push_screen(Notice(title or tr("Not done"), [Paragraph("", error.plain)]))


class Background:
    """For figures that are never worth waiting for. Each cancels the one before."""

    def __init__(self, owner: Widget) -> None:
        self._owner = owner
        self._computation: Computation[Any] | None = None

    def follow(self, computation: Computation[Result], then: Callable[[Result], object]) -> None:
        self.cancel()
        self._computation = computation

        def deliver() -> None:
            has_failed = isinstance(computation.future.exception(), NextcheckError)
            if computation is self._computation and not has_failed:
                then(computation.future.result())

        # call_later posts a message, which is safe from the computation's thread.
        computation.future.add_done_callback(
            lambda _: computation is self._computation and self._owner.call_later(deliver)
        )

    def cancel(self) -> None:
        if self._computation:
            self._computation.cancel()
            self._computation = None
