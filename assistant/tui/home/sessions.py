"""The home screen's two lists of sessions: the open ones, and the past."""

from typing import Literal

from textual.content import Content

from assistant.logbook import history
from assistant.logbook.history import Filter, Summary
from assistant.support.errors import NextcheckError
from assistant.support.language import tr
from assistant.tui.base_screen import BaseScreen
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.summaries import summary_row
from assistant.views.past_sessions import waiting_heading

ListName = Literal["open", "past"]

_RECENT = 100


class HomeSessions:
    def __init__(self, screen: BaseScreen) -> None:
        self._screen = screen
        self._listed: dict[ListName, list[Summary]] = {"open": [], "past": []}

    def at(self, name: ListName, index: int) -> str:
        return self._listed[name][index].row.session

    def show(self, *, refocus: bool = False, worked_on: str | None = None) -> None:
        """Unless the person has just `worked_on` a session, the change is somebody else's. Then a
        key that is on its way must still land on what it was meant for.
        """
        logbook, had = self._screen.shell.logbook, len(self._listed["open"])
        try:
            unfinished, deferred, recent = (
                history.sessions(logbook, Filter(outcome=state), _RECENT)
                for state in ("open", "deferred", "")
            )
        except NextcheckError as error:
            self._rows("past").show(0, lambda index, width: Content(), str(error))
            return
        waiting = [*unfinished, *deferred]
        past = [summary for summary in recent if summary.row.outcome not in (None, "deferred")]
        empty = tr("None yet. Choose a failure above and press Enter.")
        self._fill("open", waiting, "", worked_on)
        self._fill("past", past, empty, worked_on)
        counts = tr(
            "{open} open, {deferred} deferred", open=len(unfinished), deferred=len(deferred)
        )
        self._rows("open").titled(waiting_heading(waiting), counts)
        has_gone = self._rows("open").has_focus and not waiting
        self._rows("open").display = bool(waiting)
        if refocus or has_gone or (worked_on and had != len(waiting)):
            self._screen.query_one("#open" if unfinished else "#trees").focus()

    def _fill(self, name: ListName, found: list[Summary], empty: str, point_at: str | None) -> None:
        rows, in_demo = self._rows(name), self._screen.shell.simulated
        pointed = point_at or (self.at(name, rows.cursor) if self._listed[name] else None)
        self._listed[name] = found
        rows.show(
            len(found),
            lambda index, width: summary_row(found[index], width, in_demo=in_demo),
            empty,
            next((i for i, each in enumerate(found) if each.row.session == pointed), None),
        )

    def _rows(self, name: ListName) -> Rows:
        return self._screen.query_one(f"#{name}", Rows)
