"""A fault tree with a row for each gate and event, linked by their inputs or by their parents."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice, pairwise

from assistant.formats.source import Source
from assistant.formats.table import values
from assistant.formats.table.builders import by_id
from assistant.formats.table.builders.details import NAMING, Details, has_logic, type_columns
from assistant.formats.table.builders.nodes import APART, DraftNodes
from assistant.formats.table.grid import Row, Sheet, letters, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import is_ditto
from assistant.formats.table.margins import data_rows
from assistant.formats.table.roles import Role
from assistant.formats.table.shape_interface import Fit, Shape, Understood, in_tables, several_trees
from assistant.formats.table.table import STRUCK, Table, is_prose, mention_each_ignored
from assistant.model import sizes
from assistant.support.errors import Problem
from assistant.support.text import id_key, quoted, some


@dataclass(frozen=True)
class _Links:
    """In a list of `pairs`, the id is the child's, and a parent may have no row of its own."""

    id: Column
    inputs: list[Column]
    parents: list[Column]
    pairs: bool = False

    @property
    def columns(self) -> list[Column]:
        return [self.id, *self.inputs, *self.parents]


def _fit(table: Table) -> Fit:
    if not _links_of(table):
        return Fit.PART if by_id.holds_data(table) else Fit.NONE
    return Fit.CERTAIN if has_logic(table) else Fit.FAIR


def _links_of(table: Table) -> _Links | None:
    inputs, parents = table.having(Role.INPUTS), table.having(Role.PARENT)
    parents = [c for c in parents if c.doubt == min(other.doubt for other in parents)]
    guessed = not inputs and not parents
    if guessed:
        singular = [column for column in table.having(Role.CAUSE) if has_logic(table)]
        inputs = table.having(Role.CAUSES) + singular
    if not inputs and not parents:
        return None
    named = by_id.named_in(table, [*inputs, *parents])
    key = by_id.id_column(table, named, [*inputs, *parents])
    if parents and len(inputs) == 1 and not (key and (key.given or by_id.hits(table, key, named))):
        return _Links(inputs[0], [], parents, pairs=True)
    if key is None and has_logic(table):
        key = table.best(*NAMING)
    if key is None or key in inputs:
        return None
    names_ids = key.role in by_id.ID_ROLES and by_id.hits(table, key, named)
    if guessed and not (names_ids or has_logic(table)):
        return None
    return _Links(key, inputs + _unheaded_inputs(table, key, inputs), parents)


def _unheaded_inputs(table: Table, key: Column, inputs: list[Column]) -> list[Column]:
    """Inputs often run on to the right of their heading."""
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
    return more


def _settle_roles(table: Table) -> None:
    """Where inputs run on, every column of them is marked as such, whatever heads the first."""
    links = None if all(column.heading for column in table.columns) else _links_of(table)
    if links and any(not column.heading for column in links.inputs):
        for column in links.inputs:
            table.columns[column.index] = column.taken_as(Role.INPUTS)


def _belong_together(linked: Mapping[Table, _Links]) -> bool:
    """Whether each table names a row of another, or has a row that another names."""
    ids = {t: {id_key(plain(row[own.id.index])) for row in t.rows} for t, own in linked.items()}
    wanted = {t: by_id.named_in(t, own.columns[1:]) - ids[t] for t, own in linked.items()}
    all_ids, all_wanted = set().union(*ids.values()) - {""}, set().union(*wanted.values()) - {""}
    return all(ids[table] & all_wanted or wanted[table] & all_ids for table in linked)


def _linked(tables: list[Table]) -> dict[Table, _Links]:
    """Those that hold gates: a table of events may have the heading "Inputs" over nothing."""
    every = {table: links for table in tables if (links := _links_of(table))}
    filled = {t: links for t, links in every.items() if any(map(t.is_filled, links.columns[1:]))}
    return filled or dict(islice(every.items(), 1))


def _read(tables: list[Table], others: list[Table]) -> Understood:
    source, linked = tables[0].source, _linked(tables)
    main = list(linked)
    in_one_place = len({table.sheet for table in main}) == 1 or source.options.more_files
    if not in_one_place and not _belong_together(linked):
        raise several_trees(main)
    names = {name for table in main for name in by_id.named_in(table, linked[table].columns)}
    beside = by_id.keyed([table for table in tables if table not in main] + others, names)
    nodes = DraftNodes(source)
    elsewhere = [name for table, key in beside.items() for name in by_id.ids_in(table, key)]
    _read_rows(linked, nodes, elsewhere)
    gates_only = all(nodes[name].inputs for name in nodes.known.values())
    joined = by_id.join(beside, nodes)
    how = "a fault tree" if joined or main[1:] else ""
    if (spread := len(main[0].having(Role.INPUTS))) > 1:
        how = f"a fault tree with its inputs in {spread} columns"
    if main[0].header is None:
        how = "a list of gates with no header"
    if gates_only and not beside and (undefined := nodes.undefined()):
        for name in reversed(undefined):
            nodes.add(name, undefined[name])
        events = some(map(quoted, reversed(undefined)), 5)
        source.warn("", f"inputs that have no row are taken as events: {events}")
        how = how or "a list of gates"
    return Understood(nodes.finished(), [*main, *beside], how and f"{how}{in_tables(main)}{joined}")


def _read_rows(linked: Mapping[Table, _Links], nodes: DraftNodes, elsewhere: Sequence[str]) -> None:
    """`elsewhere` are the ids in tables of data, which may hold the events of these gates."""
    readers = [_Reader(table, links, nodes) for table, links in linked.items()]
    for reader in readers:
        reader.name_rows()
    known = {id_key(name): name for name in elsewhere} | nodes.known
    for reader in readers:
        reader.read_rows(known)
    for reader in readers:
        reader.link_parents()


class _Reader:
    def __init__(self, table: Table, links: _Links, nodes: DraftNodes) -> None:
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
        parents = by_id.named_in(self._table, self._links.parents)
        leaves = [
            r for r in self._table.rows[:500] if plain(r[self._links.id.index]) not in parents
        ]
        return [
            column
            for column in type_columns(self._table)
            if any(values.is_logic(row[column.index]) for row in leaves)
        ]

    def name_rows(self) -> None:
        table, key = self._table, self._links.id
        listed = by_id.named_in(table, self._links.columns[1:])
        for row in data_rows(table, self._details.figures.units.rows, self._nodes.problems):
            try:
                name = values.text(row[key.index])
            except ValueError as error:
                self._problem(row, key, str(error))
                continue
            if not name:
                self._unnamed(row)
            elif key.index in row.struck and name not in listed:
                table.remark(row, STRUCK)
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
        has_inputs = self._has_inputs(row)
        has_parent = any(row[column.index] != "" for column in self._links.parents)
        if self._details.has_values(row) or has_parent or (has_inputs and not adjacent):
            self._problem(row, self._links.id, "the row has values but no id")
        elif adjacent and (goes_on or has_inputs):
            self._rows.append((row, name, True))
            self._table.remark(row, "read as more of the row above, since it has no id")
        else:
            self._table.source.warn(self._table.place(row), "the row has no id, and is ignored")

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
        if len(split) > sizes.MAX_INPUTS:
            raise self._table.source.error(self._table.place(row, column), sizes.TOO_MANY_INPUTS)
        if spaces or all(id_key(name) in known for name in split):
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
            is_as_above = is_blank or (is_ditto(cell) and cell not in self._nodes)
            if is_as_above and above and name not in above:
                self._table.remark(row, "a blank parent was read as above", column)
                parents = above
            above = parents or above
            filled.append(parents)
        return filled


def _without_header(source: Source, sheet: Sheet) -> Table | None:
    """A list of gates with no header: an id, a gate word, and then the inputs."""
    rows = list(dropwhile(lambda row: len(row.filled) < 2, sheet.rows))
    if not rows:
        return None
    start = next(index for index, cell in enumerate(rows[0].cells) if cell != "")
    logic = next((i for i in (start + 1, start + 2, start) if values.is_logic(rows[0][i])), None)
    if logic is None:
        return None
    roles = {start: Role.ID, start + 1: Role.LABEL} if logic > start else {start + 1: Role.ID}
    roles[logic] = Role.TYPE
    if not all(_is_gate_or_event(row, logic, max(roles) + 1) for row in rows):
        return None
    width = max(len(row.cells) for row in rows)
    columns = [
        Column(index, letters(index), roles.get(index, Role.INPUTS), sure=True, given=True)
        if index >= start
        else Column(index, "")
        for index in range(width)
    ]
    return Table(source, sheet, None, columns, rows, sheet.rows[: len(sheet.rows) - len(rows)])


def _is_gate_or_event(row: Row, logic: int, first_input: int) -> bool:
    if any(cell != "" for cell in row.cells[first_input:]):
        return values.is_logic(row[logic])
    return row[logic] == "" or values.is_kind(row[logic])


SHAPE = Shape(_fit, _read, _without_header, _settle_roles)
