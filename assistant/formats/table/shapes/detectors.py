"""A table's columns of tests: what each detects, how long it takes and how often it errs."""

from collections.abc import Sequence
from typing import Any

from assistant.formats.table import amounts, values
from assistant.formats.table.grid import Cell, Row, letters, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.marks import Marks
from assistant.formats.table.mentions import quoted
from assistant.formats.table.roles import Role
from assistant.formats.table.shapes.detector_layout import about_tests, name_of, tests_beside
from assistant.formats.table.shapes.symptoms import Chart, Entry
from assistant.formats.table.table import Table
from assistant.model.duration import exact_duration
from assistant.support.errors import Problem

_UNKNOWN = ("?", "tbd", "unknown", "未知")


class Detectors:
    """It takes its `columns`, and the rows about them, out of the table's other business.

    A cell that cannot be read is an error if the tests are `essential`, as in a matrix.
    """

    def __init__(
        self, table: Table, columns: Sequence[Column], chart: Chart, *, essential: bool
    ) -> None:
        self._table, self._chart, self._essential = table, chart, essential
        self._tests: dict[Column, Entry] = {}
        names = [name_of(table, column) for column in columns]
        for column, name in zip(columns, names, strict=True):
            if not name or names.count(name) > 1:
                name = f"{name} (column {letters(column.index)})".strip()
            place = table.place(None, column)
            table.columns[column.index] = own = column.taken_as(Role.TEST)
            self._tests[own] = chart.test(name, place)
        self.columns = list(self._tests)
        if columns:
            self._take_rows_about_tests()
        self._marks = Marks(table, {c: [r[c.index] for r in table.rows] for c in self.columns})

    @classmethod
    def beside(cls, table: Table, chart: Chart) -> "Detectors":
        """The tests of a chart or an FMEA, which usually has none."""
        return cls(table, tests_beside(table), chart, essential=False)

    def take(self, row: Row, causes: Sequence[Entry]) -> None:
        """A cause with several rows shows as often as in the one where it shows most."""
        for column, test in self._tests.items():
            cell = row[column.index]
            if plain(cell).lower() in _UNKNOWN:
                self._table.remark(row, "what is not known is taken as not detected", column)
            elif column.index in row.struck:
                self._table.remark(row, "struck through, and left out", column)
            elif not values.is_nothing(cell) and (chance := self._chance(row, column, cell)):
                for cause in causes:
                    test.detects[cause] = max(chance, test.detects.get(cause, 0))

    def _chance(self, row: Row, column: Column, cell: Cell) -> float:
        try:
            return self._marks.chance(column, cell)
        except ValueError as error:
            self._unreadable(row, column, error)
            return 0

    def _unreadable(self, row: Row, column: Column, error: ValueError) -> None:
        if self._essential:
            self._chart.problems.append(Problem(self._table.place(row, column), str(error)))
        else:
            self._table.remark(row, f"{error}; it is left out", column)

    def _take_rows_about_tests(self) -> None:
        table, kept = self._table, []
        for row in table.rows:
            heading = about_tests(table, row)
            if heading is None:
                kept.append(row)
            elif heading.role not in (Role.CHECK_TIME, Role.FALSE_ALARM):
                table.remark(row, f"{quoted(heading.heading)} is no fault, and is not read")
            else:
                for column, test in self._tests.items():
                    try:
                        given = _figure(heading, row[column.index])
                    except ValueError as error:
                        self._unreadable(row, column, error)
                    else:
                        self._chart.figure(test, given, table.place(row, column))
        table.rows = kept


def _figure(heading: Column, cell: Cell) -> dict[str, Any]:
    """A test that takes no time, such as an alarm, is one that is reported and never advised."""
    if values.is_nothing(cell) or (heading.role is Role.CHECK_TIME and plain(cell) == "0"):
        return {}
    cell, rough = values.without_doubt(cell)
    value: str | float
    if heading.role is Role.CHECK_TIME:
        value = exact_duration(amounts.positive_hours(cell, heading.qualifier, False))
    else:
        value = amounts.chance(cell, heading.qualifier)
    return {heading.role.key: value, "estimated": [heading.role.key] * rough}
