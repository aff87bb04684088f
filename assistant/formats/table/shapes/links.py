"""Which columns of a table hold its ids, and which link them: inputs, or a parent."""

import re
from dataclasses import dataclass

from assistant.formats.table import values
from assistant.formats.table.headings import Column
from assistant.formats.table.roles import Role
from assistant.formats.table.shapes.details import NAMING, has_logic
from assistant.formats.table.table import Table

_IDS = (Role.ID, Role.CODE, Role.NAME, Role.NUMBER)
_ANY = (*_IDS, Role.TYPE, *NAMING, Role.UNKNOWN)


@dataclass(frozen=True)
class Links:
    """In a list of `pairs`, the id is the child's, and a parent may have no row of its own."""

    id: Column
    inputs: list[Column]
    parents: list[Column]
    pairs: bool = False

    @property
    def columns(self) -> list[Column]:
        return [self.id, *self.inputs, *self.parents]


def links_of(table: Table) -> Links | None:
    inputs, parents = table.having(Role.INPUTS), table.having(Role.PARENT)
    parents = [c for c in parents if c.doubt == min(other.doubt for other in parents)]
    guessed = not inputs and not parents
    if guessed:
        inputs = table.having(Role.CAUSES) + [
            c for c in table.having(Role.CAUSE) if has_logic(table)
        ]
    if not inputs and not parents:
        return None
    named = named_in(table, [*inputs, *parents])
    key = id_column(table, named, [*inputs, *parents])
    if parents and len(inputs) == 1 and not (key and (key.given or _hits(table, key, named))):
        return Links(inputs[0], [], parents, pairs=True)
    if key is None and has_logic(table):
        key = table.best(*NAMING)
    if key is None or key in inputs:
        return None
    if guessed and not has_logic(table) and (key.role not in _IDS or not _hits(table, key, named)):
        return None
    return Links(key, inputs + _unheaded_inputs(table, key, inputs), parents)


def named_in(table: Table, columns: list[Column]) -> set[str]:
    """Whatever the first cells of these columns may name, however they are split."""
    cells = [cell for column in columns for cell in table.sample(column)]
    joined = ",".join(cells)[:200_000]
    pieces = (re.split(f"[{gaps},;、，；|\n]+", joined) for gaps in (r"\s", ""))
    return {values.name_key(name) for split in (cells, *pieces) for name in split}


def id_column(table: Table, named: set[str], taken: list[Column]) -> Column | None:
    """The column whose cells are `named` the most; if none are, the one that is headed as an id."""

    def fitness(column: Column) -> tuple[bool, int, int, int]:
        given = column.given and column.role is Role.ID
        return given, _hits(table, column, named), -_ANY.index(column.role), -column.doubt

    candidates = [
        column
        for column in table.having(*_ANY)
        if column not in taken
        and column.heading
        and not (column.role is Role.TYPE and _holds_kinds(table, column))
        and (column.role in (*_IDS, Role.TYPE) or _hits(table, column, named))
    ]
    return max(candidates, key=fitness, default=None)


def _hits(table: Table, column: Column, named: set[str]) -> int:
    return len(named.intersection(map(values.name_key, table.sample(column))))


def _holds_kinds(table: Table, column: Column) -> bool:
    """Under "Gate, Type, Inputs", the first column holds ids."""
    cells = table.sample(column)
    return len(table.having(Role.TYPE)) < 2 or 2 * sum(map(values.is_kind, cells)) >= len(cells)


def _unheaded_inputs(table: Table, key: Column, inputs: list[Column]) -> list[Column]:
    """Inputs often run on to the right of their heading. The table is told of those columns."""
    if not inputs:
        return []
    ids = set(table.sample(key))
    gates_only = len(table.sample(inputs[0])) >= len(table.sample(key))
    more = []
    for column in table.columns[inputs[-1].index + 1 :]:
        cells = table.sample(column)
        is_number = any(re.fullmatch(r"[\d.,]+", cell) for cell in cells)
        if column.heading or not (ids.intersection(cells) or (gates_only and not is_number)):
            break
        more.append(column.taken_as(Role.INPUTS))
        table.columns[column.index] = more[-1]
    return more
