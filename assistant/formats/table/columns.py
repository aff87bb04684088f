"""Which of a table's columns are read, where several compete for one role; and which are not."""

from collections.abc import Collection, Iterable

from assistant.formats.table.grid import letters
from assistant.formats.table.headings import Column
from assistant.formats.table.mentions import quoted, some
from assistant.formats.table.roles import FIGURE_ROLES, PLANNING_ROLES, TEXT_ROLES, Role
from assistant.formats.table.table import Table

_ONE_ONLY = (*FIGURE_ROLES, Role.GRADE, Role.FUZZY, Role.VAGUE, Role.MIN, Role.CHECKABLE)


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
    return [
        column
        for column in table.columns
        if column.index not in indices
        and not (column.given and column.role is Role.UNUSED)
        and table.is_filled(column)
    ]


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
