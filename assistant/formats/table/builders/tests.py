"""A table's columns of tests: which they are, what each detects, its time and its errors."""

import re
from collections.abc import Sequence
from typing import Any

from assistant.formats.table import marks, values
from assistant.formats.table.builders.symptoms import Chart, ChartNode
from assistant.formats.table.grid import Cell, Row, letters, plain
from assistant.formats.table.headings import Column, column_for, given_column, meaning_of
from assistant.formats.table.marks import Marks
from assistant.formats.table.roles import CAUSE_ROLES, Role
from assistant.formats.table.table import STRUCK, Table
from assistant.formats.table.values import are_marks, is_nothing
from assistant.model.duration import exact_duration
from assistant.support.errors import Problem
from assistant.support.text import one_line, quoted, unaccented

FAULT_ROLES = (*CAUSE_ROLES, Role.FAULT)
# A column with one of these roles puts the faults under something.
_GROUPING_ROLES = (Role.SYMPTOM, Role.EFFECT, Role.INPUTS, Role.PARENT, Role.LEVEL)
_SAMPLE = 500
_TEST = re.compile(
    r"\b(?:t\d+|(?:self.?)?test\d*|[pci]?bite?|alarm[aes]?|sensor|monitor|indicator|led|lamp"
    r"|essai|prueba)\b|prufung|测试|检测|自检|报警|告警"
)
_NUMBERED_TEST = re.compile(r"(?:t|test ?)\d+\b")
_NO_TEST = re.compile(
    r"\b(?:sever|critical|risk|rpn|prio|cost|price|qty|quantity|stock|score|rank|rating|total"
    r"|sum\b|count\b|coverage|likel|probab|occurr|downtime|duration|share|cumul)"
    r"|^detect(?:ion|ab|ed)|(?:test|check|lead) (?:time|case|date|no\b|number|id\b|ref)"
    r"|严重|风险|合计|费用"
)
# A listed heading with one of these roles may still be a test's: "Alarm (low)", "Symptom 1".
_OPEN_ROLES = (Role.INSTRUCTIONS, Role.SYMPTOM, Role.FAULT)
_ROW_OF_TIMES = re.compile(
    r"(?:(?:test|check|run) ?)?(?:times?|durations?|zeit|dauer)"
    r"(?: (?:to|per|of) (?:test|check|run))?"
    r"(?:,? in \w+| ?[(\[].*| ?/ ?\w+)?:?|测试时间.{0,6}"
)
_ROW_OF_OTHERS = re.compile(r"(?:(?:test|check) )?(?:costs?|coverage|totals?)(?: ?[(\[].*)?:?")

_UNKNOWN = ("?", "tbd", "unknown", "未知")


def _name_of(table: Table, column: Column) -> str:
    """A test's heading, without that of a group over it."""
    header = table.header_row
    own = plain(header[column.index]) if header else ""
    return one_line((own if own and column.heading.endswith(own) else column.heading)[:400])


def _sounds_like_a_test(table: Table, column: Column) -> bool:
    return column.given or bool(_TEST.search(unaccented(_name_of(table, column))))


def _about_tests(table: Table, row: Row) -> Column | None:
    """What the row gives for each test, such as its time, if it is not a fault's row."""
    label = next((text[:100] for text in map(plain, row.cells) if text[:1].isalpha()), "")
    if any(marks.is_mark_or_chance(row[column.index]) for column in table.having(Role.PROBABILITY)):
        return None
    if _ROW_OF_TIMES.fullmatch(unaccented(label)):
        return given_column(0, label, Role.CHECK_TIME)
    meaning = meaning_of(label)
    if meaning.sure and meaning.role in (Role.CHECK_TIME, Role.FALSE_ALARM, Role.MISS):
        return column_for(0, label)
    return Column(0, label, Role.UNUSED) if _ROW_OF_OTHERS.fullmatch(label.lower()) else None


def _tests_in(table: Table) -> list[Column]:
    """Those that a person named, and those that hold what a matrix does."""
    if not (headed := [column for column in table.columns if _may_head_a_test(table, column)]):
        return []
    rows = [row for row in table.rows[:_SAMPLE] if not _about_tests(table, row)]
    cells = {
        column: [cell for row in rows if not is_nothing(cell := row[column.index])]
        for column in headed
    }
    found = [column for column, own in cells.items() if _holds_marks(column, own)]
    large = [column for column in found if _are_mostly_large(cells[column])]
    if 2 * len(large) < len(found):
        # Beside marks, a column of 3, 12 and 40 is more likely a count of something.
        return [c for c in found if c not in large or _sounds_like_a_test(table, c)]
    return found


def tests_for_symptoms(table: Table, worded: Sequence[Column] = ()) -> list[Column]:
    """The tests, if they are all that the table has to tell its faults apart by.

    Beside symptoms and causes that are `worded`, crosses may only say which models a row is for.
    """
    tests = _tests_in(table)
    rest = [c for c in table.columns if c not in tests and table.is_filled(c)]
    faults = [column for column in rest if column.role in FAULT_ROLES]
    sure = sum(column.sure for column in faults)
    if not tests or sure > 1 or any(column.role in _GROUPING_ROLES for column in rest):
        return []
    if any(column.given for column in tests):
        return tests
    if faults and not sure and are_headed_by_marks(table, tests):
        return []
    if _are_plainly_tests(table, tests):
        return tests
    # Any list of faults may have two columns of figures.
    filled = list(filter(table.is_filled, tests))
    if len(filled) < 2 or (worded and set(worded).isdisjoint(tests)):
        return []
    cells = (row[column.index] for column in filled for row in table.rows[:_SAMPLE])
    return tests if any((marks.bare_figure(cell) or 0) <= 1 for cell in cells) else []


def are_headed_by_marks(table: Table, tests: list[Column]) -> bool:
    """Then the header may be a row of data, since any row may be tried as one."""
    return any(marks.is_mark_or_chance(_name_of(table, column)) for column in tests)


def _are_plainly_tests(table: Table, tests: list[Column]) -> bool:
    """A row gives their times, or they are headed like tests."""
    filled = list(filter(table.is_filled, tests))
    about = (_about_tests(table, row) for row in (*table.rows[:3], *table.rows[-3:]))
    if filled and any(heading and heading.role is Role.CHECK_TIME for heading in about):
        return True
    is_named = any(_sounds_like_a_test(table, column) for column in filled)
    return is_named and (len(filled) > 1 or not any(column.sure for column in filled))


def _tests_beside(table: Table) -> list[Column]:
    """A chart or an FMEA has many columns of figures, so its tests have to be plainly such."""
    headed = [
        c for c in table.columns if _sounds_like_a_test(table, c) and _may_head_a_test(table, c)
    ]
    found = [column for column in _tests_in(table) if column in headed] if headed else []
    is_plain = sum(map(table.is_filled, found)) > 1
    return [column for column in found if column.given or is_plain]


def _may_head_a_test(table: Table, column: Column) -> bool:
    if column.given:
        is_ticked = column.role is Role.SYMPTOM and are_marks(table.sample(column))
        return is_ticked or column.role in (Role.DETECTS, Role.INSTRUCTIONS)
    name = _name_of(table, column)
    own = meaning_of(name)
    if _NUMBERED_TEST.match(unaccented(name)):
        return True
    if not name or _NO_TEST.search(unaccented(name)):
        return False
    if own.sure:
        return own.role in _OPEN_ROLES or _is_lettered(table, column)
    return own.role not in (Role.PROBABILITY, Role.OCCURRENCE, Role.REPAIR_TIME, Role.DATE)


def _is_lettered(table: Table, column: Column) -> bool:
    """After B and C, the heading D is no rating of detection."""
    letters = [c.heading for c in table.columns[max(column.index - 2, 0) : column.index + 1]]
    return all(len(letter) == 1 for letter in letters) and (
        len(letters) == 3 and "".join(letters).upper() in "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    )


def _holds_marks(column: Column, cells: list[Cell]) -> bool:
    """One slip does not make a column something else: the slip is reported."""
    if column.role is Role.DETECTS:
        return True
    if not cells:
        return not column.sure
    fitting = sum(map(marks.is_mark_or_chance, cells))
    return fitting == len(cells) if column.sure else 2 * fitting >= len(cells)


def _are_mostly_large(cells: list[Cell]) -> bool:
    figures = [figure for figure in map(marks.bare_figure, cells) if figure]
    return 2 * sum(figure > 1 for figure in figures) > len(figures)


class TestColumns:
    """It takes its `columns`, and the rows about them, out of the table's other business.

    A cell that cannot be read is an error if the tests are `essential`, as in a matrix.
    """

    def __init__(
        self, table: Table, columns: Sequence[Column], chart: Chart, *, essential: bool
    ) -> None:
        self._table, self._chart, self._essential = table, chart, essential
        self._tests: dict[Column, ChartNode] = {}
        names = [_name_of(table, column) for column in columns]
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
    def beside(cls, table: Table, chart: Chart) -> "TestColumns":
        """The tests of a chart or an FMEA, which usually has none."""
        return cls(table, _tests_beside(table), chart, essential=False)

    def take(self, row: Row, causes: Sequence[ChartNode]) -> None:
        """A cause with several rows shows as often as in the one where it shows most."""
        for column, test in self._tests.items():
            cell = row[column.index]
            if plain(cell).lower() in _UNKNOWN:
                self._table.remark(row, "what is not known is taken as not detected", column)
            elif column.index in row.struck:
                self._table.remark(row, STRUCK, column)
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
            heading = _about_tests(table, row)
            if heading is None:
                kept.append(row)
            elif heading.role not in (Role.CHECK_TIME, Role.FALSE_ALARM):
                table.remark(row, f"{quoted(heading.heading)} is no fault, and is not read")
            else:
                for column, test in self._tests.items():
                    try:
                        given = _figure(heading, row[column.index], table.decimal_commas)
                    except ValueError as error:
                        self._unreadable(row, column, error)
                    else:
                        self._chart.figure(test, given, table.place(row, column))
        table.rows = kept


def _figure(heading: Column, cell: Cell, decimal_commas: bool) -> dict[str, Any]:
    """A test that takes no time, such as an alarm, is one that is reported and never advised."""
    if values.is_nothing(cell) or (heading.role is Role.CHECK_TIME and plain(cell) == "0"):
        return {}
    cell, rough = values.without_doubt(cell, decimal_commas)
    value: str | float
    if heading.role is Role.CHECK_TIME:
        value = exact_duration(values.positive_hours(cell, heading.qualifier, decimal_commas))
    else:
        value = values.chance(cell, heading.qualifier)
    return {heading.role.key: value, "estimated": [heading.role.key] * rough}
