"""The home screen's two lists of sessions: the open ones, and the past."""

from typing import Literal

from textual.content import Content

from assistant.errors import NextcheckError
from assistant.language import tr
from assistant.logbook import history
from assistant.logbook.history import Filter, Summary
from assistant.tui.base_screen import BaseScreen
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.summaries import summary_row

ListName = Literal["open", "past"]

_RECENT = 100


class HomeSessions:
    def __init__(self, screen: BaseScreen) -> None:
        self._screen = screen
        self._listed: dict[ListName, list[Summary]] = {"open": [], "past": []}

    def at(self, name: ListName, index: int) -> str:
        return self._listed[name][index].row.session

    def show(self, *, refocus: bool = False, keep_place: bool = False) -> None:
        """`keep_place` is for a change that the person did not make: a key that is on its way
        must still land on the session that it was meant for.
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
        self._fill("open", waiting, "", keep_place=keep_place)
        self._fill("past", past, empty, keep_place=keep_place)
        counts = tr(
            "{open} open, {deferred} deferred", open=len(unfinished), deferred=len(deferred)
        )
        self._rows("open").titled(tr("Open sessions"), counts)
        has_gone = self._rows("open").has_focus and not waiting
        self._rows("open").display = bool(waiting)
        if refocus or has_gone or (had != len(waiting) and not keep_place):
            self._screen.query_one("#open" if unfinished else "#trees").focus()

    def _fill(self, name: ListName, found: list[Summary], empty: str, *, keep_place: bool) -> None:
        rows, in_demo = self._rows(name), self._screen.shell.simulated
        pointed = self.at(name, rows.cursor) if keep_place and self._listed[name] else None
        self._listed[name] = found
        rows.show(
            len(found),
            lambda index, width: summary_row(found[index], width, in_demo=in_demo),
            empty,
            next((i for i, each in enumerate(found) if each.row.session == pointed), None),
        )

    def _rows(self, name: ListName) -> Rows:
        return self._screen.query_one(f"#{name}", Rows)
