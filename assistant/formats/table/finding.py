"""Where the tables are in a sheet: each header, the rows that it heads and the text above it."""

from collections.abc import Callable
from dataclasses import replace

from assistant.formats.source import Source
from assistant.formats.table import header
from assistant.formats.table.grid import HEADER_WITHIN, Row, Sheet, plain
from assistant.formats.table.headings import column_for
from assistant.formats.table.table import Table

Wanted = Callable[[Table], bool]

_SAMPLE = 500
_MOST_HEADER_ROWS = 3


def tables_in(source: Source, sheet: Sheet, wanted: Wanted) -> list[Table]:
    """`wanted` says whether a row is a header, given the start of the table that it would head."""
    rows = sheet.rows
    finder = _Finder(source, sheet, wanted)
    heads = map(finder.table_at, range(min(len(rows), HEADER_WITHIN)))
    first = next((head for head in heads if head and not finder.has_better_below(*head)), None)
    if first is None:
        return []
    table, start, index = first
    table.above, table.rows = rows[:start], []
    tables, repeated = [table], [row.filled for row in rows[start:index]]
    while index < len(rows):
        row = rows[index]
        if row.filled in repeated and len(row.filled) > 1:
            index += 1
        elif finder.may_start_another(index) and (head := finder.table_at(index, grouped=False)):
            table, start, index = head
            earlier, table.rows = tables[-1].rows, []
            if earlier and len(earlier[-1].filled) == 1 and finder.follows_gap(start - 1):
                table.above = [earlier.pop()]
            tables.append(table)
            repeated = [row.filled for row in rows[start:index]]
        else:
            table.rows.append(row)
            index += 1
    return tables


def continuation(table: Table, sheet: Sheet) -> Table | None:
    """A document's table with no header, as the rest of the one before it on an earlier page."""
    width = max(len(row.cells) for row in sheet.rows)
    headings = sum(column_for(0, plain(cell)).sure for cell in sheet.rows[0].filled)
    if not sheet.in_document or sheet.headed or headings or width != len(table.columns):
        return None
    if sheet.title != table.sheet.title and "cont" not in sheet.title.lower():
        return None
    return Table(table.source, sheet, None, table.columns, sheet.rows)


class _Finder:
    def __init__(self, source: Source, sheet: Sheet, wanted: Wanted) -> None:
        self._source, self._sheet, self._wanted = source, sheet, wanted
        self._rows = sheet.rows
        self._width = max((len(row.cells) for row in sheet.rows), default=0)

    def table_at(self, index: int, *, grouped: bool = True) -> tuple[Table, int, int] | None:
        """The table that a row would head, with where its header starts and its rows do."""
        rows = self._rows
        start, end, headings = index, index + 1, header.headings_in(rows[index])
        if not any(headings) or _is_remark(rows[index]):
            return None
        while len(rows[index].filled) > 1 and end < min(len(rows), index + _MOST_HEADER_ROWS):
            if not header.continues_header(headings, rows[end]):
                break
            headings = header.joined(headings, header.headings_in(rows[end]))
            end += 1
        if grouped and not self.follows_gap(index):
            under = header.under_groups(rows[index - 1], headings)
            start, headings = (index - 1, under) if under else (index, headings)
        columns = header.columns_of(headings, self._width, self._source.options.columns)
        table = Table(self._source, self._sheet, rows[index].number, columns, [])
        sample = replace(table, rows=rows[end : end + _SAMPLE], above=rows[:start][-1:])
        if not self._wanted(sample):
            return None
        if end < len(rows) and _is_guidance(rows[end]):
            table.remark(rows[end], "it explains the headings, and is not read")
            end += 1
        return table, start, end

    def has_better_below(self, table: Table, start: int, end: int) -> bool:
        """A row of group titles may look like a header too."""
        below = self.table_at(end) if end < len(self._rows) else None
        return below is not None and _sure(below[0]) > max(_sure(table), 1)

    def follows_gap(self, index: int) -> bool:
        return not index or self._rows[index].number > self._rows[index - 1].number + 1

    def may_start_another(self, index: int) -> bool:
        """A row of data may hold words like "event", so a second header has to be plainly one."""
        cells = self._rows[index].filled
        titled = len(self._rows[index - 1].filled) == 1 and self.follows_gap(index - 1)
        if len(cells) < 2 or not (titled or self.follows_gap(index)):
            return False
        if not column_for(0, plain(cells[0])).sure:
            return False
        return header.are_plainly_headings([column_for(0, plain(cell)) for cell in cells])


def _sure(table: Table) -> int:
    return sum(column.sure for column in table.columns)


def _is_remark(row: Row) -> bool:
    """One cell can head an outline, but only with a heading that is listed."""
    return len(row.filled) == 1 and not column_for(0, row.text).sure


def _is_guidance(row: Row) -> bool:
    """Templates put a question under each heading: "What could go wrong?"."""
    questions = sum("?" in plain(cell) or "？" in plain(cell) for cell in row.filled)
    return questions >= max(3, len(row.filled) / 2)
