"""The cells of a chart's row, where a blank or a ditto mark may mean "as above"."""

from assistant.formats.table import values
from assistant.formats.table.grid import Row
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import is_ditto
from assistant.formats.table.roles import Role
from assistant.formats.table.table import Table
from assistant.support.errors import Problem


class Above:
    """It remembers by role, so that it can follow a chart into its next table."""

    def __init__(self, problems: list[Problem]) -> None:
        self._problems = problems
        self._last: dict[tuple[Role, int], tuple[str, bool]] = {}
        self._table: Table

    def enter(self, table: Table) -> None:
        self._table = table
        self._slots = {
            column: (column.role, table.having(column.role).index(column))
            for column in table.columns
        }

    def own(self, row: Row, column: Column | None) -> str:
        """The cell's own text. A ditto mark counts as the text above; "n/a" as none."""
        if column is None:
            return ""
        try:
            text = values.text(row[column.index])
        except ValueError as error:
            self._problems.append(Problem(self._table.place(row, column), str(error)))
            return ""
        if is_ditto(text):
            return self.last(column)
        if text:
            kept = "" if values.is_nothing(text) else text
            self._last[self._slots[column]] = kept, column.index in row.struck
            return kept
        return ""

    def filled(self, row: Row, column: Column | None) -> str:
        """The cell's text, or for a blank cell the last one above it."""
        return self.own(row, column) or self.last(column)

    def last(self, column: Column | None) -> str:
        return self._last.get(self._slots[column], ("", False))[0] if column else ""

    def is_struck(self, column: Column | None) -> bool:
        """Whether the text that was last read from this column is struck through."""
        return self._last.get(self._slots[column], ("", False))[1] if column else False

    def forget(self, *columns: Column | None) -> None:
        for column in filter(None, columns):
            self._last.pop(self._slots[column], None)
