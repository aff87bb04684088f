"""A table that has been found: its columns and rows, and what is said about them."""

from bisect import bisect_left
from dataclasses import dataclass, field

from assistant.formats.source import Source
from assistant.formats.table.grid import Row, Sheet, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.mentions import rows_named
from assistant.formats.table.roles import Role
from assistant.support.errors import Problem

_SAMPLE = 500


@dataclass(eq=False)
class Table:
    """`header` is the number of its header's row, if it has one. `above` are the rows over that."""

    source: Source
    sheet: Sheet
    header: int | None
    columns: list[Column]
    rows: list[Row]
    above: list[Row] = field(default_factory=list)
    _remarks: dict[tuple[str, str], list[int]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.sheet.where or self.sheet.name

    @property
    def header_row(self) -> Row | None:
        rows = self.sheet.rows
        index = bisect_left(rows, self.header or 0, key=lambda row: row.number)
        return rows[index] if self.header and index < len(rows) else None

    def having(self, *roles: Role) -> list[Column]:
        """The columns with any of these roles, from left to right."""
        return [column for column in self.columns if column.role in roles]

    def best(self, *roles: Role) -> Column | None:
        """The filled column that a person named, or else the surest of the earliest role."""
        return min(
            filter(self.is_filled, self.having(*roles)),
            key=lambda c: (not c.given, not c.sure, roles.index(c.role), c.doubt),
            default=None,
        )

    def is_filled(self, column: Column) -> bool:
        return any(row[column.index] != "" for row in self.rows)

    def sample(self, column: Column) -> list[str]:
        """The texts in a column's first rows."""
        return [text for row in self.rows[:_SAMPLE] if (text := plain(row[column.index]))]

    def place(self, row: Row | None = None, column: Column | None = None) -> str:
        """A cell or a row; without a row, the header."""
        number = row.number if row else self.header
        return self.sheet.place(f"row {number}" if number else "", column.name if column else "")

    def warn(self, message: str, plain: str = "") -> None:
        self.source.warnings.append(Problem(self.place(), message, plain))

    def note(self, message: str) -> None:
        if message not in self.source.notes:
            self.source.notes.append(message)

    def remark(self, row: Row, message: str, column: Column | None = None) -> None:
        """A warning that is given once, for all the rows that it holds for."""
        self._remarks.setdefault((column.name if column else "", message), []).append(row.number)

    def remarks(self) -> list[Problem]:
        return [
            Problem(self.sheet.place(rows_named(numbers), column), message)
            for (column, message), numbers in self._remarks.items()
        ]
