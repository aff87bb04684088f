"""What a chart's or an FMEA's row tells a technician about its causes: texts and figures."""

import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any

from assistant.formats.table import values
from assistant.formats.table.columns import surest
from assistant.formats.table.figures import Figures
from assistant.formats.table.grid import Cell, Row
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import Item, paired
from assistant.formats.table.mentions import quoted
from assistant.formats.table.ranges import limits_in
from assistant.formats.table.roles import INCIDENTAL_ROLES, Role
from assistant.formats.table.shapes.above import Above
from assistant.formats.table.table import Table

_TEXTS = (Role.INSTRUCTIONS, Role.WARNING, Role.TOOLS, Role.REFERENCE, Role.REPAIR, Role.PART)


class Advice:
    """`taken` are the columns that the shape reads itself."""

    def __init__(self, table: Table, taken: Collection[Column], above: Above) -> None:
        self._table, self._above = table, above
        self.figures = Figures(table, taken, rated=True)
        self.columns = [c for c in table.having(*_TEXTS) if c not in taken and table.is_filled(c)]
        doubtful = set(self.columns) - set(surest(table, (Role.PART,), taken))
        self.columns = [c for c in self.columns if c.role is not Role.PART or c not in doubtful]
        self._ranges = surest(table, (Role.LIMITS,), taken)[:1]

    @property
    def used(self) -> list[Column]:
        return [*self.columns, *self._ranges, *self.figures.used]

    def is_in(self, row: Row) -> bool:
        figures = (c for c in self.figures.columns if c.role not in INCIDENTAL_ROLES)
        return any(row[column.index] != "" for column in (*self.columns, *figures))

    def texts(self, row: Row, causes: Sequence[Item]) -> Iterator[tuple[int, str, str]]:
        """Each text in the row: the index of its cause, its key, and the text."""
        for column in self.columns:
            text = self._above.own(row, column)
            if text and column.index in row.struck:
                self._table.remark(row, "struck through, and left out", column)
            elif text:
                texts = paired(list(causes), text)
                if len(set(texts)) > 1:
                    self._table.note("lists that stand side by side are paired, item by item")
                for index, own in enumerate(texts):
                    yield index, column.role.key, own
        for index, column, text in self._range_cells(row, causes):
            if limits_in(text) is None:
                said = f"{quoted(text)} is not a range like 22-26 V, so it is only shown"
                self._table.remark(row, said, column)
                yield index, "instructions", f"{column.heading}: {text}"

    def _range_cells(self, row: Row, causes: Sequence[Item]) -> Iterator[tuple[int, Column, str]]:
        for column in self._ranges:
            text = self._above.own(row, column)
            if not values.is_nothing(text) and column.index not in row.struck:
                for index, own in enumerate(paired(list(causes), text)):
                    yield index, column, own

    def numbers(self, row: Row, causes: Sequence[Item]) -> Iterator[tuple[int, dict[str, Any]]]:
        """A figure that cannot be read is left out with a warning: the chart is of use without."""
        for index, column, text in self._range_cells(row, causes):
            if limits := limits_in(text, _unit_in(column.heading)):
                yield index, {"reading": limits}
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


def _unit_in(heading: str) -> str:
    """As it is written: a column's qualifier has lost its case, and mV would be MV."""
    return found[1].strip() if (found := re.search(r"[(\[]([^()\[\]]+)[)\]]\s*$", heading)) else ""
