"""A table that has been found: its rows, the columns that are read, and what is said of them."""

import re
from bisect import bisect_left
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from assistant.formats.source import Source
from assistant.formats.table.grid import Row, Sheet, letters, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.roles import FIGURE_ROLES, PLANNING_ROLES, TEXT_ROLES, Role
from assistant.support.caching import cached_property
from assistant.support.text import quoted, some

STRUCK = "struck through, and left out"
_SAMPLE = 500
_DECIMAL_COMMA = re.compile(r"\d*(0,\d+|,\d{1,2}(?!\d))")
# Only a bare number is written by the spreadsheet. One with a unit stays as it was typed.
_DECIMAL_POINT = re.compile(r"(0\.\d+|\d+\.(\d{1,2}|\d{4,}))([eE][+-]?\d+| ?%)?")

_ONE_ONLY = (*FIGURE_ROLES, Role.GRADE, Role.FUZZY, Role.VAGUE, Role.MIN, Role.CHECKABLE)


@dataclass(eq=False)
class Table:
    """`header` is the number of its header's row, if it has one. `above` are the rows over that."""

    source: Source
    sheet: Sheet
    header: int | None
    columns: list[Column]
    rows: list[Row]
    above: list[Row] = field(default_factory=list)
    others: list[Sheet] = field(default_factory=list)  # All the file's sheets, for a key to grades.
    ignored: list[Column] = field(default_factory=list)  # A warning names them.
    _remarks: dict[tuple[str, str], list[Row]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.sheet.where or self.sheet.name

    @property
    def header_row(self) -> Row | None:
        rows = self.sheet.rows
        index = bisect_left(rows, self.header or 0, key=lambda row: row.number)
        return rows[index] if self.header and index < len(rows) else None

    @cached_property
    def decimal_commas(self) -> bool:
        """A spreadsheet saves with semicolons where it writes them, so those are a sign too."""
        cells = (row[c.index] for c in self.having(*FIGURE_ROLES) for row in self.rows)
        texts = [cell for cell in cells if isinstance(cell, str)]
        return any(map(_DECIMAL_COMMA.match, texts)) or (
            self.sheet.separator == ";" and not any(map(_DECIMAL_POINT.fullmatch, texts))
        )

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

    def is_numbering(self, column: Column) -> bool:
        return all(re.fullmatch(r"[\d.]+|[a-z]\.?", cell) for cell in self.sample(column))

    def place(self, row: Row | None = None, column: Column | None = None) -> str:
        """A cell or a row; without a row, the header."""
        rows = filter(None, [row or self.header_row])
        return self.sheet.place_of(rows, column.name if column and not self.sheet.is_made else "")

    def warn(self, message: str, plain: str = "") -> None:
        self.source.warn(self.place(), message, plain)

    def note(self, message: str) -> None:
        self.source.note(message)

    def remark(self, row: Row, message: str, column: Column | None = None) -> None:
        """A warning that is given once, for all the rows that it holds for."""
        self._remarks.setdefault((column.name if column else "", message), []).append(row)

    def warn_of_remarks(self) -> None:
        for (column, message), rows in self._remarks.items():
            self.source.warn(self.sheet.place_of(rows, column), message)

    def remarks_by_row(self) -> dict[int, list[str]]:
        found: dict[int, list[str]] = {}
        for (_, message), rows in self._remarks.items():
            for row in rows:
                found.setdefault(row.number, []).append(message)
        return found


def surest(table: Table, roles: Iterable[Role], taken: Collection[Column] = ()) -> list[Column]:
    """For each role and language, the filled column whose heading leaves the least doubt.

    Columns of prose that tie are all kept, and so are lists. Figures that tie are an error,
    unless the tree can do without them.
    """
    slots: dict[tuple[Role, str], list[Column]] = {}
    for column in table.having(*roles):
        if column not in taken and table.is_filled(column):
            variant = "" if column.role in FIGURE_ROLES else column.qualifier
            slots.setdefault((column.role, variant), []).append(column)
    kept = []
    for rivals in slots.values():
        least = min(column.doubt for column in rivals)
        first, *tied = (column for column in rivals if column.doubt == least)
        if tied and first.role in _ONE_ONLY and least <= 1 and first.role not in PLANNING_ROLES:
            both = f"{first.name} and {tied[0].name} both give the {first.role}; keep one"
            raise table.source.error(table.place(), both)
        kept += [first] if first.role in (*_ONE_ONLY, Role.LABEL) else [first, *tied]
    return sorted(kept, key=lambda column: column.index)


def unknown(table: Table) -> list[Column]:
    return [column for column in table.having(Role.UNKNOWN) if table.is_filled(column)]


def is_prose(column: Column) -> bool:
    return column.role in TEXT_ROLES


def _ignored(table: Table, used: Iterable[Column]) -> list[Column]:
    """A column that a person said to ignore needs no mention."""
    indices = {column.index for column in used}
    table.ignored = [c for c in table.columns if c.index not in indices and table.is_filled(c)]
    return [c for c in table.ignored if not (c.given and c.role is Role.UNUSED)]


def mention_each_ignored(table: Table, used: Iterable[Column]) -> None:
    for column in _ignored(table, used):
        unheaded = "" if column.heading else ", which has no heading,"
        table.warn(f"{column.name}{unheaded} is ignored")


def mention_ignored(table: Table, used: Iterable[Column]) -> None:
    """In one line, for tables that were made for another purpose and have many such columns."""
    ignored = _ignored(table, used)
    if not ignored:
        return
    names = (quoted(c.heading, 40) if c.heading else letters(c.index) for c in ignored)
    listed = some(names, most=30)
    said = f"the columns {listed} are ignored" if ignored[1:] else f"column {listed} is ignored"
    could_be_read = any(not column.is_known for column in ignored)
    table.warn(f"{said}; to read one, give --column ROLE=HEADING" if could_be_read else said, said)
