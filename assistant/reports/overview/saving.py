"""The overview as a file: a page, or a workbook with the jobs that it rests on."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from assistant.insights.overview import Overview
from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook
from assistant.reports.document import Amount, Bar, Document, Section
from assistant.reports.jobs_sheet import jobs_sheet
from assistant.reports.overview import cells, overview_report
from assistant.reports.rendering import write_page
from assistant.support import clock
from assistant.support.language import tr
from assistant.support.spreadsheets import Value, Worksheet, write_workbook
from assistant.support.text import aside
from assistant.support.writing import ending_of, replacing, require_another_file
from assistant.views.past_sessions import filter_text
from assistant.views.phrases import moment

ENDINGS = (".html", ".htm", ".xlsx", ".md")
_WIDTHS = {"text": 36, "short": 14, "figure": 16}


def save_overview(logbook: Logbook, figures: Overview, chosen: Filter, path: Path) -> None:
    require_another_file(path, logbook.path)
    document = overview_report(figures, chosen)
    scope = [
        (tr("Of"), filter_text(chosen) or tr("All sessions")),
        (tr("Made"), moment(clock.now())),
    ]
    document = replace(document, facts=[*scope, *document.facts])
    if ending_of(path, ENDINGS) != ".xlsx":
        write_page(document, path)
        return
    with replacing(path) as temporary:
        write_workbook(temporary, [*_sheets(document), jobs_sheet(logbook, chosen)])


def _sheets(document: Document) -> Iterator[Worksheet]:
    first, *others = document.sections
    # Its figures are in different units.
    rows: list[list[Value]] = [
        [
            aside(str(name), value.unit if isinstance(value, Amount) else ""),
            _value(value),
            str(basis),
        ]
        for name, value, basis in first.rows
    ]
    remarks: list[list[Value]] = [[text] for text in (*first.notes, *document.warnings)]
    headings = [column.heading for column in first.columns]
    yield Worksheet(first.title, headings, [28, 14, 50], [*rows, [], *document.facts, *remarks])
    yield from (_sheet(section) for section in others if section.rows)


def _sheet(section: Section) -> Worksheet:
    places = [place for place, column in enumerate(section.columns) if column.kind != "bar"]

    def heading(place: int) -> str:
        amounts = (cell for row in section.rows if isinstance(cell := row[place], Amount))
        return aside(section.columns[place].heading, next((each.unit for each in amounts), ""))

    def is_estimate(row_number: int) -> bool:
        row = section.rows[row_number]
        return any(isinstance(cell, Amount) and cell.startswith("≈") for cell in row)

    headings, widths = [*map(heading, places)], [_WIDTHS[section.columns[p].kind] for p in places]
    rows = [[_value(row[place]) for place in places] for row in section.rows]
    if any(marks := list(map(is_estimate, range(len(rows))))):
        headings, widths = [*headings, tr("Partly estimated")], [*widths, 18]
        rows = [[*row, mark] for row, mark in zip(rows, marks, strict=True)]
    return Worksheet(section.title, headings, widths, rows)


def _value(cell: str | Bar) -> Value:
    if isinstance(cell, Amount):
        return round(cell.value, 4)
    return None if cell == cells.UNKNOWN else str(cell)
