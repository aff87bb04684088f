"""Which columns of a table are tests, and which rows tell of the tests rather than of a fault."""

import re

from assistant.formats.table import marks
from assistant.formats.table.grid import Cell, Row, plain
from assistant.formats.table.headings import Column, column_for, given_column
from assistant.formats.table.roles import Role
from assistant.formats.table.table import Table
from assistant.formats.table.values import are_marks, is_nothing
from assistant.support.text import one_line, unaccented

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


def name_of(table: Table, column: Column) -> str:
    """A test's heading, without that of a group over it."""
    header = table.header_row
    own = plain(header[column.index]) if header else ""
    return one_line((own if own and column.heading.endswith(own) else column.heading)[:400])


def sounds_like_a_test(table: Table, column: Column) -> bool:
    return column.given or bool(_TEST.search(unaccented(name_of(table, column))))


def about_tests(table: Table, row: Row) -> Column | None:
    """What the row gives for each test, such as its time, if it is not a fault's row."""
    label = next((text[:100] for text in map(plain, row.cells) if text[:1].isalpha()), "")
    if any(marks.is_entry(row[column.index]) for column in table.having(Role.PROBABILITY)):
        return None
    if _ROW_OF_TIMES.fullmatch(unaccented(label)):
        return given_column(0, label, Role.CHECK_TIME)
    heading = column_for(0, label)
    if heading.sure and heading.role in (Role.CHECK_TIME, Role.FALSE_ALARM, Role.MISS):
        return heading
    return heading.taken_as(Role.UNUSED) if _ROW_OF_OTHERS.fullmatch(label.lower()) else None


def tests_in(table: Table) -> list[Column]:
    """Those that a person named, and those that hold what a matrix does."""
    rows = [row for row in table.rows[:_SAMPLE] if not about_tests(table, row)]
    cells = {
        column: [cell for row in rows if not is_nothing(cell := row[column.index])]
        for column in table.columns
        if _may_head_a_test(table, column)
    }
    found = [column for column, own in cells.items() if _holds_entries(column, own)]
    large = [column for column in found if _are_mostly_large(cells[column])]
    if 2 * len(large) < len(found):
        # Beside marks, a column of 3, 12 and 40 is more likely a count of something.
        return [c for c in found if c not in large or sounds_like_a_test(table, c)]
    return found


def tests_beside(table: Table) -> list[Column]:
    """A chart or an FMEA has many columns of figures, so its tests have to be plainly such."""
    headed = [
        c for c in table.columns if sounds_like_a_test(table, c) and _may_head_a_test(table, c)
    ]
    found = [column for column in tests_in(table) if column in headed] if headed else []
    is_plain = sum(map(table.is_filled, found)) > 1
    return [column for column in found if column.given or is_plain]


def _may_head_a_test(table: Table, column: Column) -> bool:
    if column.given:
        is_ticked = column.role is Role.SYMPTOM and are_marks(table.sample(column))
        return is_ticked or column.role in (Role.DETECTS, Role.INSTRUCTIONS)
    name = name_of(table, column)
    own = column_for(0, name)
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


def _holds_entries(column: Column, cells: list[Cell]) -> bool:
    """One slip does not make a column something else: the slip is reported."""
    if column.role is Role.DETECTS:
        return True
    if not cells:
        return not column.sure
    entries = sum(map(marks.is_entry, cells))
    return entries == len(cells) if column.sure else 2 * entries >= len(cells)


def _are_mostly_large(cells: list[Cell]) -> bool:
    figures = [figure for figure in map(marks.bare_figure, cells) if figure]
    return 2 * sum(figure > 1 for figure in figures) > len(figures)
