"""Which column holds a table's ids; and tables of data, such as probabilities, joined by them."""

import re
from collections.abc import Collection, Iterable, Mapping

from assistant.formats.table import values
from assistant.formats.table.builders.details import NAMING, Details
from assistant.formats.table.builders.nodes import DraftNodes
from assistant.formats.table.grid import plain
from assistant.formats.table.headings import Column
from assistant.formats.table.margins import data_rows
from assistant.formats.table.roles import Role
from assistant.formats.table.table import STRUCK, Table, mention_each_ignored
from assistant.support.text import id_key, quoted, some

ID_ROLES = (Role.ID, Role.CODE, Role.NAME, Role.NUMBER)
_ANY = (*ID_ROLES, Role.TYPE, *NAMING, Role.UNKNOWN)


def named_in(table: Table, columns: list[Column]) -> set[str]:
    """Whatever the first cells of these columns may name, however they are split."""
    cells = [cell for column in columns for cell in table.sample(column)]
    joined = ",".join(cells)[:200_000]
    pieces = (re.split(f"[{gaps},;、，；|\n]+", joined) for gaps in (r"\s", ""))
    return {id_key(name) for split in (cells, *pieces) for name in split}


def id_column(table: Table, named: set[str], taken: list[Column]) -> Column | None:
    """The column whose cells are `named` the most; if none are, the one that is headed as an id."""

    def fitness(column: Column) -> tuple[bool, int, int, int]:
        given = column.given and column.role is Role.ID
        return given, hits(table, column, named), -_ANY.index(column.role), -column.doubt

    candidates = [
        column
        for column in table.having(*_ANY)
        if column not in taken
        and column.heading
        and not (column.role is Role.TYPE and _holds_kinds(table, column))
        and (column.role in (*ID_ROLES, Role.TYPE) or hits(table, column, named))
    ]
    return max(candidates, key=fitness, default=None)


def hits(table: Table, column: Column, named: set[str]) -> int:
    """How many of these ids the column holds."""
    return len(named.intersection(map(id_key, table.sample(column))))


def _holds_kinds(table: Table, column: Column) -> bool:
    """Under "Gate, Type, Inputs", the first column holds ids."""
    cells = table.sample(column)
    return len(table.having(Role.TYPE)) < 2 or 2 * sum(map(values.is_kind, cells)) >= len(cells)


def holds_data(table: Table) -> bool:
    sure = [column for column in table.columns if column.sure and column.role is not Role.UNUSED]
    return len(sure) > 1 and id_column(table, set(), []) is not None


def _key_of(table: Table, names: Iterable[str]) -> Column | None:
    """The column that holds some of these ids. Row numbers that happen to match do not count."""
    named = set(map(id_key, names)) - {""}
    key = id_column(table, named, [])
    if key is None or named.isdisjoint(map(id_key, ids_in(table, key))):
        return None
    return key if holds_data(table) or key.role is not Role.NUMBER else None


def ids_in(table: Table, key: Column) -> list[str]:
    return [name for row in table.rows if (name := plain(row[key.index]))]


def keyed(tables: Iterable[Table], names: Collection[str]) -> dict[Table, Column]:
    """The tables that hold some of these ids, each with the column that does."""
    return {table: key for table in tables if (key := _key_of(table, names))}


def join(tables: Mapping[Table, Column], nodes: DraftNodes) -> str:
    """Give the nodes what the tables say. Returns the words for the note on how they were read."""
    for table, key in tables.items():
        _join(table, key, nodes)
    return f", joined by id with {some(table.name for table in tables)}" if tables else ""


def _join(table: Table, key: Column, nodes: DraftNodes) -> None:
    """Rows for inputs that have none become events. Rows that the tree does not name are left."""
    details = Details(table, [key])
    mention_each_ignored(table, [key, *details.used])
    wanted = set(map(id_key, nodes.undefined()))
    seen: set[str] = set()
    for row in data_rows(table, details.figures.units.rows, nodes.problems):
        typed = plain(row[key.index])
        if key.index in row.struck:
            table.remark(row, STRUCK)
        elif typed in nodes or id_key(typed) in wanted:
            name = nodes.add(typed, table.place(row))
            nodes.take(name, details, row, how="first" if name in seen else "second")
            seen.add(name)
        else:
            what = quoted(typed) if typed else "a row with no id"
            table.remark(row, f"{what} is not in the tree, and is ignored")
    nodes.take_preamble(details)
