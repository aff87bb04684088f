"""What a row of a chart, an FMEA or a matrix says about its causes: texts and figures."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from assistant.formats.raw_tree import RawTree
from assistant.formats.source import Source
from assistant.formats.table import values
from assistant.formats.table.builders.limit_columns import LimitColumns
from assistant.formats.table.figure_columns import Figures
from assistant.formats.table.grid import Cell, Row, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import Item, is_ditto, paired
from assistant.formats.table.names import is_picture, names_in, no_picture
from assistant.formats.table.ranges import limits_in, why_unread
from assistant.formats.table.roles import INCIDENTAL_ROLES, Role
from assistant.formats.table.table import STRUCK, Table, surest
from assistant.model.structure import costs_without_a_rate
from assistant.support.errors import Problem

_ALIASES = (Role.ALIASES, Role.CAUSE_ALIASES)
_TEXTS = (Role.INSTRUCTIONS, Role.WARNING, Role.TOOLS, Role.REFERENCE, Role.REPAIR, Role.PART)


class Above:
    """A row's cells, where a blank or a ditto mark may mean "as above".

    It remembers by role, so that it can follow a chart into its next table.
    """

    def __init__(self, problems: list[Problem]) -> None:
        self._problems = problems
        self._last: dict[tuple[Role, int], tuple[str, bool]] = {}
        self._table: Table

    def enter(self, table: Table) -> None:
        self._table = table
        self._slots = {
            column: (column.role, table.having(column.role).index(column))
            for column in table.columns
        }

    def own(self, row: Row, column: Column | None) -> str:
        """The cell's own text. A ditto mark counts as the text above; "n/a" as none."""
        if column is None:
            return ""
        try:
            text = values.text(row[column.index])
        except ValueError as error:
            self._problems.append(Problem(self._table.place(row, column), str(error)))
            return ""
        if is_ditto(text):
            return self.last(column)
        if text:
            kept = "" if values.is_nothing(text) else text
            self._last[self._slots[column]] = kept, column.index in row.struck
            return kept
        return ""

    def filled(self, row: Row, column: Column | None) -> str:
        """The cell's text, or for a blank cell the last one above it."""
        return self.own(row, column) or self.last(column)

    def last(self, column: Column | None) -> str:
        return self._last.get(self._slots[column], ("", False))[0] if column else ""

    def is_struck(self, column: Column | None) -> bool:
        """Whether the text that was last read from this column is struck through."""
        return self._last.get(self._slots[column], ("", False))[1] if column else False

    def forget(self, *columns: Column | None) -> None:
        for column in filter(None, columns):
            self._last.pop(self._slots[column], None)


class CauseColumns:
    """`taken` are the columns that the shape reads itself."""

    def __init__(self, table: Table, taken: Collection[Column], above: Above) -> None:
        self._table, self._above = table, above
        self._limits = LimitColumns(table, taken)
        self.figures = Figures(table, taken, rated=True)
        texts = [c for c in table.having(*_TEXTS) if c not in taken and table.is_filled(c)]
        parts = surest(table, (Role.PART,), taken)
        self.columns = [c for c in texts if c.role is not Role.PART or c in parts]
        self._names = surest(table, (Role.FORMERLY, Role.PICTURE, *_ALIASES), taken)

    @property
    def used(self) -> list[Column]:
        return [*self.columns, *self._limits.columns, *self._names, *self.figures.used]

    def is_in(self, row: Row) -> bool:
        figures = (c for c in self.figures.columns if c.role not in INCIDENTAL_ROLES)
        return any(row[column.index] != "" for column in (*self.columns, *figures))

    def texts(self, row: Row, causes: Sequence[Item]) -> Iterator[tuple[int, str, str]]:
        """Each text in the row: the index of its cause, its key, and the text."""
        for column in self.columns:
            text = self._above.own(row, column)
            if text and column.index in row.struck:
                self._table.remark(row, STRUCK, column)
            elif text:
                texts = paired(list(causes), text)
                if len(set(texts)) > 1:
                    self._table.note("lists that stand side by side are paired, item by item")
                for index, own in enumerate(texts):
                    yield index, column.role.key, own
        for index, column, text in self._range_cells(row, causes):
            if limits_in(text, decimal_commas=self._table.decimal_commas) is None:
                self._table.remark(row, f"{why_unread(text)}, so it is only shown", column)
                yield index, "instructions", f"{column.heading}: {text}"

    def _range_cells(self, row: Row, causes: Sequence[Item]) -> Iterator[tuple[int, Column, str]]:
        if (column := self._limits.first) and (text := self._limits.text(row, self._above.own)):
            for index, own in enumerate(paired(list(causes), text) if causes[1:] else [text]):
                yield index, column, own

    def limits(self, row: Row, causes: Sequence[Item]) -> Iterator[tuple[int, dict[str, Any]]]:
        for index, _, text in self._range_cells(row, causes):
            unit = self._limits.unit(row)
            if limits := limits_in(text, unit, decimal_commas=self._table.decimal_commas):
                yield index, limits

    def numbers(self, row: Row, causes: Sequence[Item]) -> Iterator[tuple[int, dict[str, Any]]]:
        """A figure that cannot be read is left out with a warning: the chart is of use without."""
        yield from ((index, {"reading": limits}) for index, limits in self.limits(row, causes))
        yield from self._named(row, causes)
        for column in self.figures.columns:
            cell = row[column.index]
            cells: Sequence[Cell] = [cell] * len(causes)
            if isinstance(cell, str) and cell and len(causes) > 1:
                cells = paired(list(causes), cell)
            for index, own in enumerate(cells):
                try:
                    given = self.figures.read(row, column, own)
                    if not 0 <= given.get("probability", 0) <= 1:
                        raise ValueError(f"{given['probability']:g} is outside 0 to 1")
                except ValueError as error:
                    self._table.remark(row, f"{error}; it is left out", column)
                else:
                    yield index, given

    def _named(self, row: Row, causes: Sequence[Item]) -> Iterator[tuple[int, dict[str, Any]]]:
        for column in self._names:
            text = plain(row[column.index])
            if values.is_nothing(text) or is_ditto(text) or column.index in row.struck:
                continue
            for index, own in enumerate(paired(list(causes), text) if causes[1:] else [text]):
                if column.role is Role.FORMERLY:
                    yield index, {"formerly": names_in(own, commas=False)}
                elif column.role in _ALIASES:
                    yield index, {"aliases": names_in(own, commas=True)}
                elif is_picture(own):
                    yield index, {"picture": own}
                else:
                    self._table.remark(row, no_picture(own), column)


def drop_key(table: dict[str, Any], key: str) -> None:
    """Take a key out of a gate's or an event's data, with its mark as an estimate."""
    del table[key]
    if key in table.get("estimated", ()):
        table["estimated"] = [other for other in table["estimated"] if other != key]


def drop_costs_without_a_rate(raw: RawTree, source: Source) -> None:
    """Many tables have a column of prices for another purpose, so it is no error."""
    priced = list(costs_without_a_rate(raw.data))
    for kind, name in priced:
        # The mark stays without its value: the part has a cost, which plans cannot weigh.
        drop_key(table := raw.data[kind][name], "part_cost")
        table["estimated"] = [*table.get("estimated", ()), "part_cost"]
    if priced:
        said = "the part costs are ignored: add a 'labour rate' column, the cost of an hour's work"
        source.warn(raw.locate((*priced[0], "part_cost")), said)
