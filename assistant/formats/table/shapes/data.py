"""A table of data by id, such as probabilities, beside the table that gives the tree's logic."""

from collections.abc import Iterable

from assistant.formats.table import values
from assistant.formats.table.columns import mention_each_ignored
from assistant.formats.table.grid import plain
from assistant.formats.table.headings import Column
from assistant.formats.table.margins import data_rows
from assistant.formats.table.mentions import quoted
from assistant.formats.table.roles import Role
from assistant.formats.table.shapes.details import Details
from assistant.formats.table.shapes.links import id_column
from assistant.formats.table.shapes.nodes import Nodes
from assistant.formats.table.table import Table


def fits(table: Table) -> bool:
    sure = [column for column in table.columns if column.sure and column.role is not Role.UNUSED]
    return len(sure) > 1 and id_column(table, set(), []) is not None


def key_of(table: Table, names: Iterable[str]) -> Column | None:
    """The column that holds some of these ids. Row numbers that happen to match do not count."""
    named = set(map(values.name_key, names)) - {""}
    key = id_column(table, named, [])
    if key is None or named.isdisjoint(map(values.name_key, ids_in(table, key))):
        return None
    return key if fits(table) or key.role is not Role.NUMBER else None


def ids_in(table: Table, key: Column) -> list[str]:
    return [name for row in table.rows if (name := plain(row[key.index]))]


def join(table: Table, key: Column, nodes: Nodes) -> None:
    """Rows for inputs that have none become events. Rows that the tree does not name are left."""
    details = Details(table, [key])
    mention_each_ignored(table, [key, *details.used])
    wanted = set(map(values.name_key, nodes.undefined()))
    seen: set[str] = set()
    for row in data_rows(table, details.figures.units.rows, nodes.problems):
        typed = plain(row[key.index])
        if key.index in row.struck:
            table.remark(row, "struck through, and left out")
        elif typed in nodes or values.name_key(typed) in wanted:
            name = nodes.add(typed, table.place(row))
            nodes.take(name, details, row, how="first" if name in seen else "second")
            seen.add(name)
        else:
            what = quoted(typed) if typed else "a row with no id"
            table.remark(row, f"{what} is not in the tree, and is ignored")
    nodes.take_preamble(details)
