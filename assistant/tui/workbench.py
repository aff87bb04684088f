"""A live session behind the screen: its timer, and getting each change safely onto the disk."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from textual.app import App

from assistant.errors import CancelledError, NextcheckError
from assistant.logbook import actions
from assistant.logbook.actions import ConflictError
from assistant.logbook.connection import LogbookError
from assistant.logbook.entries import Stamp, TimeSource
from assistant.logbook.session import Session
from assistant.logbook.store import StaleError
from assistant.logbook.timing import Stopwatch, Timing, banked_hours
from assistant.model.text import one_line
from assistant.tui.dialogs.busy import run_job, show_error
from assistant.tui.dialogs.dialog import Insistent, Menu, Notice, Option
from assistant.tui.dialogs.session_forms import Action
from assistant.tui.outlook import Outlook
from assistant.views.paragraph import Paragraph
from assistant.views.timeline import entry_text

if TYPE_CHECKING:
    from assistant.tui.base_screen import BaseScreen


def offer_retry(
    app: App[None], unsaved: Session, error: LogbookError, retry: Callable[[], None]
) -> None:
    """Keep an entry that could not be written, until it is saved or given up."""
    lines = [
        Paragraph("Waiting", entry_text(unsaved, unsaved.entries[-1])),
        Paragraph("", str(error), "bad"),
    ]
    options = [Option("r", "retry", "Try again"), Option("d", "discard", "Discard this entry")]
    menu = Insistent("Not saved", lines, options)
    app.push_screen(menu, lambda choice: retry() if choice == "retry" else None)


class Workbench:
    def __init__(self, page: "BaseScreen", outlook: Outlook, changed: Callable[[], None]) -> None:
        self.outlook, self.session = outlook, outlook.session
        self.stopwatch = Stopwatch(banked_hours(self.session))
        self._source: TimeSource = "measured"
        self._page, self._changed = page, changed

    @property
    def stamp(self) -> Stamp:
        return Stamp(self._page.nextcheck.technician)

    def measured(self) -> Timing:
        return Timing(self.stopwatch.read(), self._source)

    def set_timer(self, timing: Timing) -> None:
        self.stopwatch.set(timing.hours)
        self._source = timing.source

    async def apply(self, action: Action, then: Callable[[], object] | None = None) -> None:
        """Do an action and save it. Only once it is on disk does the screen move on."""
        before, stamp = self.session, self.stamp
        self._page.app.clear_notifications()
        await run_job(
            self._page.app,
            "Updating the diagnosis",
            lambda: Outlook(action(before, stamp)),
            lambda outlook: self._save(outlook, then),
            self._refused,
        )

    def step_done(self) -> None:
        self.set_timer(Timing(0, "measured"))
        self.stopwatch.run(not self.session.ending)

    def run_timer(self, running: bool) -> None:
        """Start or stop the timer, in the log too, so that a closed terminal is not counted."""
        self.stopwatch.run(running and not self.session.ending)
        if self.session.ending or running != self.session.paused:
            return
        try:
            session = self._page.nextcheck.logbook.session(self.session.id)
            hours = self.stopwatch.read()
            if len(session.work) == len(self.session.work):
                after = (
                    actions.resume(session, self.stamp)
                    if running
                    else actions.pause(session, self.stamp, hours)
                )
                self.session = self._page.nextcheck.logbook.save(session, after)
        except (StaleError, LogbookError):
            pass  # Only the running timer is at stake, and the next result reports the trouble.

    async def follow_others(self) -> None:
        """Catch up with entries written elsewhere, and make sure that they are seen."""
        logbook, before = self._page.nextcheck.logbook, self.session
        try:
            if logbook.changed(before):
                await self._reload([])
        except LogbookError:
            pass  # The next result reports it, with the offer to try again.

    async def _reload(self, preface: list[Paragraph]) -> None:
        logbook, known = self._page.nextcheck.logbook, {entry.id for entry in self.session.entries}

        def arrived(outlook: Outlook) -> None:
            self.outlook = outlook
            session = self.session = outlook.session
            self.stopwatch.run(not session.ending)
            self._changed()
            new = [entry for entry in session.work if entry.id not in known]
            lines = [Paragraph(one_line(entry.author), entry_text(session, entry)) for entry in new]
            self._page.app.push_screen(Notice("Changed in another terminal", [*preface, *lines]))

        await run_job(
            self._page.app,
            "Reading the session",
            lambda: Outlook(logbook.session(self.session.id)),
            arrived,
        )

    def _save(self, outlook: Outlook, then: Callable[[], object] | None) -> None:
        after = outlook.session
        try:
            if after is not self.session:
                self.session = self._page.nextcheck.logbook.save(self.session, after)
        except StaleError:
            preface = Paragraph(
                "Not recorded",
                f"{entry_text(after, after.entries[-1])}. Look at what is new, then decide again.",
                "bad",
            )
            self._page.call_later(self._reload, [preface])
        except LogbookError as error:
            offer_retry(self._page.app, after, error, lambda: self._save(outlook, then))
        else:
            self.outlook = outlook
            self.stopwatch.run(self.stopwatch.running and not after.ending)
            if then:
                then()
            self._changed()

    def _refused(self, error: NextcheckError) -> None:
        if isinstance(error, ConflictError) and error.steps and not self.session.ending:
            steps = {str(step.number): step for step in error.steps[-8:]}
            options = [Option("n", "", "Leave everything as it is")]
            options += (
                Option(
                    str(key),
                    number,
                    f"Withdraw step {number}: {entry_text(self.session, step.entry)}",
                )
                for key, (number, step) in enumerate(steps.items(), 1)
            )

            async def withdraw(number: str) -> None:
                if number:
                    await self.apply(
                        lambda session, stamp: actions.undo(session, stamp, steps[number])
                    )

            self._page.ask(
                Menu("That conflicts with the log", [Paragraph("", str(error))], options), withdraw
            )
        elif not isinstance(error, CancelledError):
            show_error(self._page.app, error)
