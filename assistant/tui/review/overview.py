"""The overview's screen, with its period and its saving."""

from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from textual.binding import BindingType

from assistant.actions.forms import Answer, Field, Form, Typed, question
from assistant.actions.periods import periods
from assistant.insights.overview import overview
from assistant.logbook.history import Filter
from assistant.reports.document import Document
from assistant.reports.overview import overview_report
from assistant.support.language import marked, tr
from assistant.tui.asking import answer_to
from assistant.tui.base_screen import bound, flow
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.form import FormDialog
from assistant.tui.dialogs.saving import ask_and_write
from assistant.tui.flow import ask
from assistant.tui.review.document import DocumentScreen
from assistant.tui.shell import Shell
from assistant.views.past_sessions import filter_text


async def open_overview(shell: Shell, chosen: Filter) -> None:
    shell.push_screen(await _screen_for(shell, chosen))


async def _screen_for(shell: Shell, chosen: Filter, section: str = "") -> "OverviewScreen":
    figures = await run_job(tr("Summing up"), lambda: overview(shell.logbook, chosen))
    return OverviewScreen(overview_report(figures, chosen), chosen, section)


def period_fields(chosen: Filter) -> list[Field]:
    return [
        Field("since", tr("From"), chosen.since, tr("like {day}", day="2026-03-01")),
        Field("until", tr("To"), chosen.until, tr("like {day}", day="2026-03-31")),
    ]


class OverviewScreen(DocumentScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        bound("p", "period", marked("Choose the period"), marked("Period")),
        bound("w", "save", marked("Save it as a page or a workbook"), marked("Save")),
        *DocumentScreen.BINDINGS,
    ]

    def __init__(self, document: Document, chosen: Filter, section: str) -> None:
        super().__init__(document, filter_text(chosen) or tr("All time"), section)
        self._chosen = chosen

    @flow
    async def action_period(self) -> None:
        def between(typed: Typed) -> Filter:
            chosen = replace(self._chosen, since=typed["since"], until=typed["until"])
            chosen.check()
            return chosen

        offered = dict(periods(self._chosen))
        answers = [*offered, Answer("o", "other", tr("Other dates"))]
        value = await answer_to(Form(tr("Period"), [question("", answers)]))
        chosen = next((each for answer, each in offered.items() if answer.value == value), None)
        if chosen is None:
            chosen = await ask(FormDialog(Form(tr("Period"), period_fields(self._chosen)), between))
        shell = self.shell
        shell.switch_screen(await _screen_for(shell, chosen, self.sections[self.place].title))

    @flow
    async def action_save(self) -> None:
        from assistant.reports.overview.saving import save_overview

        def write(path: Path) -> None:
            book = self.shell.logbook
            save_overview(book, overview(book, self._chosen, every_asset=True), self._chosen, path)

        advice = tr("End the name in .html for a page, or .xlsx for a workbook.")
        await ask_and_write(self.app, tr("Save the overview"), "overview.html", advice, write)
