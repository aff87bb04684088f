"""Browsing past sessions."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.timer import Timer
from textual.widgets import Input

from assistant.actions.forms import Field, Form, Typed
from assistant.logbook import history
from assistant.logbook.history import Filter, Summary
from assistant.reports.export import export
from assistant.support.errors import NextcheckError
from assistant.support.language import marked, tr, tr_n
from assistant.support.text import one_line
from assistant.tui.base_screen import COMMON_KEYS, BaseScreen, bound, flow
from assistant.tui.dialogs.form import FormDialog, text_input
from assistant.tui.dialogs.saving import ask_and_write
from assistant.tui.flow import ask
from assistant.tui.review.overview import open_overview, period_fields
from assistant.tui.review.replay import open_replay
from assistant.tui.widgets.bars import Header, KeyBar
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.summaries import summary_row
from assistant.tui.widgets.text import toned
from assistant.views.past_sessions import filter_text
from assistant.views.phrases import dotted, word

_PAGE = 100


class HistoryScreen(BaseScreen):
    AUTO_FOCUS = "#sessions"
    BINDINGS: ClassVar[list[BindingType]] = [
        bound(
            "slash",
            "search",
            marked("Search names, complaints, codes, causes, notes and parts"),
            marked("Search"),
        ),
        bound(
            "f",
            "filter",
            marked("Filter by tree, asset, technician, outcome, cause or dates"),
            marked("Filter"),
        ),
        bound("s", "overview", marked("Show the overview of these sessions"), marked("Overview")),
        bound("A", "asset", marked("Show the chosen session's asset"), marked("Asset")),
        bound("w", "export", marked("Write these sessions as CSV, XLSX or JSON"), marked("Export")),
        Binding("down", "leave_search", show=False),
        *COMMON_KEYS,
    ]

    def __init__(self, chosen: Filter | None = None) -> None:
        super().__init__()
        self._chosen = self._at_first = chosen or Filter()
        self._typing: Timer | None = None
        self._page = lru_cache(maxsize=8)(self._read_page)

    def compose(self) -> ComposeResult:
        yield Header(tr("History"))
        yield text_input(
            "search",
            self._chosen.search,
            tr("Press / to search names, complaints, codes and notes"),
        )
        yield Rows(id="sessions", header=True)
        yield KeyBar()

    def on_screen_resume(self) -> None:
        self._show()

    def _read_page(self, number: int) -> list[Summary]:
        return history.sessions(self.shell.logbook, self._chosen, _PAGE, number * _PAGE)

    def _summary(self, index: int) -> Summary:
        return self._page(index // _PAGE)[index % _PAGE]

    def _draw(self, index: int, width: int) -> Content:
        try:
            return summary_row(
                None if index < 0 else self._summary(index), width, in_demo=self.shell.simulated
            )
        except NextcheckError as error:
            return toned(str(error), "bad")
        except IndexError:
            return toned(tr("(no longer matches)"), "quiet")

    def _show(self, cursor: int | None = None) -> None:
        self._page.cache_clear()
        empty = tr("No session matches. Esc clears the search and the filter.")
        if self._chosen == Filter():
            empty = tr("No sessions yet. Start one from the home screen, or try `nextcheck demo`.")
        try:
            count = history.count(self.shell.logbook, self._chosen)
        except NextcheckError as error:
            count, empty = 0, str(error)
        rows = self.query_one(Rows)
        rows.titled(
            filter_text(self._chosen) or tr("All sessions"),
            dotted(tr_n("{n} session", "{n} sessions", count), tr("Enter replays")),
        )
        rows.show(count, self._draw, empty, cursor)

    def _choose(self, chosen: Filter) -> None:
        self._chosen = chosen
        self._show(cursor=0)

    def _search(self) -> None:
        if (text := self.query_one(Input).value) != self._chosen.search:
            self._choose(replace(self._chosen, search=text))

    def on_input_changed(self) -> None:
        if self._typing:
            self._typing.stop()
        self._typing = self.set_timer(0.25, self._search)

    def action_search(self) -> None:
        self.set_focus(self.query_one(Input))

    def action_leave_search(self) -> None:
        self._search()
        self.set_focus(self.query_one(Rows))

    on_input_submitted = action_leave_search

    @flow
    async def on_rows_chosen(self, event: Rows.Chosen) -> None:
        await open_replay(self.shell, self._summary(event.index).row.session)

    @flow
    async def action_filter(self) -> None:
        now = self._chosen
        trees = {name: one_line(name) for name in history.tree_names(self.shell.logbook)}
        fields = [
            Field("tree", tr("Tree"), now.tree, choices={"": tr("Any"), **trees}),
            Field(
                "outcome",
                tr("Outcome"),
                now.outcome,
                choices={"": tr("Any")} | {s: word(s) for s in history.STATES},
            ),
            Field("asset", tr("Asset"), now.asset),
            Field("technician", tr("Technician"), now.technician),
            Field("cause", tr("Cause"), now.cause, tr("an event's id")),
            Field("model", tr("Model"), now.model),
            Field("location", tr("Location"), now.location),
            *period_fields(now),
        ]

        def submit(values: Typed) -> Filter:
            chosen = replace(now, whole_cause=() if values["cause"] else now.whole_cause, **values)
            chosen.check()
            return chosen

        self._choose(await ask(FormDialog(Form(tr("Filter"), fields), submit)))

    @flow
    async def action_overview(self) -> None:
        await open_overview(self.shell, self._chosen)

    @flow
    async def action_asset(self) -> None:
        rows = self.query_one(Rows)
        await self.shell.open_asset(self._summary(rows.cursor).row.asset if rows.count else "")

    @flow
    async def action_export(self) -> None:
        def write(path: Path) -> list[str]:
            return [
                tr("and {file}", file=other.name)
                for other in export(self.shell.logbook, path, self._chosen)[1:]
            ]

        await ask_and_write(
            self.app,
            tr("Export these sessions"),
            "logbook.xlsx",
            tr("End the name in .xlsx, .csv or .json."),
            write,
        )

    def action_back(self) -> None:
        if self._chosen == self._at_first and not self.query_one(Input).has_focus:
            self.app.pop_screen()
            return
        self.query_one(Input).value = self._at_first.search
        self._choose(self._at_first)
        self.action_leave_search()
