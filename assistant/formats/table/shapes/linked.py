"""A fault tree with a row for each gate and event, linked by their inputs or by their parents."""

from collections.abc import Sequence
from itertools import pairwise

from assistant.formats.table import values
from assistant.formats.table.columns import is_prose, mention_each_ignored
from assistant.formats.table.grid import Row, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import is_ditto
from assistant.formats.table.margins import data_rows
from assistant.formats.table.roles import Role
from assistant.formats.table.shapes.details import Details, type_columns
from assistant.formats.table.shapes.links import Links, links_of, named_in
from assistant.formats.table.shapes.nodes import APART, Nodes
from assistant.formats.table.table import Table
from assistant.model import limits
from assistant.support.errors import Problem


def fits(table: Table) -> bool:
    return links_of(table) is not None


def is_linked(table: Table) -> bool:
    """A table of events may have the heading "Inputs" with nothing under it."""
    links = links_of(table)
    return links is not None and any(map(table.is_filled, links.columns[1:]))


def belong_together(tables: Sequence[Table]) -> bool:
    """Whether each table names a row of another, or has a row that another names."""
    links = [(table, found) for table in tables if (found := links_of(table))]
    ids = [{values.name_key(plain(row[own.id.index])) for row in t.rows} for t, own in links]
    wanted = [
        named_in(t, own.columns[1:]) - mine for (t, own), mine in zip(links, ids, strict=True)
    ]
    all_ids, all_wanted = set().union(*ids) - {""}, set().union(*wanted) - {""}
    return all(
        mine & all_wanted or missing & all_ids for mine, missing in zip(ids, wanted, strict=True)
    )


def read(tables: Sequence[Table], nodes: Nodes, elsewhere: Sequence[str] = ()) -> None:
    """`elsewhere` are the ids in tables of data, which may hold the events of these gates."""
    readers = [_Reader(table, links, nodes) for table in tables if (links := links_of(table))]
    for reader in readers:
        reader.name_rows()
    known = {values.name_key(name): name for name in elsewhere} | nodes.known
    for reader in readers:
        reader.read_rows(known)
    for reader in readers:
        reader.link_parents()


class _Reader:
    def __init__(self, table: Table, links: Links, nodes: Nodes) -> None:
        self._table, self._links, self._nodes = table, links, nodes
        self._parents_types = self._types_of_parents()
        self._details = Details(table, [*links.columns, *self._parents_types])
        mention_each_ignored(table, [*links.columns, *self._parents_types, *self._details.used])
        # Each row with its id, and whether it only continues the row above.
        self._rows: list[tuple[Row, str, bool]] = []

    def _problem(self, row: Row, column: Column, message: str) -> None:
        self._nodes.problems.append(Problem(self._table.place(row, column), message))

    def _types_of_parents(self) -> list[Column]:
        """In a list of pairs, a gate word beside a child with no children is its parent's."""
        if not self._links.pairs:
            return []
        parents = named_in(self._table, self._links.parents)
        leaves = [
            r for r in self._table.rows[:500] if plain(r[self._links.id.index]) not in parents
        ]
        return [
            column
            for column in type_columns(self._table)
            for cells in [[row[column.index] for row in leaves]]
            if any(values.is_kind(cell) and "type" in values.kind(cell) for cell in cells)
        ]

    def name_rows(self) -> None:
        table, key = self._table, self._links.id
        listed = named_in(table, self._links.columns[1:])
        for row in data_rows(table, self._details.figures.units.rows, self._nodes.problems):
            try:
                name = values.text(row[key.index])
            except ValueError as error:
                self._problem(row, key, str(error))
                continue
            if not name:
                self._unnamed(row)
            elif key.index in row.struck and name not in listed:
                table.remark(row, "struck through, and left out")
            else:
                if key.index in row.struck:
                    table.remark(row, "struck through, but read, because another row names it")
                    row.struck = frozenset()
                if self._links.pairs:
                    self._add_parents(row)
                self._rows.append((row, self._nodes.add(name, table.place(row)), False))

    def _add_parents(self, row: Row) -> None:
        for column in self._links.parents:
            if not values.is_nothing(cell := plain(row[column.index])) and not is_ditto(cell):
                self._nodes.add(cell, self._table.place(row))

    def _unnamed(self, row: Row) -> None:
        """Under a row, one without an id may go on with its inputs or its texts."""
        above, name, _ = self._rows[-1] if self._rows else (row, "", False)
        adjacent = row.number == above.number + 1
        prose = [c for c in self._details.columns if is_prose(c) and row[c.index] != ""]
        goes_on = any(c.role is not Role.LABEL or plain(row[c.index])[:1].islower() for c in prose)
        has_inputs = any(row[column.index] != "" for column in self._links.inputs)
        has_parent = any(row[column.index] != "" for column in self._links.parents)
        if self._details.has_values(row) or has_parent or (has_inputs and not adjacent):
            self._problem(row, self._links.id, "the row has values but no id")
        elif adjacent and (goes_on or has_inputs):
            self._rows.append((row, name, True))
            self._table.remark(row, "read as more of the row above, since it has no id")
        else:
            warning = Problem(self._table.place(row), "the row has no id, and is ignored")
            self._table.source.warnings.append(warning)

    def read_rows(self, known: dict[str, str]) -> None:
        inputs = [cell for column in self._links.inputs for cell in self._table.sample(column)]
        # Spaces part ids only where nothing shows that an id may hold them.
        worded = any(" " in name for name in known) and all(
            self._has_inputs(row) for row, _, _ in self._rows
        )
        spread = len(self._links.inputs) > 1 and not any("," in cell for cell in inputs)
        previous = ""
        for row, name, continues in self._rows:
            is_sequel = continues or (name == previous and not self._links.parents)
            how = "sequel" if is_sequel else "first"
            self._nodes.take(name, self._details, row, how=how, known=known)
            self._list_inputs(row, name, known, continues, spaces=not (worded or spread))
            previous = name
        self._nodes.take_preamble(self._details)

    def _has_inputs(self, row: Row) -> bool:
        return any(row[column.index] != "" for column in self._links.inputs)

    def _names(self, row: Row, column: Column, known: dict[str, str], spaces: bool) -> list[str]:
        cell = row[column.index]
        if values.is_nothing(cell) and cell not in known:
            return []
        try:
            split = values.names(cell, known)
        except ValueError as error:
            self._problem(row, column, str(error))
            return []
        if len(split) > limits.MAX_INPUTS:
            raise self._table.source.error(self._table.place(row, column), limits.TOO_MANY_INPUTS)
        if spaces or all(values.name_key(name) in known for name in split):
            return split
        return values.names(cell, known, spaces=False)

    def _list_inputs(
        self, row: Row, name: str, known: dict[str, str], continues: bool, spaces: bool
    ) -> None:
        node, columns = self._nodes[name], self._links.inputs
        listed = [child for c in columns for child in self._names(row, c, known, spaces)]
        if not listed or listed == node.inputs:
            return
        first = node.places.setdefault("inputs", self._table.place(row, columns[0]))
        if node.inputs and len(listed) > 1 and not continues:
            self._problem(row, columns[0], f"'{name}' has other inputs in {first}")
        else:
            node.inputs += listed

    def link_parents(self) -> None:
        nodes = self._nodes
        rows = [(row, name) for row, name, continues in self._rows if not continues]
        for column in self._links.parents:
            stated = [self._names(row, column, nodes.known, True) for row, _ in rows]
            for (row, name), parents in zip(rows, self._filled(column, rows, stated), strict=True):
                for parent in parents:
                    if parent in nodes:
                        nodes[parent].children[name] = None
                        self._type_parent(row, parent)
                    else:
                        self._problem(row, column, f"the parent '{parent}' has no row")

    def _type_parent(self, row: Row, parent: str) -> None:
        for column in self._parents_types:
            if values.is_nothing(row[column.index]):
                continue
            try:
                kind = values.kind(row[column.index])
            except ValueError as error:
                self._problem(row, column, str(error))
                continue
            held = self._nodes[parent].values
            if any(held.setdefault(key, value) != value for key, value in kind.items()):
                self._problem(row, column, f"'{parent}' has another type in an earlier row")

    def _filled(
        self, column: Column, rows: list[tuple[Row, str]], stated: list[list[str]]
    ) -> list[list[str]]:
        """A blank parent means "as above" in a table that never repeats one on the next row."""
        repeats = any(upper and upper == lower for upper, lower in pairwise(stated))
        placed = {name for (_, name), parents in zip(rows, stated, strict=True) if parents}
        placed.update(child for _, name in rows for child in self._nodes[name].inputs)
        gates = {parent for parents in stated for parent in parents}
        roots = [name for _, name in rows if name in gates and name not in placed]
        keep_roots = roots if self._table.source.options.top else roots[:1]
        filled: list[list[str]] = []
        above: list[str] = []
        for (row, name), parents in zip(rows, stated, strict=True):
            cell = plain(row[column.index])
            stands_alone = self._nodes[name].values.get("marked") in ("top", *APART)
            is_blank = not (cell or repeats or stands_alone or name in placed or name in keep_roots)
            if (
                above
                and name not in above
                and (is_blank or (is_ditto(cell) and cell not in self._nodes))
            ):
                self._table.remark(row, "a blank parent was read as above", column)
                parents = above
            above = parents or above
            filled.append(parents)
        return filled
