"""Cells, rows and sheets, as every kind of file hands them over."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, time

from assistant.model import sizes
from assistant.support.text import some

BLANKS = " \t\n\r\xa0\u3000\u200b\u200e\u200f\u202f\ufeff"
HEADER_WITHIN = 50


@dataclass(frozen=True)
class Extent:
    """How large a table may be. In one whose rows stand alone, a broken row spoils no other."""

    rows: int
    columns: int
    skips_bad_rows: bool = False

    @property
    def too_many_rows(self) -> str:
        return f"the table has more than {self.rows:,} rows, which is the limit"

    @property
    def too_many_columns(self) -> str:
        return f"it has more than {self.columns} columns, which is the limit"


TREE_EXTENT = Extent(sizes.MAX_NODES + HEADER_WITHIN, 100)


class Percentage(float):
    """A number that a workbook shows as a percentage. Its value is the fraction."""


@dataclass(frozen=True)
class Clock:
    """A spreadsheet's time as it was typed, `1:30` or `1:30:00`. Its column says what it means."""

    typed: str


@dataclass(frozen=True)
class Unusable:
    """A cell that is an error wherever its value is needed."""

    cause: str


@dataclass(frozen=True)
class Day(Unusable):
    """A date, which is of use only in a column of dates."""

    day: date
    time_of_day: time = time()


Cell = str | float | Clock | Unusable


@dataclass(slots=True)
class Row:
    """Numbered as in the file. An empty cell is an empty string.

    A cell merged downwards is repeated on each row. One merged sideways is not, and `merged` maps
    each column that it covers to its own. `struck` are the columns that are struck through.
    """

    number: int
    cells: list[Cell]
    struck: frozenset[int] = frozenset()
    merged: dict[int, int] = field(default_factory=dict)

    def __getitem__(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]

    @property
    def text(self) -> str:
        return " ".join(filter(None, map(plain, self.filled)))


@dataclass(eq=False)
class Sheet:
    """The rows with anything in them, of a text file, a worksheet or a document's table.

    `title` is the heading over a document's table, and `main_title` the document's first.
    `separator` is that of a text file. `headed` says that the file marks the first row as a
    header. `where` is how a message names the sheet; it is empty if there is no other.
    """

    name: str
    rows: list[Row]
    title: str = ""
    separator: str = ""
    in_document: bool = False
    headed: bool = False
    hidden: bool = False
    where: str = ""
    main_title: str = ""

    def place(self, *parts: str) -> str:
        return ", ".join(filter(None, (self.where, *parts)))


def plain(cell: Cell) -> str:
    """A cell's text, where it does not matter that it may have none."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Unusable):
        return cell.day.isoformat() if isinstance(cell, Day) else ""
    return cell.typed if isinstance(cell, Clock) else f"{cell:.15g}"


def letters(index: int) -> str:
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def rows_named(numbers: Iterable[int]) -> str:
    distinct = sorted(set(numbers))
    return f"{'row' if len(distinct) == 1 else 'rows'} {some(map(str, distinct))}"
