"""A fault-by-test matrix: a row for each fault, and a column for each test that may show it."""

from dataclasses import dataclass

from assistant.formats.table.builders.cause_columns import CauseColumns
from assistant.formats.table.builders.symptoms import Chart, ChartNode, tidy
from assistant.formats.table.builders.tests import (
    FAULT_ROLES,
    TestColumns,
    are_headed_by_marks,
    tests_for_symptoms,
)
from assistant.formats.table.grid import Row
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import Item, bare, codes_in
from assistant.formats.table.margins import data_rows, drop_footers
from assistant.formats.table.roles import Role
from assistant.formats.table.shape_interface import Fit, Shape, Understood, in_tables, several_trees
from assistant.formats.table.table import STRUCK, Table, mention_ignored
from assistant.support.text import counted, quoted, wording_key

_WORDS = (Role.DESCRIPTION, Role.LABEL, Role.NAME)
_CODES = (Role.ID, Role.CODE, Role.CODES)


@dataclass(frozen=True)
class _Layout:
    fault: Column
    tests: list[Column]
    items: list[Column]
    codes: list[Column]
    words: list[Column]


def _fit(table: Table) -> Fit:
    return Fit.FAIR if _layout(table) else Fit.NONE


def _layout(table: Table) -> _Layout | None:
    corner = [column for column in table.columns[:1] if not column.heading]
    if not (corner or table.having(*FAULT_ROLES, *_WORDS, *_CODES, Role.ITEM)):
        return None
    if not (tests := tests_for_symptoms(table)):
        return None
    rest = [c for c in table.columns if c not in tests and table.is_filled(c)]

    def having(*roles: Role) -> list[Column]:
        return sorted((c for c in rest if c.role in roles), key=lambda column: column.doubt)

    codes = [column for column in having(*_CODES) if not table.is_numbering(column)]
    words, items = having(*_WORDS), having(Role.ITEM)
    named = having(*FAULT_ROLES) or words or items or codes or [c for c in corner if c in rest]
    if not named or not _is_a_header(table, named[0], tests):
        return None
    return _Layout(
        named[0], tests, *([c for c in each if c != named[0]] for each in (items, codes, words))
    )


def _is_a_header(table: Table, fault: Column, tests: list[Column]) -> bool:
    """Unless a person names a test, it takes a heading over the faults, or a blank corner."""
    if any(column.given for column in tests):
        return True
    if not fault.sure and are_headed_by_marks(table, tests):
        return False
    is_under_a_row = any(row.filled[1:] for row in table.above[-1:])
    return bool(fault.heading) or (sum(map(table.is_filled, tests)) > 1 and not is_under_a_row)


def _read(tables: list[Table], others: list[Table]) -> Understood:
    if len({table.sheet for table in tables}) > 1 and not tables[0].sheet.in_document:
        raise several_trees(tables)
    chart = Chart(tables[0].source)
    for table in tables:
        if layout := _layout(table):
            drop_footers(table)
            _Reader(table, layout, chart).read()
    for fault in chart.causes.values():
        if "check_time" not in fault.figures and "instructions" not in fault.texts:
            fault.figures.setdefault("checkable", False)
    raw = chart.finished_as_matrix()
    faults = counted(len(chart.causes), "fault")
    return Understood(raw, tables, f"a matrix{in_tables(tables)}: {faults}{chart.tests_named}")


class _Reader:
    def __init__(self, table: Table, layout: _Layout, chart: Chart) -> None:
        self._table, self._layout, self._chart, self._above = table, layout, chart, chart.above
        self._tests = TestColumns(table, layout.tests, chart, essential=True)
        chart.above.enter(table)
        taken = [layout.fault, *layout.items, *layout.codes, *layout.words[:1]]
        self._cause_columns = CauseColumns(table, taken, chart.above)
        numbers = [c for c in table.having(Role.NUMBER, Role.ID) if table.is_numbering(c)]
        mention_ignored(table, [*taken, *self._tests.columns, *self._cause_columns.used, *numbers])
        if not layout.fault.heading:
            table.warn("the rows are taken as the faults, and the columns as the tests")

    def read(self) -> None:
        table, chart, footnotes = self._table, self._chart, self._cause_columns.figures.units.rows
        chart.take_preamble(table, footnotes)
        for row in data_rows(table, footnotes, chart.problems):
            if fault := self._fault(row):
                self._describe(row, fault)

    def _fault(self, row: Row) -> ChartNode | None:
        table, layout, above = self._table, self._layout, self._above
        items = [tidy(above.filled(row, column)) for column in layout.items]
        words = tidy(bare(above.own(row, layout.fault)))
        if not words:
            table.remark(row, f"{quoted(row.text)} names no fault, and is left out")
        elif layout.fault.index in row.struck:
            table.remark(row, STRUCK)
        else:
            more = [tidy(above.own(row, column)) for column in layout.words[:1]]
            text = ": ".join(filter(None, (*items, words, *more)))
            if wording_key(text) in self._chart.causes:
                table.remark(row, "a fault that is listed again is taken as the same one")
            elif len(row.filled) == 1 and self._cause_columns.figures.columns:
                table.remark(row, "it is taken as a fault, though nothing else stands in its row")
            return self._chart.cause(text, table.place(row), wording_key(text))
        return None

    def _describe(self, row: Row, fault: ChartNode) -> None:
        listed = [Item(fault.text)]
        for column in self._layout.codes:
            fault.codes |= dict.fromkeys(codes_in(self._above.own(row, column)))
        for _, key, text in self._cause_columns.texts(row, listed):
            fault.say(key, text)
        for _, given in self._cause_columns.numbers(row, listed):
            self._chart.figure(fault, given, self._table.place(row))
        self._tests.take(row, [fault])


SHAPE = Shape(_fit, _read)
