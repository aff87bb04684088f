"""A fault-by-test matrix: a row for each fault, and a column for each test that may show it."""

from collections.abc import Sequence
from dataclasses import dataclass

from assistant.formats.table import marks
from assistant.formats.table.columns import mention_ignored
from assistant.formats.table.grid import Row
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import Item, bare, codes_in
from assistant.formats.table.margins import about_tree, data_rows, drop_footers, whole_title
from assistant.formats.table.mentions import quoted
from assistant.formats.table.roles import Role
from assistant.formats.table.shapes import chart_layout
from assistant.formats.table.shapes.above import Above
from assistant.formats.table.shapes.advice import Advice
from assistant.formats.table.shapes.detector_layout import (
    about_tests,
    name_of,
    sounds_like_a_test,
    tests_in,
)
from assistant.formats.table.shapes.detectors import Detectors
from assistant.formats.table.shapes.symptoms import Chart, Entry, identity, tidy
from assistant.formats.table.table import Table

_FAULTS = (Role.CAUSE, Role.CAUSES, Role.MODE, Role.FAULT)
_WORDS = (Role.DESCRIPTION, Role.LABEL, Role.NAME)
_CODES = (Role.ID, Role.CODE, Role.CODES)
_OF_OTHER_SHAPES = (Role.SYMPTOM, Role.EFFECT, Role.INPUTS, Role.PARENT, Role.LEVEL)


@dataclass(frozen=True)
class _Layout:
    fault: Column
    tests: list[Column]
    items: list[Column]
    codes: list[Column]
    words: list[Column]


def fits(table: Table) -> bool:
    return _layout(table) is not None


def _layout(table: Table) -> _Layout | None:
    corner = [column for column in table.columns[:1] if not column.heading]
    if not (corner or table.having(*_FAULTS, *_WORDS, *_CODES, Role.ITEM)):
        return None
    tests = tests_in(table)
    rest = [c for c in table.columns if c not in tests and table.is_filled(c)]

    def having(*roles: Role) -> list[Column]:
        return sorted((c for c in rest if c.role in roles), key=lambda column: column.doubt)

    faults = having(*_FAULTS)
    if not tests or having(*_OF_OTHER_SHAPES) or sum(column.sure for column in faults) > 1:
        return None
    codes = [column for column in having(*_CODES) if not chart_layout.is_numbering(table, column)]
    words, items = having(*_WORDS), having(Role.ITEM)
    if not (named := faults or words or items or codes or [c for c in corner if c in rest]):
        return None
    if not _is_convincing(table, named[0], tests):
        return None
    return _Layout(
        named[0], tests, *([c for c in each if c != named[0]] for each in (items, codes, words))
    )


def _is_convincing(table: Table, fault: Column, tests: list[Column]) -> bool:
    """Any list of faults may have two columns of figures, and any row may be tried as a header."""
    if any(column.given for column in tests):
        return True
    if not fault.sure and any(marks.is_entry(name_of(table, column)) for column in tests):
        return False
    filled = list(filter(table.is_filled, tests))
    if not fault.heading and (len(filled) < 2 or (table.above[-1:] and table.above[-1].filled[1:])):
        return False
    is_timed = any(
        heading and heading.role is Role.CHECK_TIME
        for heading in (about_tests(table, row) for row in (*table.rows[:3], *table.rows[-3:]))
    )
    is_named = any(sounds_like_a_test(table, column) for column in filled)
    if is_timed or (is_named and (len(filled) > 1 or not any(c.sure for c in filled))):
        return bool(filled)
    if len(filled) < 2 or _is_a_chart(table, tests):
        return False
    cells = (row[column.index] for column in filled for row in table.rows[:500])
    return any((marks.bare_figure(cell) or 0) <= 1 for cell in cells)


def _is_a_chart(table: Table, tests: list[Column]) -> bool:
    """Crosses beside a chart may only say which models a row is for."""
    layout = chart_layout.layout_of(table)
    if layout is None or layout.symptom is None or layout.stand_in:
        return False
    is_worded = layout.symptom.role in (Role.FAULT, Role.MODE)
    return is_worded and not any(column in tests for column in (layout.symptom, *layout.causes))


def read(tables: Sequence[Table], chart: Chart) -> None:
    above = Above(chart.problems)
    for table in tables:
        if layout := _layout(table):
            drop_footers(table)
            _Reader(table, layout, chart, above).read()
    for fault in chart.causes.values():
        if "check_time" not in fault.figures and "instructions" not in fault.texts:
            fault.figures.setdefault("checkable", False)


class _Reader:
    def __init__(self, table: Table, layout: _Layout, chart: Chart, above: Above) -> None:
        self._table, self._layout, self._chart, self._above = table, layout, chart, above
        self._tests = Detectors(table, layout.tests, chart, essential=True)
        above.enter(table)
        taken = [layout.fault, *layout.items, *layout.codes, *layout.words[:1]]
        self._advice = Advice(table, taken, above)
        numbers = [
            c for c in table.having(Role.NUMBER, Role.ID) if chart_layout.is_numbering(table, c)
        ]
        mention_ignored(table, [*taken, *self._tests.columns, *self._advice.used, *numbers])
        if not layout.fault.heading:
            table.warn("the rows are taken as the faults, and the columns as the tests")

    def read(self) -> None:
        table, chart, footnotes = self._table, self._chart, self._advice.figures.units.rows
        about = about_tree(table, footnotes, chart.problems)
        if label := whole_title(table, about.get("label", "")):
            about["label"] = label
        chart.about = about | chart.about
        for row in data_rows(table, footnotes, chart.problems):
            if fault := self._fault(row):
                self._describe(row, fault)

    def _fault(self, row: Row) -> Entry | None:
        table, layout, above = self._table, self._layout, self._above
        items = [tidy(above.filled(row, column)) for column in layout.items]
        words = tidy(bare(above.own(row, layout.fault)))
        if not words:
            table.remark(row, f"{quoted(row.text)} names no fault, and is left out")
        elif layout.fault.index in row.struck:
            table.remark(row, "struck through, and left out")
        else:
            more = [tidy(above.own(row, column)) for column in layout.words[:1]]
            text = ": ".join(filter(None, (*items, words, *more)))
            if identity(text) in self._chart.causes:
                table.remark(row, "a fault that is listed again is taken as the same one")
            elif len(row.filled) == 1 and self._advice.figures.columns:
                table.remark(row, "it is taken as a fault, though nothing else stands in its row")
            return self._chart.cause(text, table.place(row), identity(text))
        return None

    def _describe(self, row: Row, fault: Entry) -> None:
        listed = [Item(fault.text)]
        for column in self._layout.codes:
            fault.codes |= dict.fromkeys(codes_in(self._above.own(row, column)))
        for _, key, text in self._advice.texts(row, listed):
            fault.say(key, text)
        for _, given in self._advice.numbers(row, listed):
            self._chart.figure(fault, given, self._table.place(row))
        self._tests.take(row, [fault])
