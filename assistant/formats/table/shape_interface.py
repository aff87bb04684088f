"""What every shape gives the reader: how well a table fits it, and the tree that it reads."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from assistant.formats.raw_tree import RawTree
from assistant.formats.source import Source
from assistant.formats.table.grid import Sheet
from assistant.formats.table.table import Table
from assistant.support.errors import Problem, TreeError


class Fit(IntEnum):
    NONE = 0
    PART = 1  # It is no tree by itself, but may hold data for one.
    WEAK = 2  # It can be read so, for want of anything better.
    FAIR = 3  # It is laid out so.
    GOOD = 4  # Its headings name all that the shape needs.
    CERTAIN = 5  # It holds what other tables do not, such as gate words.


class Understood(NamedTuple):
    raw: RawTree
    tables: list[Table]  # Those that went into it.
    how: str  # Ends the note "read as …". Empty if there is nothing to say.
    is_exact: bool = False  # Its cells are in a notation of ours, and not as the tree has them.


@dataclass(frozen=True)
class Shape:
    # It changes nothing. To find a header, it is also asked about rows that prove to be none.
    fit: Callable[[Table], Fit]
    # Given the file's tables of this shape, and its other tables.
    read: Callable[[list[Table], list[Table]], Understood]
    # For a shape that can do without a header: the table in a sheet that has none.
    without_header: Callable[[Source, Sheet], Table | None] = lambda source, sheet: None
    # Once a table is taken to have this shape: give roles to columns whose headings do not.
    settle_roles: Callable[[Table], None] = lambda table: None
    # For a shape that a sheet names itself: the table in a sheet that does.
    declared: Callable[[Source, Sheet], Table | None] = lambda source, sheet: None


def in_tables(tables: list[Table]) -> str:
    """For `how`, where there are several."""
    drawn = sum(not table.sheet.is_made for table in tables)
    return f" in {drawn} tables" if drawn > 1 else ""


def several_trees(tables: list[Table]) -> TreeError:
    """For tables that cannot be read as one tree."""
    names = ", ".join(dict.fromkeys(table.sheet.name for table in tables))
    said = "several sheets hold a tree; choose one"
    problem = Problem("", f"{said} with --sheet: {names}", f"{said}: {names}")
    return TreeError(str(tables[0].source.path), [problem])
